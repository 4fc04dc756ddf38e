// Measured α against the mixing theory, α_mix = Σ w_i α_i. See docs/guides/fitting.md.
#pragma once

#include <string>

#include "fitting/uncertainty/budget.hpp"

namespace knudsen {

/// α at one composition.
struct MixtureAlpha {
  Composition nominal;          // rows that agree in this are repeats
  Composition gas;              // as measured, which the theory takes
  double temperature = 293.15;  // K, of the gas; it matters only through the γ of a polyatomic gas
  double alpha = 0;
  std::optional<double> u_alpha;    // of the errors that are this row's own
  double dof = known_dof;           // of u_alpha
  std::map<Source, double> shared;  // the shift of α for one standard uncertainty of a common input
  double u_fraction = 0;            // the input behind shared[Source::composition]
  double drift_shift = 0;           // like those of `shared`, for the rate of a drift that has been taken out
};

struct MixingRow {
  MixtureAlpha measured;
  std::vector<std::size_t> members;  // the positions of the repeats that it averages
  bool disagree = false;             // as in Repeats
  std::optional<double> u_total;     // of the measured α, with the shared errors
  double alpha_theory = 0;
  std::optional<double> u_theory;
  double ratio = 0;
  std::optional<double> u_ratio;  // errors common to the mixture and the pure gases cancel
};

struct EndMember {
  const Species* species;
  double alpha = 0;
  std::optional<double> u;
  bool fitted = false;         // no row is of this gas alone, so it comes from the mixtures
  std::vector<double> errors;  // its shift for each independent error; products give covariances
};

enum class MixingVerdict { undecided, consistent, below, above, irregular };

struct Mixing {
  std::vector<MixingRow> rows;  // by the fraction of the lightest gas
  std::vector<EndMember> ends;
  bool weighted = false;
  std::optional<double> a;  // ratio = 1 + A·x(1−x); none without mixtures to spare
  std::optional<double> u_a;
  std::optional<double> p_value;  // of so large an A if the theory held
  double dof = known_dof;         // of u_a
  bool ragged = false;            // χ² rejects the curve
  MixingVerdict verdict = MixingVerdict::undecided;
  std::vector<std::string> withheld_because;  // the numbers alone would give a verdict

  /// Whether an A of this size would differ from 0 at the 95 % level.
  [[nodiscard]] bool significant(double size) const;

  void withhold_verdict(std::string reason) {
    verdict = MixingVerdict::undecided;
    withheld_because.push_back(std::move(reason));
  }
};

/// Rows of one composition are averaged as repeats. Throws InputError if the rows do not fix the α
/// of every species.
Mixing compare_with_mixing_theory(const std::vector<MixtureAlpha>& measured);

/// The theory and its band at any mixture of the species compared; u is 0 where it is not known.
Estimate mixing_theory(const Mixing& mixing, const Composition& gas);

/// x(1−x), or Σ x_i x_j over all pairs for more than two gases.
double mixedness(const Composition& gas);

std::string_view verdict_name(MixingVerdict verdict);
/// One plain sentence.
std::string verdict_text(const Mixing& mixing);

}  // namespace knudsen

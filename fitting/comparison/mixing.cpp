#include "fitting/comparison/mixing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/alpha/least_squares.hpp"
#include "fitting/comparison/repeats.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_compositions = 1000;
constexpr double verdict_level = 0.05;

/// A quantity's shift for each independent error of unit variance: first each row's own, then each
/// shared source's, then the drift's. Carrying these along keeps every correlation.
using Shifts = std::vector<double>;

void add_shifts(Shifts& sum, double factor, const Shifts& part) {
  sum.resize(std::max(sum.size(), part.size()));
  for (std::size_t k = 0; k < part.size(); ++k) sum[k] += factor * part[k];
}

double shifts_size(std::span<const double> shifts) {
  return std::sqrt(std::inner_product(shifts.begin(), shifts.end(), shifts.begin(), 0.0));
}

MixingRow average_repeats(const std::vector<MixtureAlpha>& measured, std::vector<std::size_t> members) {
  const double share = 1 / static_cast<double>(members.size());
  MixtureAlpha mean{.nominal = measured[members.front()].nominal, .temperature = 0};
  std::vector<RepeatedAlpha> alphas;
  std::vector<Composition> gases;
  bool uncertain = true;
  for (const std::size_t member : members) {
    const MixtureAlpha& one = measured[member];
    alphas.push_back({one.alpha, one.u_alpha.value_or(0), one.dof});
    gases.push_back(one.gas);
    uncertain = uncertain && one.u_alpha;
    mean.temperature += share * one.temperature;
    mean.u_fraction += share * one.u_fraction;
    mean.drift_shift += share * one.drift_shift;
    for (const auto& [source, shift] : one.shared) mean.shared[source] += share * shift;
  }
  const Repeats repeats = summarise_repeats(alphas);
  mean.gas = mean.nominal.size() == 1 ? mean.nominal : mean_composition(gases);
  mean.alpha = repeats.mean;
  if (uncertain) mean.u_alpha = repeats.u;
  mean.dof = repeats.dof;
  return {.measured = std::move(mean), .members = std::move(members), .disagree = repeats.disagree};
}

std::vector<MixingRow> rows_by_composition(const std::vector<MixtureAlpha>& measured) {
  std::map<std::string, std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < measured.size(); ++i) {
    const std::string gas = format_composition(measured[i].nominal);
    if (!(measured[i].alpha > 0)) throw InputError(fmt::format("α of {} must be above 0", gas));
    groups[gas].push_back(i);
  }
  if (groups.size() > most_compositions) {
    throw InputError(fmt::format("{} compositions are too many to compare; the limit is {}", groups.size(),
                                 most_compositions));
  }
  std::vector<MixingRow> rows;
  rows.reserve(groups.size());
  for (auto& [gas, members] : groups) rows.push_back(average_repeats(measured, std::move(members)));
  std::sort(rows.begin(), rows.end(), [](const MixingRow& a, const MixingRow& b) {
    for (const Species& species : all_species()) {
      const double difference =
          fraction_of(a.measured.nominal, species) - fraction_of(b.measured.nominal, species);
      if (difference != 0) return difference < 0;
    }
    return false;
  });
  return rows;
}

const EndMember& end_member(const std::vector<EndMember>& ends, const Species* species) {
  const auto found =
      std::find_if(ends.begin(), ends.end(), [&](const EndMember& end) { return end.species == species; });
  if (found == ends.end()) throw InputError(fmt::format("the comparison holds no {}", species->name));
  return *found;
}

struct Propagated {
  double value = 0;
  Shifts shifts;
};

Propagated theory_at(const std::vector<EndMember>& ends, const Composition& gas, double temperature) {
  const std::vector<double> weights = mixing_weights(gas, temperature);
  Propagated theory;
  for (std::size_t s = 0; s < gas.size(); ++s) {
    const EndMember& end = end_member(ends, gas[s].species);
    theory.value += weights[s] * end.alpha;
    add_shifts(theory.shifts, weights[s], end.errors);
  }
  return theory;
}

/// Works out a Mixing in stages: the pure gases, the fit of A, the errors, the verdict.
class MixingAnalysis {
 public:
  explicit MixingAnalysis(const std::vector<MixtureAlpha>& measured) {
    mixing_.rows = rows_by_composition(measured);
    mixing_.weighted = std::all_of(mixing_.rows.begin(), mixing_.rows.end(),
                                   [](const MixingRow& row) { return row.measured.u_alpha.has_value(); });
    find_end_members();
    if (!mixtures_.empty()) fit_departure();
    fill_rows();
  }

  [[nodiscard]] const Mixing& result() const { return mixing_; }

 private:
  [[nodiscard]] std::size_t shared_position(Source source) const {
    return mixing_.rows.size() + static_cast<std::size_t>(source);
  }

  [[nodiscard]] std::size_t shift_count() const { return mixing_.rows.size() + source_count + 1; }

  [[nodiscard]] Shifts measured_shifts(std::size_t row) const {
    Shifts shifts(shift_count());
    if (!mixing_.weighted) return shifts;
    const MixtureAlpha& measured = mixing_.rows[row].measured;
    shifts[row] = measured.u_alpha.value_or(0);
    for (const auto& [source, shift] : measured.shared) shifts[shared_position(source)] = shift;
    shifts.back() = measured.drift_shift;
    return shifts;
  }

  /// An error in the composition moves the theory as well as the measured α.
  [[nodiscard]] Propagated theory(std::size_t row) const {
    const MixtureAlpha& measured = mixing_.rows[row].measured;
    const auto at = [&](double change) {
      return theory_at(mixing_.ends, shifted_composition(measured.gas, change), measured.temperature);
    };
    Propagated theory = theory_at(mixing_.ends, measured.gas, measured.temperature);
    theory.shifts.resize(shift_count());
    if (mixing_.weighted && measured.u_fraction > 0) {
      constexpr double step = 1e-6;
      theory.shifts[shared_position(Source::composition)] +=
          (at(step).value - at(-step).value) / (2 * step) * measured.u_fraction;
    }
    return theory;
  }

  [[nodiscard]] Propagated ratio(std::size_t row) const {
    const Propagated expected = theory(row);
    Propagated ratio{.value = mixing_.rows[row].measured.alpha / expected.value};
    add_shifts(ratio.shifts, 1 / expected.value, measured_shifts(row));
    add_shifts(ratio.shifts, -ratio.value / expected.value, expected.shifts);
    return ratio;
  }

  void find_end_members() {
    std::map<const Species*, EndMember> ends;
    for (std::size_t i = 0; i < mixing_.rows.size(); ++i) {
      const MixtureAlpha& row = mixing_.rows[i].measured;
      if (row.gas.size() == 1) {
        const Species* species = row.gas.front().species;
        ends[species] = {.species = species, .alpha = row.alpha, .errors = measured_shifts(i)};
        continue;
      }
      mixtures_.push_back(i);
      for (const Component& part : row.gas) {
        ends.try_emplace(part.species,
                         EndMember{.species = part.species, .alpha = row.alpha, .fitted = true});
      }
    }
    for (auto& [species, end] : ends) {
      if (end.fitted) free_ends_.push_back(mixing_.ends.size());
      mixing_.ends.push_back(std::move(end));
    }
  }

  void set_free_ends(std::span<const double> parameters) {
    for (std::size_t k = 0; k < free_ends_.size(); ++k) mixing_.ends[free_ends_[k]].alpha = parameters[k];
  }

  [[noreturn]] void refuse_undetermined() const {
    std::vector<std::string> names;
    for (const std::size_t end : free_ends_) names.emplace_back(mixing_.ends[end].species->name);
    throw InputError(
        fmt::format("these compositions do not fix the α of pure {}; add the pure gas, or more "
                    "compositions",
                    join(names, " and ")));
  }

  /// The parameters are the free end members, then A if a mixture is left over for it.
  LeastSquares solve(const std::vector<double>& sigmas) {
    std::vector<double> start;
    for (const std::size_t end : free_ends_) start.push_back(mixing_.ends[end].alpha);
    // As 1 + A, because numerical derivatives are poor at a parameter near zero.
    if (mixtures_.size() > free_ends_.size()) start.push_back(1);
    const auto evaluate = [&](std::span<const double> parameters, std::span<double> residuals) {
      set_free_ends(parameters);
      const double a = parameters.size() > free_ends_.size() ? parameters.back() - 1 : 0;
      for (std::size_t k = 0; k < mixtures_.size(); ++k) {
        const MixtureAlpha& row = mixing_.rows[mixtures_[k]].measured;
        const double expected = theory_at(mixing_.ends, row.gas, row.temperature).value;
        residuals[k] = expected > 0 ? (row.alpha / expected - 1 - a * mixedness(row.gas)) / sigmas[k] : NAN;
      }
    };
    const auto solution = solve_least_squares({{mixtures_.size(), evaluate}}, start);
    if (!solution) refuse_undetermined();
    set_free_ends(solution->parameters);
    for (const std::size_t end : free_ends_) {
      if (mixing_.ends[end].alpha <= 0) refuse_undetermined();
    }
    return *solution;
  }

  void fit_departure() {
    if (mixtures_.size() < free_ends_.size()) refuse_undetermined();
    std::vector<double> sigmas(mixtures_.size(), 1);
    LeastSquares solution = solve(sigmas);
    if (mixing_.weighted) {
      for (std::size_t k = 0; k < mixtures_.size(); ++k) {
        const Shifts shifts = ratio(mixtures_[k]).shifts;
        sigmas[k] = std::max(shifts_size(std::span(shifts).first(mixing_.rows.size())), 1e-9);
      }
      solution = solve(sigmas);
    }
    const auto spare = static_cast<double>(mixtures_.size() - solution.parameters.size());
    const double scatter = spare > 0 ? std::sqrt(solution.chi2() / spare) : 0;
    const double scale = mixing_.weighted ? std::max(scatter, 1.0) : scatter;
    const std::vector<Shifts> shifts = parameter_shifts(solution, sigmas, scale);
    const bool has_errors = mixing_.weighted || spare > 0;
    for (std::size_t k = 0; k < free_ends_.size(); ++k) {
      EndMember& end = mixing_.ends[free_ends_[k]];
      end.errors = shifts[k];
      if (has_errors) end.u = shifts_size(end.errors);
    }
    if (solution.parameters.size() == free_ends_.size()) return;
    mixing_.a = solution.parameters.back() - 1;
    if (!has_errors) return;
    const bool from_scatter = !mixing_.weighted || scatter > 1;
    mixing_.ragged =
        mixing_.weighted && spare > 0 && chi_squared_survival(solution.chi2(), spare) < false_alarm_rate;
    judge(*mixing_.a, shifts.back(), from_scatter ? spare : known_dof);
  }

  /// `scale` widens the rows' own errors to their scatter about the fit, or stands in for them.
  [[nodiscard]] std::vector<Shifts> parameter_shifts(const LeastSquares& solution,
                                                     const std::vector<double>& sigmas, double scale) const {
    std::vector<Shifts> shifts(solution.parameters.size());
    for (std::size_t k = 0; k < mixtures_.size(); ++k) {
      Shifts residual = ratio(mixtures_[k]).shifts;
      if (!mixing_.weighted) residual[mixtures_[k]] = 1;
      for (std::size_t row = 0; row < mixing_.rows.size(); ++row) residual[row] *= scale;
      for (std::size_t j = 0; j < shifts.size(); ++j) {
        add_shifts(shifts[j], solution.influence[j][k] / sigmas[k], residual);
      }
    }
    return shifts;
  }

  void judge(double a, const Shifts& shifts, double most_dof) {
    const double u = std::max(shifts_size(shifts), 1e-6);  // the solver's noise is no departure
    double spread = 0;                                     // Welch–Satterthwaite
    for (std::size_t row = 0; mixing_.weighted && row < mixing_.rows.size(); ++row) {
      spread += std::pow(shifts[row] / u, 4) / mixing_.rows[row].measured.dof;
    }
    mixing_.dof = 1 / std::max(spread, 1 / most_dof);
    mixing_.u_a = u;
    mixing_.p_value = 2 * student_survival(std::abs(a) / u, mixing_.dof);
    mixing_.verdict = mixing_.ragged ? MixingVerdict::irregular : MixingVerdict::consistent;
    if (mixing_.significant(std::abs(a)))
      mixing_.verdict = a < 0 ? MixingVerdict::below : MixingVerdict::above;
  }

  void fill_rows() {
    for (std::size_t i = 0; i < mixing_.rows.size(); ++i) {
      MixingRow& row = mixing_.rows[i];
      row.alpha_theory = theory(i).value;
      row.ratio = ratio(i).value;
      if (!mixing_.weighted) continue;
      row.u_total = shifts_size(measured_shifts(i));
      row.u_theory = shifts_size(theory(i).shifts);
      row.u_ratio = shifts_size(ratio(i).shifts);
    }
    for (EndMember& end : mixing_.ends) {
      if (mixing_.weighted) end.u = shifts_size(end.errors);
    }
  }

  Mixing mixing_;
  std::vector<std::size_t> mixtures_;   // positions in mixing_.rows
  std::vector<std::size_t> free_ends_;  // positions in mixing_.ends
};

}  // namespace

bool Mixing::significant(double size) const {
  return u_a && size > 0 && 2 * student_survival(size / *u_a, dof) < verdict_level;
}

Mixing compare_with_mixing_theory(const std::vector<MixtureAlpha>& measured) {
  if (measured.empty()) throw InputError("there is no α to compare with the mixing theory");
  return MixingAnalysis(measured).result();
}

Estimate mixing_theory(const Mixing& mixing, const Composition& gas) {
  const Propagated theory = theory_at(mixing.ends, gas, mixing.rows.at(0).measured.temperature);
  return {theory.value, shifts_size(theory.shifts)};
}

double mixedness(const Composition& gas) {
  double squares = 0;
  for (const Component& component : gas) squares += component.fraction * component.fraction;
  return (1 - squares) / 2;
}

std::string_view verdict_name(MixingVerdict verdict) {
  constexpr std::array<std::string_view, 5> names{"undecided", "consistent", "below", "above", "irregular"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string verdict_text(const Mixing& mixing) {
  if (!mixing.withheld_because.empty())
    return fmt::format("No verdict: {}.", join(mixing.withheld_because, ". Also, "));
  if (!mixing.a)
    return "No verdict: no mixture is left to test the mixing theory once the pure gases are fixed.";
  if (!mixing.u_a) return "No verdict: A has no uncertainty without u_alpha or more mixtures.";
  const double sigmas = std::abs(*mixing.a) / *mixing.u_a;
  if (mixing.verdict == MixingVerdict::consistent) {
    return fmt::format(
        "The data are consistent with the mixing theory: A is {:.1f} standard uncertainties "
        "from 0, which {}.",
        sigmas,
        mixing.significant(std::abs(*mixing.a)) ? "the choice of model can account for"
                                                : "is not significant at the 95 % level");
  }
  if (mixing.verdict == MixingVerdict::irregular) {
    return "The data depart from the mixing theory by more than their uncertainties, but not in the shape "
           "of A·x(1−x).";
  }
  return fmt::format(
      "The data depart from the mixing theory: they lie {} it, by {:.1f} standard "
      "uncertainties of A.",
      verdict_name(mixing.verdict), sigmas);
}

}  // namespace knudsen

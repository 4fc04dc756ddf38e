#include "analysis/compare/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "fitting/alpha/alpha_solver.hpp"

namespace knudsen {
namespace {

// How α depends on the temperature is not known for a given surface, so these two are judgements.
constexpr double assumed_alpha_per_kelvin = 1e-3;  // as a share of α
constexpr double widest_t_hot_range = 15;          // K

// Shares of α.
constexpr double notable_repeat_range = 0.01;
constexpr double gross_repeat_range = 0.1;
constexpr double notable_drift = 0.002;  // each hour
constexpr double largest_excused_departure = 0.03;

bool is_departure(MixingVerdict verdict) {
  return verdict == MixingVerdict::below || verdict == MixingVerdict::above;
}

/// The truth may lie anywhere from this model to another, or a little beyond either.
struct ModelEffect {
  Departures shift;
  Departures margin;
};

Departures shift_between(const Mixing& from, const std::optional<Mixing>& to) {
  const Departures before = departures_of(from);
  Departures shift = to ? departures_of(*to) : before;
  for (std::size_t i = 0; i < shift.size(); ++i) shift[i] -= before[i];
  return shift;
}

std::optional<Mixing> mixing_by_model(ComparedRuns runs, Model model) {
  std::map<std::string, std::vector<double>> pure_runs;
  std::map<const RunFit*, double> alphas;
  for (const bool mixed : {false, true}) {  // the kinetic model of a mixture needs the pure gases' α
    SpeciesValues pure;
    for (const auto& [name, values] : pure_runs) pure[name] = mean(values);
    for (const ComparedRun& run : runs) {
      if (run.mixed() != mixed) continue;
      FitOptions options = run.fit->options;
      options.model = model;
      options.pure_alphas.insert(pure.begin(), pure.end());
      const auto alpha = running_alpha(run.fit->data, options);
      if (!alpha) return std::nullopt;
      alphas[run.fit.get()] = alpha->value;
      if (!mixed) pure_runs[std::string(run.measured.nominal.front().species->name)].push_back(alpha->value);
    }
  }
  return mixing_if(runs, [&](ComparedRun& run) {
    run.measured.alpha *= alphas.at(run.fit.get()) / run.fit->fit.alpha;
    return true;
  });
}

std::optional<Mixing> mixing_by_resistance(ComparedRuns runs, double of_pure, double of_mixtures) {
  return mixing_if(runs, [&](ComparedRun& run) {
    const AlphaFit& fit = run.fit->fit;
    std::vector<FittedPoint> points = fit.points;
    for (FittedPoint& point : points) point.model.resistance *= run.mixed() ? of_mixtures : of_pure;
    const auto solution = solve_alpha(points, fit.baseline.has_value(), {fit.alpha});
    if (solution) run.measured.alpha *= solution->alpha / fit.alpha;
    return solution.has_value();
  });
}

ModelEffect model_effect(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  const Departures none = shift_between(mixing, std::nullopt);
  ModelEffect effect{none, none};
  if (!comparison.model) return effect;
  bool all_fitted = true;
  for (const Model model : {Model::sherman, Model::kinetic}) {
    if (model == comparison.model) continue;
    const auto other = mixing_by_model(comparison.compared, model);
    all_fitted = all_fitted && other;
    Departures shift = shift_between(mixing, other);
    if (std::abs(shift[0]) >= std::abs(effect.shift[0])) effect.shift = std::move(shift);
  }
  if (!all_fitted && comparison.model != Model::free_molecular) {
    // Where the kinetic model does apply, it has about half the resistance, and rather more in a mixture.
    effect = {shift_between(mixing, mixing_by_resistance(comparison.compared, 0.55, 0.55)),
              shift_between(mixing, mixing_by_resistance(comparison.compared, 1, 1.3))};
  }
  for (std::size_t i = 0; i < none.size(); ++i) {
    effect.margin[i] = std::abs(effect.margin[i]) + 0.05 * std::abs(effect.shift[i]);
  }
  return effect;
}

/// What could move the departures without being part of their uncertainty.
struct Leeway {
  ModelEffect model;
  Departures t_hot;
  Departures drift;

  [[nodiscard]] double of_model(std::size_t i) const { return std::abs(model.shift[i]) + model.margin[i]; }
  [[nodiscard]] double total(std::size_t i) const { return of_model(i) + t_hot[i] + drift[i]; }
  /// What is left of a departure under the model that suits the theory best.
  [[nodiscard]] double left_by_models(std::size_t i, double departure) const {
    const double other = departure + model.shift[i];
    return (other * departure > 0 ? std::min(std::abs(other), std::abs(departure)) : 0) - model.margin[i];
  }
};

Leeway leeway_of(const Comparison& comparison) {
  const auto trend = [&](std::optional<double> ComparedRun::*variable, double rate) {
    Departures effect = trend_effect(comparison.compared, comparison.mixing, variable);
    for (double& part : effect) part *= rate;
    return effect;
  };
  const auto& drift = comparison.drift;
  const double drift_left = !drift             ? assumed_drift
                            : drift->bracketed ? 0
                                               : std::abs(drift->rate.value) + 2 * drift->rate.u;
  return {model_effect(comparison), trend(&ComparedRun::t_hot, assumed_alpha_per_kelvin),
          trend(&ComparedRun::hours, drift_left)};
}

constexpr std::string_view drift_confusion =
    "in grouped order without references, the data cannot tell a drift of the surface and an effect of "
    "composition apart";

/// For a departure that is too large for agreement, and too small to be sure of.
std::string doubtful_departure(const Mixing& mixing, const Leeway& leeway, std::size_t i, double left) {
  const std::string fact = i == 0 ? fmt::format("A is {:.1f} standard uncertainties from 0",
                                                std::abs(mixing.a.value_or(0)) / mixing.u_a.value_or(1))
                                  : std::string("the ratios scatter by more than their uncertainties");
  if (leeway.drift[i] > left / 2) return fmt::format("{}, but {}", fact, drift_confusion);
  if (leeway.t_hot[i] > left / 2)
    return fact + ", but the runs' heater temperatures differ enough to cause that";
  if (i == 0 && !mixing.significant(left))
    return fact + ", but that uncertainty rests on too few repeats or mixtures";
  return fact +
         ", which is within what the choice of model can make; measure at lower pressures, or use --p-max";
}

void allow_for(Mixing& mixing, const Leeway& leeway) {
  const Departures departures = departures_of(mixing);
  const double size = std::abs(departures[0]);
  if (mixing.significant(size - leeway.total(0))) return;

  std::string doubt;
  double most_mixed = 0;
  for (std::size_t i = 1; i < departures.size(); ++i) {
    const MixingRow& row = mixing.rows[i - 1];
    most_mixed = std::max(most_mixed, mixedness(row.measured.gas));
    if (!mixing.ragged || row.measured.gas.size() == 1) continue;
    const double noise = 2 * row.u_ratio.value_or(0);
    if (std::abs(departures[i]) - leeway.total(i) > noise) {
      mixing.verdict = MixingVerdict::irregular;
      return;
    }
    const double left = leeway.left_by_models(i, departures[i]);
    if (left > noise) doubt = doubtful_departure(mixing, leeway, i, left);
  }
  const double left = leeway.left_by_models(0, departures[0]);
  if (mixing.significant(left) || left > 3 * mixing.u_a.value_or(0) ||
      (mixing.significant(size) && size * most_mixed > largest_excused_departure)) {
    doubt = doubtful_departure(mixing, leeway, 0, left > 0 ? left : size);
  }
  mixing.verdict = MixingVerdict::consistent;
  if (!doubt.empty()) mixing.withhold_verdict(std::move(doubt));
}

/// A departure that stands despite a moderate spread has that spread in its uncertainty. Agreement might be
/// due to it.
std::optional<std::string> contradicting_repeats(const Comparison& comparison, double least_range) {
  std::vector<std::string> facts;
  for (const MixingRow& row : comparison.mixing.rows) {
    std::vector<double> alphas;
    alphas.reserve(row.members.size());
    for (const std::size_t member : row.members) alphas.push_back(comparison.compared[member].measured.alpha);
    const auto [low, high] = std::minmax_element(alphas.begin(), alphas.end());
    const double range = *high / *low - 1;
    if (row.measured.u_alpha ? !row.disagree || range <= least_range : range <= gross_repeat_range) continue;
    facts.push_back(fmt::format("those of {} range from {:.4f} to {:.4f}",
                                format_composition(row.measured.nominal), *low, *high));
  }
  if (facts.empty()) return std::nullopt;
  return fmt::format("repeats contradict each other ({}); find the wrong run, and amend or void it",
                     join(facts, ", and "));
}

std::optional<std::string> unlike_heater_temperatures(ComparedRuns runs) {
  std::vector<double> temperatures;
  for (const ComparedRun& run : runs) {
    if (run.t_hot) temperatures.push_back(*run.t_hot);
  }
  const auto [low, high] = std::minmax_element(temperatures.begin(), temperatures.end());
  if (temperatures.empty() || *high - *low <= widest_t_hot_range) return std::nullopt;
  return fmt::format(
      "the heater temperatures range from {:.1f} to {:.1f} K, and α depends on the temperature; compare runs "
      "whose T_H lie within {:g} K",
      *low, *high, widest_t_hot_range);
}

/// The theory is built on the pure gases. A mixture's odd bend may be part of the very effect.
std::optional<std::string> misdescribed_runs(ComparedRuns runs) {
  std::vector<RunId> doubted;
  for (const ComparedRun& run : runs) {
    const auto doubts = [&](const std::string& warning) {
      return warning.starts_with("swapped:") ||
             (!run.mixed() && warning.find("gas resistance") != std::string::npos);
    };
    if (run.fit && std::any_of(run.fit->warnings.begin(), run.fit->warnings.end(), doubts))
      doubted.push_back(run.fit->run.id);
  }
  if (doubted.empty()) return std::nullopt;
  return fmt::format("the gas or the heater of {} is not as stated, by the warnings", runs_label(doubted));
}

/// The verdict from the compositions that the measured speeds give, where that is another.
std::optional<std::string> contrary_pumping_speeds(const Comparison& comparison, const MeasuredSpeeds& speeds,
                                                   const Leeway& leeway) {
  bool contradicted = false;
  auto other = mixing_if(comparison.compared, [&](ComparedRun& run) {
    const auto u = run.fit ? speed_ratio_uncertainty(*run.fit, speeds) : std::nullopt;
    if (!u) return true;
    const SpeciesValues stated = run.fit->setup.rig.pumping_speeds();
    const bool all_stated = has_pumping_speeds(run.measured.nominal, stated);
    SpeciesValues factors;
    for (const Component& component : run.measured.nominal) {
      const std::string name(component.species->name);
      factors[name] = (all_stated ? stated.at(name) : 1) / speeds.at(name).value;
    }
    const auto [low, high] = std::minmax_element(
        factors.begin(), factors.end(), [](const auto& a, const auto& b) { return a.second < b.second; });
    contradicted = contradicted || std::log(high->second / low->second) > 3 * *u;
    return change_amounts(run, factors);
  });
  if (!other) return std::nullopt;
  allow_for(*other, leeway);
  const Mixing& mixing = comparison.mixing;
  const double a = mixing.a.value_or(0);
  const bool changes = is_departure(mixing.verdict)
                           ? other->verdict != mixing.verdict
                           : contradicted && (other->verdict != mixing.verdict ||
                                              std::abs(other->a.value_or(0) - a) > mixing.u_a.value_or(0));
  if (!changes) return std::nullopt;
  return fmt::format(
      "the pumping speeds that the pure runs measure give other compositions than the rig file's, and with "
      "them A = {:.4f} in place of {:.4f}; put the speeds in the file, and correct the runs with `knudsen "
      "amend --rig`",
      other->a.value_or(0), a);
}

std::optional<std::string> drifting_groups(const std::optional<Drift>& drift) {
  if (!drift || drift->bracketed || !drift->significant || std::abs(drift->rate.value) < notable_drift)
    return std::nullopt;
  return fmt::format("the repeats drift by {:+.2f} % an hour, and {}", 100 * drift->rate.value,
                     drift_confusion);
}

}  // namespace

void weigh_verdict(Comparison& comparison, const MeasuredSpeeds& speeds) {
  Mixing& mixing = comparison.mixing;
  if (!mixing.u_a) return;
  const Leeway leeway = leeway_of(comparison);
  comparison.allowances = {.model = leeway.of_model(0), .t_hot = leeway.t_hot[0], .drift = leeway.drift[0]};
  allow_for(mixing, leeway);

  const bool departs = is_departure(mixing.verdict);
  const auto drifting = departs ? std::nullopt : drifting_groups(comparison.drift);
  const auto repeats =
      contradicting_repeats(comparison, departs || drifting ? gross_repeat_range : notable_repeat_range);
  const auto misdescribed = repeats ? std::nullopt : misdescribed_runs(comparison.compared);
  std::vector<std::string> reasons;
  for (const auto& reason :
       {repeats, misdescribed, unlike_heater_temperatures(comparison.compared),
        misdescribed ? std::nullopt : contrary_pumping_speeds(comparison, speeds, leeway), drifting}) {
    if (reason) reasons.push_back(*reason);
  }
  // Any of these makes A itself doubtful, so how it compares with the allowances is beside the point.
  if (!reasons.empty()) mixing.withheld_because.clear();
  for (std::string& reason : reasons) mixing.withhold_verdict(std::move(reason));
}

std::optional<double> speed_ratio_uncertainty(const RunFit& fit, const MeasuredSpeeds& speeds) {
  if (fit.run.gas.size() < 2 || !fit.pumping) return std::nullopt;
  double variance = 0;
  for (const Component& component : fit.run.gas) {
    const auto speed = speeds.find(component.species->name);
    if (speed == speeds.end()) return std::nullopt;
    variance += std::pow(std::max(speed->second.u / speed->second.value, u_least_speed), 2);
  }
  return std::sqrt(2 * variance / static_cast<double>(fit.run.gas.size()));
}

}  // namespace knudsen

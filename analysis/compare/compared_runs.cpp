#include "analysis/compare/compared_runs.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "db/campaigns.hpp"
#include "db/samples.hpp"

namespace knudsen {
namespace {

/// When each run of a campaign began, in seconds of bench time after the first. Runs follow each other at
/// once, unless the campaign was resumed. The calendar tells that, but only to a second, which is long on a
/// fast simulator.
std::map<RunId, double> run_starts(Database& db, CampaignId campaign, double clock_rate) {
  std::map<RunId, double> starts;
  const std::vector<RunId> runs = campaign_runs(db, campaign);
  double next = 0;
  for (const RunId run : runs) {
    const double calendar = seconds_since_start(db, runs.front()) - seconds_since_start(db, run);
    const double start = std::max(next, (std::round(calendar) - 1) * clock_rate);
    starts[run] = start;
    next = start + last_sample_time(db, run);
  }
  return starts;
}

/// In the run's own seconds. High pressures weigh most in α, so they do here.
double time_of_alpha(Database& db, const RunFit& fit) {
  double weights = 0;
  double sum = 0;
  for (const Window& window : load_windows(db, fit.run.id)) {
    for (const FittedPoint& point : fit.fit.points) {
      if (window.kind != Window::Kind::point || window.index != fit.data.points[point.position].index)
        continue;
      const double weight = std::pow(point.fitted / point.sigma, 2);
      weights += weight;
      sum += weight * (window.start + window.end) / 2;
    }
  }
  return weights > 0 ? sum / weights : 0;
}

std::vector<TimedAlpha> add_run_times(Database& db, std::span<ComparedRun> runs) {
  std::map<CampaignId, std::vector<ComparedRun*>> campaigns;
  for (ComparedRun& run : runs) {
    if (const auto campaign = run.fit->run.campaign) campaigns[*campaign].push_back(&run);
  }
  std::vector<TimedAlpha> timed;
  for (const auto& [campaign, members] : campaigns) {
    if (members.size() < 2) continue;
    auto starts =
        run_starts(db, campaign, members.front()->fit->setup.as_recorded().rig.clock_rate.value_or(1));
    std::vector<double> hours;
    hours.reserve(members.size());
    for (const ComparedRun* run : members) {
      hours.push_back((starts[run->fit->run.id] + time_of_alpha(db, *run->fit)) / 3600);
    }
    const double middle = mean(hours);
    for (std::size_t i = 0; i < members.size(); ++i) {
      const MixtureAlpha& measured = members[i]->measured;
      members[i]->hours = hours[i] - middle;
      timed.push_back({campaign,
                       format_composition(measured.nominal),
                       hours[i],
                       {measured.alpha, measured.u_alpha.value_or(0)}});
    }
  }
  return timed;
}

Composition with_amounts(Composition gas, const SpeciesValues& factors) {
  for (Component& component : gas) {
    const auto factor = factors.find(component.species->name);
    if (factor != factors.end()) component.fraction *= factor->second;
  }
  return normalised_composition(std::move(gas));
}

/// The share of the theory's α that one species gives.
double share_in_theory(const Mixing& mixing, const MixtureAlpha& row, const EndMember& end) {
  const std::vector<double> weights = mixing_weights(row.gas, row.temperature);
  for (std::size_t s = 0; s < weights.size(); ++s) {
    if (row.gas[s].species == end.species)
      return weights[s] * end.alpha / mixing_theory(mixing, row.gas).value;
  }
  return 0;
}

}  // namespace

std::optional<Drift> remove_drift(Database& db, std::span<ComparedRun> runs) {
  const std::optional<Drift> drift = fit_drift(add_run_times(db, runs));
  if (!drift || !drift->bracketed) return drift;
  for (ComparedRun& run : runs) {
    const double hours = run.hours.value_or(0);
    const double factor = std::exp(-drift->rate.value * hours);
    MixtureAlpha& measured = run.measured;
    measured.alpha *= factor;
    for (auto& [source, shift] : measured.shared) shift *= factor;
    measured.drift_shift = -measured.alpha * hours * drift->rate.u;
  }
  return drift;
}

std::optional<Mixing> mixing_if(ComparedRuns runs, const std::function<bool(ComparedRun&)>& change) {
  std::vector<MixtureAlpha> alphas;
  for (ComparedRun run : runs) {
    if (!change(run)) return std::nullopt;
    alphas.push_back(std::move(run.measured));
  }
  Mixing mixing;
  failure_of([&] { mixing = compare_with_mixing_theory(alphas); });
  return mixing.a ? std::optional(std::move(mixing)) : std::nullopt;
}

std::optional<AlphaFit> fit_if(const RunFit& fit, const std::function<void(Point&)>& change) {
  FitData data = fit.data;
  for (Point& point : data.points) change(point);
  FitOptions options = fit.options;
  options.model = Model::sherman;
  return try_fit_alpha(data, options);
}

bool change_points(ComparedRun& run, const std::function<void(Point&)>& change) {
  const auto before = fit_if(*run.fit, [](Point&) {});
  const auto after = fit_if(*run.fit, change);
  if (!before || !after) return false;
  run.measured.alpha *= after->alpha / before->alpha;
  return true;
}

bool change_amounts(ComparedRun& run, const SpeciesValues& factors) {
  if (!run.mixed()) return true;
  MixtureAlpha& measured = run.measured;
  const Composition before = std::exchange(measured.gas, with_amounts(measured.gas, factors));
  if (run.fit) {
    return change_points(run, [&](Point& point) {
      point.gas = with_amounts(point.gas.empty() ? measured.nominal : point.gas, factors);
    });
  }
  const auto slope = [&](const Composition& gas) {
    return free_molecular_slope({gas, measured.temperature + 1, measured.temperature});
  };
  measured.alpha *= slope(before) / slope(measured.gas);
  return true;
}

Departures departures_of(const Mixing& mixing) {
  Departures departures{mixing.a.value_or(0)};
  for (const MixingRow& row : mixing.rows) departures.push_back(row.ratio - 1);
  return departures;
}

Departures trend_effect(ComparedRuns runs, const Mixing& mixing,
                        std::optional<double> ComparedRun::*variable) {
  const Departures before = departures_of(mixing);
  Departures effect(before.size());
  const auto first =
      std::find_if(runs.begin(), runs.end(), [&](const ComparedRun& run) { return run.*variable; });
  if (first == runs.end()) return effect;
  const double origin = ((*first).*variable).value_or(0);
  constexpr double rate = 1e-4;  // small enough to act linearly
  for (const EndMember& end : mixing.ends) {
    const auto changed = mixing_if(runs, [&](ComparedRun& run) {
      const double distance = (run.*variable).value_or(origin) - origin;
      run.measured.alpha *= 1 + rate * distance * share_in_theory(mixing, run.measured, end);
      return true;
    });
    const Departures after = changed ? departures_of(*changed) : before;
    for (std::size_t i = 0; i < effect.size(); ++i) effect[i] += std::abs(after[i] - before[i]) / rate;
  }
  return effect;
}

}  // namespace knudsen

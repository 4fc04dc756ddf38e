// The runs that a plan asks for, and how long they take.
#include "model/plan.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace knudsen {
namespace {

// Not std::shuffle, whose order may change with the library between a crash and the resumption.
template <typename T>
void shuffle_repeatably(std::vector<T>& items, std::uint64_t seed, int position) {
  std::seed_seq seeds{seed, static_cast<std::uint64_t>(position)};
  std::mt19937_64 random(seeds);
  for (std::size_t left = items.size(); left > 1; --left) {
    std::swap(items[left - 1], items[random() % left]);
  }
}

struct RunSlot {
  int composition;  // its place in the plan's list, or the list's size for a reference that is not in it
  int repeat;
  bool reference = false;
};

RunSlot run_slot(const Plan& plan, int position) {
  const auto& gases = plan.compositions;
  const auto count = static_cast<int>(gases.size());
  int number = position;  // among the runs that are not references
  if (!plan.reference.empty()) {
    const int period = plan.reference_every + 1;
    const int earlier = (position + period - 1) / period;  // references
    if (position % period == 0 || position + 1 == plan.run_count()) {
      const auto place =
          static_cast<int>(std::find(gases.begin(), gases.end(), plan.reference) - gases.begin());
      return {place, (place < count ? plan.repeats : 0) + earlier + 1, true};
    }
    number -= earlier;
  }
  if (plan.run_order == Plan::RunOrder::grouped) return {number / plan.repeats, number % plan.repeats + 1};
  // Each round takes every composition once, so that even a random order spreads the repeats.
  const int repeat = number / count + 1;
  std::vector<int> places(gases.size());
  std::iota(places.begin(), places.end(), 0);
  if (plan.run_order == Plan::RunOrder::random) shuffle_repeatably(places, plan.seed, -repeat);
  return {places[static_cast<std::size_t>(number % count)], repeat};
}

}  // namespace

int Plan::run_count() const {
  const int runs = static_cast<int>(compositions.size()) * repeats;
  return reference.empty() ? runs : runs + (runs + reference_every - 1) / reference_every + 1;
}

PlannedRun planned_run(const Plan& plan, int position) {
  const RunSlot slot = run_slot(plan, position);
  PlannedRun run{.position = position,
                 .repeat = slot.repeat,
                 .gas = slot.reference ? plan.reference
                                       : plan.compositions.at(static_cast<std::size_t>(slot.composition)),
                 .pressures = plan.pressures,
                 .purge = position == 0 || run_slot(plan, position - 1).composition != slot.composition,
                 .reference = slot.reference};
  if (plan.order == Plan::Order::down) std::reverse(run.pressures.begin(), run.pressures.end());
  if (plan.order == Plan::Order::random) shuffle_repeatably(run.pressures, plan.seed, position);
  if (plan.order == Plan::Order::both) {
    run.pressures.insert(run.pressures.end(), plan.pressures.rbegin() + 1, plan.pressures.rend());
  }
  return run;
}

int steps_from(const Plan& plan, int position) {
  int steps = 0;
  for (; position < plan.run_count(); ++position) {
    const PlannedRun run = planned_run(plan, position);
    steps += static_cast<int>(run.pressures.size()) + (run.purge ? 3 : 2);
  }
  return steps;
}

StepTime step_time(const Plan& plan) {
  const SettlingRule& rule = plan.settling;
  if (rule.dwell) return {*rule.dwell, *rule.dwell, *rule.dwell};
  constexpr double usual_time_constant = 20;  // s; a run replaces this guess by what it sees
  const double settling =
      std::clamp(-usual_time_constant * std::log(rule.tolerance), rule.window, rule.timeout);
  const double sampling = 10 * plan.sample_interval;
  return {.shortest = std::max(rule.window, sampling) + std::max(rule.min_time, sampling),
          .typical = std::max(settling, sampling) + std::max(rule.min_time, sampling),
          .longest = std::max(rule.timeout, 10 * sampling) + std::max(rule.max_time, sampling)};
}

bool has_control_point(const Plan& plan, const TransientRule& rule, int position) {
  return position % rule.control_every == 0 || position + 1 == plan.run_count();
}

double transient_run_time(const Plan& plan, const TransientRule& rule, int position, bool learns) {
  constexpr double usual_pump_down_lag = 15;  // s
  const PlannedRun run = planned_run(plan, position);
  const auto fall_time = [&](double from, double to) {
    return std::max(usual_pump_down_lag * std::log(from / to), 0.0);
  };
  const double base = plan.pressures.back() / 100;
  double time = rule.step;
  if (run.purge) time += plan.settling.window + plan.purge_time + fall_time(plan.pressures.back(), base);
  double last = 0;
  for (const double pressure : run.pressures) {
    time +=
        rule.step / 2 + std::max(rule.step / 2, last > pressure ? fall_time(last - pressure, pressure) : 0);
    last = pressure;
  }
  const bool held = learns || has_control_point(plan, rule, position);
  return time + (held ? 2 * rule.hold - rule.step : fall_time(last, base) + rule.step);
}

}  // namespace knudsen

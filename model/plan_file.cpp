// Reading a plan file.
#include <fmt/format.h>

#include <algorithm>

#include "base/encoding.hpp"
#include "model/plan.hpp"
#include "model/toml.hpp"

namespace knudsen {
namespace {

constexpr std::size_t longest_plan_list = 1000;
constexpr std::int64_t most_plan_points = 100'000;  // ten weeks, at a minute each

void require_short_plan_list(const TomlNode& list) {
  if (list.as_list().size() <= longest_plan_list) return;
  list.fail(fmt::format("the limit is {} entries; split the plan", longest_plan_list));
}

void require_few_plan_points(const TomlNode& root, const Plan& plan) {
  const std::int64_t points = plan.run_count() * std::ssize(planned_run(plan, 0).pressures);
  if (points <= most_plan_points) return;
  root.fail(fmt::format("it has {} points, and the limit is {}; split the plan", points, most_plan_points));
}

std::vector<Composition> read_plan_compositions(const TomlNode& list) {
  require_short_plan_list(list);
  std::vector<Composition> gases;
  for (const TomlNode& entry : list.as_list()) gases.push_back(entry.as_parsed(parse_composition));
  if (gases.empty()) list.fail(R"(name at least one, such as ["Ar", "He=0.5,Ar=0.5"])");
  return gases;
}

std::vector<double> read_plan_pressures(const TomlNode& list) {
  require_short_plan_list(list);
  std::vector<double> pressures;
  for (const TomlNode& entry : list.as_list()) {
    const double pressure = entry.as_positive(Dimension::pressure);
    if (std::find(pressures.begin(), pressures.end(), pressure) != pressures.end()) {
      entry.fail("this pressure is listed twice; use `repeats`, or order = \"both\"");
    }
    pressures.push_back(pressure);
  }
  if (pressures.size() < 3) list.fail("a fit needs at least 3 pressures");
  std::sort(pressures.begin(), pressures.end());
  return pressures;
}

Plan::Order read_plan_order(const TomlNode& root) {
  const std::string order = root.choice("order", {"up", "down", "both", "random"});
  if (order == "up") return Plan::Order::up;
  if (order == "down") return Plan::Order::down;
  return order == "both" ? Plan::Order::both : Plan::Order::random;
}

std::int64_t read_plan_count(const TomlNode& table, std::string_view key, std::int64_t least,
                             std::int64_t most) {
  const std::int64_t count = table.integer(key).value_or(1);
  if (count < least || count > most)
    table.require(key).fail(fmt::format("must be from {} to {}", least, most));
  return count;
}

void read_plan_run_order(const TomlNode& root, Plan& plan) {
  const std::string order = root.choice("run_order", {"grouped", "interleaved", "random"});
  if (order != "grouped")
    plan.run_order = order == "random" ? Plan::RunOrder::random : Plan::RunOrder::interleaved;
  if (const TomlNode* gas = root.find("reference")) plan.reference = gas->as_parsed(parse_composition);
  if (root.find("reference_every") == nullptr) return;
  if (plan.reference.empty())
    root.require("reference_every").fail(R"(needs a gas, such as reference = "Ar")");
  plan.reference_every = static_cast<int>(read_plan_count(root, "reference_every", 1, 1000));
}

void read_plan_time(const TomlNode& table, std::string_view key, double& seconds) {
  seconds = table.positive(key, Dimension::time).value_or(seconds);
  constexpr double week = 7 * 86400;
  if (seconds < 1e-3 || seconds > week) table.require(key).fail("must be from 1 ms to a week");
}

void read_plan_ratio(const TomlNode& table, std::string_view key, double& ratio) {
  ratio = table.positive(key, Dimension::ratio).value_or(ratio);
  if (ratio >= 1) table.require(key).fail("must be below 1; write a percentage with its sign, as \"1 %\"");
}

void read_plan_settling(const TomlNode& table, Plan& plan) {
  table.allow_only({"tolerance", "window", "timeout", "pressure_tolerance"});
  read_plan_ratio(table, "tolerance", plan.settling.tolerance);
  read_plan_time(table, "window", plan.settling.window);
  read_plan_time(table, "timeout", plan.settling.timeout);
  read_plan_ratio(table, "pressure_tolerance", plan.pressure_tolerance);
  if (plan.settling.timeout < plan.settling.window) {
    table.fail(fmt::format("timeout ({:g} s) must not be shorter than window ({:g} s)", plan.settling.timeout,
                           plan.settling.window));
  }
}

// A default gives way to the one of the two times that the plan sets.
void read_plan_averaging(const TomlNode& table, SettlingRule& rule) {
  table.allow_only({"target_uncertainty", "min_time", "max_time"});
  read_plan_ratio(table, "target_uncertainty", rule.target_uncertainty);
  read_plan_time(table, "min_time", rule.min_time);
  rule.max_time = std::max(rule.max_time, rule.min_time);
  read_plan_time(table, "max_time", rule.max_time);
  if (table.find("min_time") == nullptr) rule.min_time = std::min(rule.min_time, rule.max_time);
  if (rule.max_time < rule.min_time) table.require("max_time").fail("must not be shorter than min_time");
}

void read_plan_dwell(const TomlNode& root, SettlingRule& rule) {
  if (root.find("dwell") != nullptr) read_plan_time(root, "dwell", rule.dwell.emplace());
  read_plan_ratio(root, "dwell_averaged", rule.dwell_averaged);
  if (!rule.dwell && root.find("dwell_averaged") != nullptr)
    root.require("dwell_averaged").fail("needs `dwell`");
}

void read_plan_method(const TomlNode& root, Plan& plan) {
  const TomlNode table = root.table("transient");
  table.allow_only({"step", "hold", "control_every"});
  TransientRule rule;
  read_plan_time(table, "step", rule.step);
  read_plan_time(table, "hold", rule.hold);
  if (table.find("control_every") != nullptr)
    rule.control_every = static_cast<int>(read_plan_count(table, "control_every", 1, 1000));
  if (rule.hold < 8 * rule.step)
    table.fail(fmt::format("hold ({:g} s) must be at least 8 times step ({:g} s)", rule.hold, rule.step));
  if (root.choice("method", {"steady", "transient"}) == "steady") return;
  if (plan.settling.dwell) root.require("dwell").fail("belongs to the steady method; set transient.step");
  if (rule.step < 10 * plan.sample_interval) {
    root.require("method").fail(fmt::format(
        "needs 10 samples in each step of {:g} s; shorten sample_interval, or lengthen transient.step",
        rule.step));
  }
  plan.transient = rule;
}

void read_plan_checks(const TomlNode& table, PlanChecks& checks) {
  table.allow_only({"base_pressure", "vacuum_power", "outage", "pause_timeout"});
  checks.base_pressure = table.positive("base_pressure", Dimension::pressure).value_or(checks.base_pressure);
  checks.vacuum_power = table.positive("vacuum_power", Dimension::power);
  read_plan_time(table, "outage", checks.outage);
  read_plan_time(table, "pause_timeout", checks.pause_timeout);
}

}  // namespace

Plan parse_plan(std::string_view text, std::string_view file) {
  const TomlNode root = parse_toml(text, file);
  root.allow_only({"surface", "compositions", "pressures", "repeats", "order", "seed", "sample_interval",
                   "run_order", "reference", "reference_every", "dwell", "dwell_averaged", "purge",
                   "settling", "averaging", "checks", "method", "transient"});
  Plan plan{.file = std::string(file), .text = std::string(text)};
  plan.surface = root.text("surface").value_or("");
  plan.compositions = read_plan_compositions(root.require("compositions"));
  plan.pressures = read_plan_pressures(root.require("pressures"));
  plan.repeats = static_cast<int>(read_plan_count(root, "repeats", 1, 1000));
  plan.order = read_plan_order(root);
  read_plan_run_order(root, plan);
  plan.seed = static_cast<std::uint64_t>(read_plan_count(root, "seed", 0, UINT32_MAX));
  read_plan_time(root, "sample_interval", plan.sample_interval);
  read_plan_dwell(root, plan.settling);

  const TomlNode purge = root.table("purge");
  purge.allow_only({"time"});
  read_plan_time(purge, "time", plan.purge_time);
  read_plan_settling(root.table("settling"), plan);
  read_plan_averaging(root.table("averaging"), plan.settling);
  read_plan_method(root, plan);
  read_plan_checks(root.table("checks"), plan.checks);
  require_few_plan_points(root, plan);
  return plan;
}

Plan load_plan(const std::filesystem::path& file) { return parse_plan(read_text_file(file), file.string()); }

}  // namespace knudsen

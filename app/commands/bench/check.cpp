#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"
#include "base/text.hpp"
#include "daq/bench/checkup.hpp"
#include "daq/safety/gas_warning.hpp"

namespace knudsen {
namespace {

Json checkup_json(const Checkup& checkup, const Rig& rig) {
  const auto unless_empty = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json instruments = Json::array();
  for (const auto& check : checkup.instruments) {
    const InstrumentSettings& settings = *rig.find_instrument(check.name);
    Json closures = Json::object();
    for (const auto& [channel, count] : check.relay_closures)
      closures[std::to_string(channel)] = std::llround(count);
    instruments.push_back({{"name", check.name},
                           {"driver", settings.driver},
                           {"port", settings.port},
                           {"identity", unless_empty(check.identity)},
                           {"latency", or_null(check.latency)},
                           {"relay_closures", closures},
                           {"verdict", verdict_name(check.problem.empty() ? Verdict::ok : Verdict::failed)},
                           {"problem", unless_empty(check.problem)}});
  }
  Json channels = Json::array();
  for (const auto& check : checkup.values) {
    channels.push_back({{"name", check.channel},
                        {"value", or_null(check.value)},
                        {"verdict", verdict_name(check.verdict)},
                        {"problem", unless_empty(check.remark)}});
  }
  return {{"verdict", verdict_name(checkup.verdict())},
          {"instruments", instruments},
          {"channels", channels},
          {"lacking", checkup.lacking},
          {"simulated", rig.simulated()}};
}

void print_instrument_checks(const Checkup& checkup) {
  for (const auto& check : checkup.instruments) {
    if (!check.problem.empty()) {
      print_line("failed  " + check.problem);
      continue;
    }
    print_line(fmt::format("ok      {}{}", check.description,
                           check.latency ? fmt::format(", answers in {:.1f} ms", *check.latency * 1e3)
                                         : ", which no channel or gas uses"));
    for (const auto line : split(check.identity, ';')) print_line(fmt::format("          {}", trim(line)));
    std::vector<std::string> closures;
    for (const auto& [channel, count] : check.relay_closures)
      closures.push_back(fmt::format("{:.0f} on {}", count, channel));
    if (!closures.empty()) print_line("          relay closures so far: " + join(closures, ", "));
  }
}

void print_value_checks(const Checkup& checkup, const Rig& rig) {
  TextTable rows{{"quantity", "value", "unit", "verdict", ""}};
  for (const auto& display : rig_displays(rig)) {
    for (const auto& check : checkup.values) {
      if (check.channel != display.channel) continue;
      const auto told = [&](const InstrumentCheck& instrument) { return instrument.problem == check.remark; };
      const bool above =
          !check.remark.empty() && std::any_of(checkup.instruments.begin(), checkup.instruments.end(), told);
      rows.push_back({display.label, display.number(check.value), display.unit,
                      std::string(verdict_name(check.verdict)), above ? "see above" : check.remark});
    }
  }
  if (rows.size() == 1) return;
  print_line();
  print_table(rows);
}

int run_check(const Arguments& arguments) {
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  if (rig.instruments.empty())
    throw InputError(rig.file + " has nothing to check; add an [instrument.NAME] table");
  Checkup checkup = check_rig(bench.live);
  if (gas_warning(arguments.store())) doubt_unattended_flows(checkup, rig);
  if (arguments.json()) {
    print_json(checkup_json(checkup, rig));
  } else {
    bench.label_simulated();
    print_instrument_checks(checkup);
    print_value_checks(checkup, rig);
    if (!checkup.lacking.empty()) print_line("\nStill to add before a run: " + join(checkup.lacking, ", "));
  }
  if (checkup.verdict() != Verdict::failed) {
    bench.warn_of_events();
    return 0;
  }
  for (const auto& check : checkup.instruments) {
    if (!check.problem.empty()) throw InstrumentError(check.problem);
  }
  const auto failed = [](const ValueCheck& check) { return check.verdict == Verdict::failed; };
  throw InstrumentError(std::find_if(checkup.values.begin(), checkup.values.end(), failed)->remark);
}

}  // namespace

Command check_command() {
  return {"check",
          Group::bench,
          "Try every instrument, and judge every channel's value",
          "knudsen check --rig rig.toml",
          bench_options(),
          run_check};
}

}  // namespace knudsen

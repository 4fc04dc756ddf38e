#include "app/cli/rig_access.hpp"

#include <fmt/format.h>

#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "daq/rig/checked_rig.hpp"

namespace knudsen {

std::vector<Option> bench_options(std::vector<Option> own) {
  own.insert(own.begin(), {"--rig", "FILE", "The rig file", true});
  own.push_back({"--trace", "FILE", "Record the traffic on every port, for a bug report"});
  return own;
}

std::vector<Option> known_rig_options() {
  auto options = bench_options();
  options.front() = {"--rig", "FILE", "The rig file; default: that of the store's last run"};
  return options;
}

std::vector<RigVersions> named_or_known_rigs(const Arguments& arguments) {
  if (const auto file = arguments.text("--rig")) return {{load_checked_rig(*file)}};
  try {
    return known_rigs(arguments.store());
  } catch (const std::runtime_error& error) {
    print_warning(fmt::format("the rig is not known: {}", error.what()));
    return {};
  }
}

Bench::Bench(const Arguments& arguments)
    : live(load_checked_rig(arguments.text("--rig").value_or("")), arguments.text("--trace")) {}

void Bench::warn_of_events() {
  for (const auto& event : live.take_events()) {
    if (event.kind == "noise" || event.kind == "notice" || event.kind == "doubt")
      print_warning(event.message);
  }
}

void Bench::label_simulated() const {
  if (live.rig().simulated()) print_line("Simulated rig.");
}

BenchLog::BenchLog(const Arguments& arguments, const Rig& rig)
    : file_(arguments.store()), simulated_(rig.simulated()) {
  std::error_code ignored;
  const auto folder = std::filesystem::absolute(file_).parent_path();
  if (std::filesystem::exists(file_, ignored) || !std::filesystem::is_directory(folder, ignored)) {
    db_ = open_notebook(arguments, IfMissing::create);
  }
}

void BenchLog::add(const std::string& kind, const std::string& message) {
  if (!db_) db_ = open_store(file_, IfMissing::create);
  add_event(*db_, std::nullopt,
            {.kind = kind, .message = simulated_ ? "Simulated rig. " + message : message});
}

void require_whole(const Snapshot& snapshot) {
  const auto problems = snapshot.problems();
  if (problems.empty()) return;
  if (problems.size() == 1) throw InstrumentError(problems.front());
  throw InstrumentError(
      fmt::format("{} (and {} more, which `knudsen check` lists)", problems.front(), problems.size() - 1));
}

}  // namespace knudsen

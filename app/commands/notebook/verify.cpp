#include "db/integrity/verify.hpp"

#include <fmt/format.h>

#include "analysis/refit/format_1_check.hpp"
#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "db/integrity/backup.hpp"
#include "db/integrity/checksums.hpp"
#include "db/integrity/rescue.hpp"

namespace knudsen {
namespace {

struct StoreFindings {
  std::vector<std::string> faults;
  bool checksums = false;
  Rescue runs;
};

StoreFindings examine_store(const std::filesystem::path& store) {
  StoreFindings found;
  try {
    Database as_it_is = open_store_as_it_is(store);
    found.checksums = has_checksums(as_it_is);
    found.faults = store_faults(as_it_is);
  } catch (const StoreDamaged& error) {
    found.faults = {error.fault};
  }
  if (!found.faults.empty()) return found;
  if (!found.checksums) {
    found.runs.remarks.emplace_back(
        "it has no checksums, as it is of format 1 or another program has written to it, so a changed value "
        "may go unseen; the next `fit` or `backup` adds them");
  }
  Database db = open_store_untouched(store);
  for (const Run& run : load_runs(db)) {
    found.runs.sound.push_back(run.id);
    if (const auto doubt = format_1_doubt(db, run))
      found.runs.remarks.push_back(fmt::format("run {}: {}", run.id, *doubt));
  }
  return found;
}

Json findings_json(const StoreFindings& found, const std::optional<std::filesystem::path>& rescued) {
  Json damaged = Json::array();
  for (const auto& [run, reason] : found.runs.damaged) damaged.push_back({{"run", run}, {"reason", reason}});
  return {{"sound", found.faults.empty()}, {"checksums", found.checksums},
          {"faults", found.faults},        {"sound_runs", found.runs.sound},
          {"damaged_runs", damaged},       {"rescued", rescued ? Json(rescued->string()) : Json()},
          {"warnings", found.runs.remarks}};
}

void print_findings(const std::string& store, const StoreFindings& found) {
  print_line(found.faults.empty() ? store + " is sound."
                                  : fmt::format("{} is damaged: {}.", store, join(found.faults, "; ")));
  if (!found.runs.sound.empty())
    print_line((found.faults.empty() ? "Runs: " : "Runs that can be rescued: ") +
               format_ranges(found.runs.sound));
  std::map<std::string, std::vector<RunId>> by_reason;
  for (const auto& [run, reason] : found.runs.damaged) by_reason[reason].push_back(run);
  for (const auto& [reason, runs] : by_reason)
    print_line(fmt::format("Runs that are lost: {} ({})", format_ranges(runs), reason));
}

int verify_store(const Arguments& arguments) {
  const auto store = arguments.store();
  std::optional<std::filesystem::path> rescued;
  if (const auto file = arguments.text("--rescue"))
    rescued = new_store_file(*file, dated_store_name(store, "rescued-"));
  StoreFindings found = examine_store(store);
  bool readable = true;
  try {
    if (rescued || !found.faults.empty()) found.runs = rescue_runs(store, rescued);
  } catch (const StoreDamaged& error) {
    found.faults.push_back(error.fault);
    readable = false;
  }
  if (found.runs.sound.empty()) rescued.reset();

  if (arguments.json()) {
    print_json(findings_json(found, rescued));
  } else {
    print_findings(store, found);
    if (rescued) print_line("Wrote the sound runs to " + rescued->string());
  }
  print_warnings(found.runs.remarks);
  if (rescued || found.faults.empty()) return 0;
  if (!readable) throw InputError("the file is no store, or is damaged beyond rescue; go back to a backup");
  throw StoreError(
      found.runs.sound.empty()
          ? "the store is damaged, and no run can be rescued; go back to a backup"
          : "the store is damaged; go back to a backup, or copy the sound runs into a new store with "
            "`knudsen verify --rescue NEW.db`");
}

}  // namespace

Command verify_command() {
  return {"verify",
          Group::notebook,
          "Check the whole store for damage, and rescue its sound runs",
          "knudsen verify\nknudsen verify --rescue rescued.db",
          {{"--rescue", "FILE", "copy the sound runs into this new store; the old one is left as it is"}},
          verify_store};
}

}  // namespace knudsen

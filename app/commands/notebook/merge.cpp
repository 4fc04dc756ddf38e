#include "analysis/notebook/merge.hpp"

#include <fmt/format.h>

#include "analysis/refit/fit_run.hpp"
#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"

namespace knudsen {
namespace {

struct MergeHeading {
  MergedRun::Outcome outcome;
  const char* key;
  const char* words;
};

constexpr std::array merge_headings{
    MergeHeading{MergedRun::Outcome::copied, "copied", "Copied"},
    MergeHeading{MergedRun::Outcome::updated, "updated", "Brought up to date"},
    MergeHeading{MergedRun::Outcome::present, "present", "Here already"}};

void print_merge(const Merge& merge, const std::string& source, bool json) {
  Json object;
  for (const auto& [outcome, key, words] : merge_headings) {
    std::vector<RunId> there;
    std::vector<RunId> here;
    object[key] = Json::array();
    for (const MergedRun& run : merge.runs) {
      if (run.outcome != outcome) continue;
      there.push_back(run.from);
      here.push_back(run.run);
      object[key].push_back({{"from", run.from}, {"run", run.run}});
    }
    if (!json && !here.empty())
      print_line(fmt::format("{}: {} of {}, as {}.", words, runs_label(there), source, runs_label(here)));
  }
  object["warnings"] = merge.warnings;
  if (json) print_json(object);
  if (!json && merge.runs.empty()) print_line(fmt::format("{} has no run to copy.", source));
  print_warnings(merge.warnings);
}

int run_merge(const Arguments& arguments) {
  const std::string source = arguments.text("OTHER").value_or("");
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(source, unreadable)) {
    throw InputError(
        fmt::format("there is no store at {}; name the file whose runs are to be copied", source));
  }
  if (std::filesystem::equivalent(source, arguments.store(), unreadable)) {
    throw InputError(fmt::format("{} is this store itself; name the store to copy into with --db", source));
  }
  Database other = open_store_untouched(source);
  Database db = open_notebook(arguments, IfMissing::create);
  print_merge(merge_store(db, other), source, arguments.json());
  return 0;
}

}  // namespace

Command merge_command() {
  return {"merge",
          Group::notebook,
          "Copy the runs of another store into this one, each once",
          "knudsen merge bench-2.db",
          {{"OTHER", "", "the other store, of any format; it is only read", true}},
          run_merge};
}

}  // namespace knudsen

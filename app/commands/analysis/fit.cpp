#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "analysis/import/import.hpp"
#include "analysis/refit/fit_record.hpp"
#include "app/cli/store_access.hpp"
#include "app/options/fit_options.hpp"
#include "app/options/model_options.hpp"
#include "app/options/table_options.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/fit_stream.hpp"
#include "app/output/mix_output.hpp"
#include "app/output/output.hpp"

namespace knudsen {
namespace {

struct FitOutcome {
  std::vector<RunFit> fits;
  std::optional<JointFit> joint;
  std::vector<std::string> left_out;
};

std::vector<Option> fit_analysis_options() {
  return combine({{{"--budget", "", "add the full uncertainty budget; any --u- flag implies it"},
                   {"--monte-carlo", "N", "check the budget with N trials"},
                   {"--seed", "N", "of those trials; default 1"},
                   {"--global", "", "also fit one α per species to all the runs at once"},
                   pool_option()},
                  fit_options(),
                  uncertainty_options()});
}

FitRequest read_analysis(const Arguments& arguments) {
  FitRequest request = read_fit_request(arguments);
  if (const auto trials = arguments.integer("--monte-carlo")) {
    if (*trials < fewest_trials || *trials > most_trials) {
      throw InputError(fmt::format("--monte-carlo: give {} to {} trials", fewest_trials, most_trials));
    }
    request.trials = *trials;
  }
  if (request.options.fit_resistance && arguments.has("--global")) {
    throw InputError(
        "--fit-resistance cannot go with --global, which has one α per species and nothing else");
  }
  request.seed = static_cast<std::uint64_t>(arguments.integer("--seed").value_or(1));
  request.budget = arguments.has("--budget") || request.trials > 0 || !request.flags.uncertainties.empty();
  request.model_bias = !arguments.has("--all") || request.budget;
  return request;
}

FitOutcome with_joint_fit(std::vector<RunFit> fits, const std::vector<std::string>& left_out,
                          const Arguments& arguments) {
  FitOutcome outcome{std::move(fits)};
  if (arguments.has("--global")) outcome.joint = fit_jointly(outcome.fits, read_pooling(arguments));
  std::vector<std::string>& warnings = outcome.joint ? outcome.joint->warnings : outcome.left_out;
  warnings.insert(warnings.end(), left_out.begin(), left_out.end());
  return outcome;
}

void keep_unless_read_only(Database& db, std::span<RunFit> fits, const std::optional<JointFit>& joint) {
  try {
    keep_fits(db, fits, joint);
  } catch (const StoreReadOnly&) {
    for (RunFit& fit : fits) note_not_kept(fit);
  }
}

FitOutcome fit_files(const Arguments& arguments, const std::vector<std::string>& files) {
  refuse_options(arguments, filter_options(), "chooses among stored runs, with --all", {"--surface"});
  const FitRequest request = read_analysis(arguments);
  const ImportOptions options = read_import_options(arguments);
  std::vector<FitTask> tasks;
  std::set<std::string> seen;
  std::vector<std::string> left_out;
  for (const std::string& file : files) {
    Import import = read_import(load_source(file), options);
    if (!seen.insert(import.runs.at(0).run.source_sha256).second) {
      left_out.push_back(
          fmt::format("left out: {} is the same as an earlier file, and so no repeat of it", file));
      continue;
    }
    print_notes(import.notes);
    for (ImportedRun& imported : import.runs) {
      std::vector<std::string>& warnings =
          tasks.emplace_back(imported_task(std::move(imported), request)).points.warnings;
      warnings.insert(warnings.begin(), import.warnings.begin(), import.warnings.end());
      import.warnings.clear();  // they are about the whole file
    }
  }
  return with_joint_fit(fit_together(std::move(tasks)), left_out, arguments);
}

FitOutcome fit_stored_runs(const Arguments& arguments) {
  const bool all = arguments.has("--all");
  if (!all) refuse_options(arguments, filter_options(), "chooses among stored runs, with --all");
  const FitRequest request = read_analysis(arguments);
  const RunFilter filter = read_run_filter(arguments);
  Database db = open_notebook(arguments);
  std::vector<std::string> left_out;
  std::vector<RunFit> fits =
      all ? fit_complete_runs(db, filter, request, left_out)
          : fit_together(load_tasks(db, arguments.integers("FILE|RUN"), request, left_out));
  FitOutcome outcome = with_joint_fit(std::move(fits), left_out, arguments);
  keep_unless_read_only(db, outcome.fits, outcome.joint);
  return outcome;
}

FitOutcome fit_again(const Arguments& arguments, std::int64_t fit) {
  refuse_options(arguments, combine({fit_analysis_options(), filter_options(), import_options()}),
                 "cannot go with --repeat, which takes the stored options");
  Database db = open_notebook(arguments);
  RepeatedFits repeated = repeat_fit(db, fit);
  if (!repeated.outdated) keep_unless_read_only(db, repeated.fits, repeated.joint);
  return {std::move(repeated.fits), std::move(repeated.joint)};
}

void print_fit_outcome(const FitOutcome& outcome, bool json) {
  if (!json) {
    print_fits(outcome.fits);
    print_warnings(RunWarnings(outcome.fits).lines());
    print_warnings(outcome.left_out);
    if (outcome.joint) print_joint_fit(*outcome.joint, outcome.fits);
    return;
  }
  Json object = fits_json(outcome.fits, outcome.joint);
  for (const std::string& warning : outcome.left_out) object["warnings"].push_back(warning);
  print_json(object);
  FitNotes notes;
  for (const RunFit& fit : outcome.fits) notes.add(fit);
  print_notes(notes.changes());
  print_warnings(RunWarnings(outcome.fits).lines());
  for (const Json& warning : object.at("warnings")) print_warning(warning.get<std::string>());
  if (outcome.joint) print_warnings(outcome.joint->warnings);
}

int fit_whole_store(const Arguments& arguments) {
  const FitRequest request = read_analysis(arguments);
  const RunFilter filter = read_run_filter(arguments);
  Database db = open_notebook(arguments);
  FitStream stream(arguments.json());
  const auto failures = fit_all(db, filter, request, [&](const RunFit& fit) { stream.add(fit); });
  stream.finish(failures);
  return stream.empty() && !failures.empty() ? 1 : 0;
}

/// "3", or "1-3,5" unless a file has that name.
bool names_a_run(const std::string& word) {
  if (word.empty() || word.find_first_not_of("0123456789,-") != std::string::npos || word.front() == '-')
    return false;
  std::error_code unreadable;
  return word.find_first_of(",-") == std::string::npos || !std::filesystem::exists(word, unreadable);
}

int run_fit(const Arguments& arguments) {
  const std::vector<std::string> targets = arguments.all("FILE|RUN");
  const bool all = arguments.has("--all");
  const auto repeat = arguments.integer("--repeat");
  if (!targets.empty() + all + repeat.has_value() != 1) {
    throw InputError("say what to fit: a file, run numbers, --all or --repeat FIT, and only one of these");
  }
  const auto runs = static_cast<std::size_t>(std::count_if(targets.begin(), targets.end(), names_a_run));
  if (runs != 0 && runs != targets.size()) {
    throw InputError("give files or run numbers, not both; write a file named by digits as ./NAME");
  }
  if (repeat) {
    print_fit_outcome(fit_again(arguments, *repeat), arguments.json());
  } else if (!all && runs == 0) {
    print_fit_outcome(fit_files(arguments, targets), arguments.json());
  } else {
    refuse_options(arguments, import_options(), "applies to a file; a stored run has its own",
                   {"--gas", "--t-hot", "--t-cold"});
    if (all && !arguments.has("--global")) return fit_whole_store(arguments);
    print_fit_outcome(fit_stored_runs(arguments), arguments.json());
  }
  return 0;
}

}  // namespace

Command fit_command() {
  return {
      .name = "fit",
      .group = Group::analysis,
      .summary = "Fit α to a table file, or to stored runs and keep the result",
      .example =
          "knudsen fit examples/he100.csv --gas He --t-hot 340 --t-cold 293.1 --rig examples/heater.toml\n"
          "knudsen fit 3 --budget --u-area 2% --u-t-hot 0.5 --monte-carlo 100000\n"
          "knudsen fit --all --gas He --since 2026-03-01 --model kinetic",
      .options = combine(
          {{{.name = "FILE|RUN", .help = "table files, or stored runs, as in 3 or 1-30", .repeated = true},
            {"--all", "", "every stored run, or those that --gas and the next four choose"}},
           filter_options(),
           {{"--repeat", "FIT", "make a stored fit again, from its own points and options"}},
           fit_analysis_options(),
           import_options()}),
      .run = run_fit};
}

}  // namespace knudsen

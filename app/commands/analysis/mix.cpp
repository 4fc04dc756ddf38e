#include <fmt/format.h>

#include "app/cli/store_access.hpp"
#include "app/options/fit_options.hpp"
#include "app/options/model_options.hpp"
#include "app/options/table_options.hpp"
#include "app/output/mix_output.hpp"
#include "app/output/output.hpp"
#include "base/json.hpp"

namespace knudsen {
namespace {

Comparison mix_from_table(const Arguments& arguments, const std::string& file) {
  if (arguments.has("RUN")) throw InputError("give either runs or --table, not both");
  refuse_options(arguments, combine({fit_options(), filter_options(), uncertainty_options()}),
                 "does not apply to --table, whose α are fitted already",
                 {"--model", "--u-area", "--u-pressure"});
  const FitRequest request = read_fit_request(arguments);
  if (request.options.model != Model::sherman) {
    throw InputError("--model does not apply to --table, whose α are fitted already; import the points");
  }
  std::map<Source, double> scale_errors;
  for (const auto& [source, stated] : request.flags.uncertainties) {
    if ((source == Source::area && !stated.share) || stated.u > 0.5) {
      throw InputError(fmt::format("{}: with --table, write a share such as 2%", source_info(source).flag));
    }
    scale_errors[source] = stated.u;
  }
  const AlphaTable table = read_alpha_table(load_source(file), read_table_options(arguments));
  print_notes(table.notes);
  try {
    return compare_table(table, scale_errors, read_pooling(arguments));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file, error.what()));
  }
}

Comparison mix_from_store(const Arguments& arguments) {
  refuse_options(arguments, table_options(), "applies only with --table");
  const std::vector<RunId> runs = arguments.integers("RUN");
  if (!runs.empty()) refuse_options(arguments, filter_options(), "chooses runs, so name none with it");
  const FitRequest request = read_fit_request(arguments);
  const RunFilter filter = read_run_filter(arguments);
  Database db = open_notebook(arguments);
  return runs.empty() ? compare_all(db, filter, request, read_pooling(arguments))
                      : compare_runs(db, runs, request, read_pooling(arguments));
}

int run_mix(const Arguments& arguments) {
  const auto file = arguments.text("--table");
  const Comparison comparison = file ? mix_from_table(arguments, *file) : mix_from_store(arguments);
  const bool explain = arguments.has("--explain");
  if (!arguments.json()) {
    print_mixing(comparison);
    if (explain) print_explanation(explain_departure(comparison));
    return 0;
  }
  Json object = mixing_json(comparison);
  if (explain) object["explanation"] = explanation_json(explain_departure(comparison));
  print_json(object);
  print_warnings(comparison.warnings);
  return 0;
}

}  // namespace

Command mix_command() {
  return {
      .name = "mix",
      .group = Group::analysis,
      .summary = "Compare measured α with the mixing theory",
      .example =
          "knudsen mix --explain\nknudsen mix 1 2 3 --model kinetic\nknudsen mix --table "
          "examples/published.csv",
      .options = combine(
          {{{.name = "RUN", .help = "runs to fit and compare; default: all complete ones", .repeated = true},
            {"--table", "FILE", "α from a table: x_<gas> columns, alpha and optionally u_alpha"},
            {"--explain", "", "say how large each mundane cause would have to be to remove a departure"},
            pool_option()},
           filter_options(),
           fit_options(),
           uncertainty_options(),
           table_options()}),
      .run = run_mix};
}

}  // namespace knudsen

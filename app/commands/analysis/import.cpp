#include "analysis/import/import.hpp"

#include <fmt/format.h>

#include "app/cli/store_access.hpp"
#include "app/options/model_options.hpp"
#include "app/options/setup_options.hpp"
#include "app/options/table_options.hpp"
#include "app/output/import_output.hpp"
#include "app/output/output.hpp"

namespace knudsen {
namespace {

void notice_earlier_import(Database& db, Import& import, bool again) {
  const EarlierImports earlier = earlier_imports(db, import);
  if (earlier.runs.empty()) return;
  const std::string message =
      fmt::format("{} was already imported, as run {}{}", import.runs[0].run.source_name, earlier.runs[0],
                  earlier.runs.size() > 1 ? fmt::format(" and {} more", earlier.runs.size() - 1) : "");
  if (earlier.identical && !again) throw InputError(message + "; give --again to store it a second time");
  import.warnings.push_back(message + (earlier.identical ? "" : ", with other options"));
}

int run_import_preview(const Arguments& arguments, TableSource source, const ImportOptions& options) {
  const TablePreview preview = preview_import(std::move(source), options);
  if (preview.import) print_notes(preview.import->notes);
  print_warnings(preview.warnings);
  arguments.json() ? print_json(preview_json(preview)) : print_preview(preview);
  return 0;
}

int run_import(const Arguments& arguments) {
  const ImportOptions options = read_import_options(arguments);
  TableSource source = load_source(arguments.text("FILE").value_or(""));
  if (arguments.has("--preview")) return run_import_preview(arguments, std::move(source), options);

  // The store is opened only for a file that is sound, so a bad one does not even create it.
  Import import = read_import(std::move(source), options);
  Database db = open_notebook(arguments, IfMissing::create);
  Transaction transaction(db);
  notice_earlier_import(db, import, arguments.has("--again"));
  const std::vector<RunId> ids = store_import(db, import);
  transaction.commit();

  print_notes(import.notes);
  print_warnings(import.warnings);
  arguments.json() ? print_json(import_json(import, ids)) : print_import(import, ids);
  return 0;
}

}  // namespace

Command import_command() {
  return {.name = "import",
          .group = Group::analysis,
          .summary = "Store a table of points, or a logger's record of a ramp, as runs",
          .example =
              "knudsen import examples/he050.csv --gas He=0.5,Ar=0.5 --t-hot 334.2 --t-cold 292.1\n"
              "knudsen import log.lvm --preview\n"
              "knudsen import log.lvm --gas Ar --rig rig.toml --column \"p=Dev1/ai0 (V)\"",
          .options = combine(
              {{{"FILE", "", "CSV or other delimited text, .xlsx, .ods, LabVIEW .lvm, or an export", true},
                {"--preview", "", "show how the file is understood, and store nothing"},
                {"--surface", "S", "what the heater's surface is"},
                {"--simulated", "", "label the runs as simulated"},
                {"--again", "", "import a file that is in the store already"}},
               import_options(),
               geometry_options(),
               correction_options()}),
          .run = run_import};
}

}  // namespace knudsen

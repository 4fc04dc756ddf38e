// The flags of the commands that read a table file.
#pragma once

#include "analysis/import/options.hpp"
#include "app/cli/command.hpp"

namespace knudsen {

/// How to read the file: --column, --sheet, --encoding, --delimiter, --decimal, --header-line,
/// --last-line, --hidden and --skip-bad-rows.
std::vector<Option> table_options();
TableOptions read_table_options(const Arguments& arguments);

/// Those, with what it measured: --gas, --t-hot, --t-cold, --baseline and those for a logger's series.
std::vector<Option> import_options();
/// Also reads the geometry, --rig, --surface and --simulated, if the command has them.
ImportOptions read_import_options(const Arguments& arguments);

}  // namespace knudsen

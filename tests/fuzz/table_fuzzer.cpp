// libFuzzer's entry to the table reader and all that interprets a table. See scripts/fuzz.sh.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "analysis/import/alpha_table.hpp"
#include "analysis/import/preview.hpp"
#include "base/error.hpp"

namespace knudsen {
namespace {

/// Any file may be refused. None may crash, throw anything else, or give a point that is not finite.
void fuzz_import(const TableSource& source) {
  ImportOptions options{.setup = {.gas = parse_composition("Ar"), .t_hot = 340, .t_cold = 293}};
  if (source.bytes.size() % 2 == 1) options = {};
  if (source.bytes.size() % 3 == 1) options.time_series = true;
  options.table.format.skip_bad_rows = source.bytes.size() % 5 == 1;
  const TablePreview preview = preview_import(source, options);
  if (!preview.import) {
    read_alpha_table(source);
    return;
  }
  for (const ImportedRun& run : preview.import->runs) {
    for (const Point& point : run.points) {
      if (!std::isfinite(point.p) || !std::isfinite(point.q) || !(point.t_hot > point.t_cold)) std::abort();
    }
  }
}

}  // namespace
}  // namespace knudsen

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    knudsen::fuzz_import({"fuzz", {reinterpret_cast<const char*>(data), size}});
  } catch (const knudsen::InputError&) {
    return 0;
  }
  return 0;
}

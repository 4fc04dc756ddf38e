// libFuzzer's entry to the plan reader. See scripts/fuzz.sh.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "model/plan.hpp"

namespace knudsen {
namespace {

/// Any file may be refused. None may crash, throw anything else, or give a plan that cannot be followed.
void fuzz_plan(const std::string& bytes) {
  const Plan plan = parse_plan(decode_text(bytes, "fuzz").text);
  const StepTime time = step_time(plan);
  if (steps_from(plan, plan.run_count() - 1) < 3 || !(time.shortest > 0) || !std::isfinite(time.longest))
    std::abort();
  for (const double pressure : planned_run(plan, 0).pressures) {
    if (!(pressure > 0) || !std::isfinite(pressure)) std::abort();
  }
  for (const Composition& gas : plan.compositions) {
    double sum = 0;
    for (const Component& component : gas) sum += component.fraction;
    if (!(std::abs(sum - 1) < 1e-9)) std::abort();
  }
}

}  // namespace
}  // namespace knudsen

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    knudsen::fuzz_plan({reinterpret_cast<const char*>(data), size});
  } catch (const knudsen::InputError&) {
    return 0;
  }
  return 0;
}

// libFuzzer's entry to the rig reader, with the drivers' checks and the merging of a correction. See
// scripts/fuzz.sh.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "daq/rig/checked_rig.hpp"
#include "model/setup/setup.hpp"

namespace knudsen {
namespace {

/// Any file may be refused. None may crash, throw anything else, or give a heater without a finite area.
void fuzz_rig(const std::string& bytes) {
  const std::string text = decode_text(bytes, "fuzz").text;
  Run run{.gas = parse_composition("He")};
  if (bytes.size() % 2 == 0) {
    run.geometry = parse_checked_rig(text).geometry;
    run.rig = text;
  } else {
    run.rig = "[channel.heater_current]\ninput = 103\nshunt = 10\n";
  }
  const Setup setup = make_setup(run, {.rig_text = text});
  if (!(setup.geometry.area > 0) || !std::isfinite(setup.geometry.area)) std::abort();
  try {
    decode_setup(run, encode_setup(setup));
  } catch (const InputError&) {
    std::abort();  // what was accepted is stored, and must read back
  }
}

}  // namespace
}  // namespace knudsen

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    knudsen::fuzz_rig({reinterpret_cast<const char*>(data), size});
  } catch (const knudsen::InputError&) {
    return 0;
  }
  return 0;
}

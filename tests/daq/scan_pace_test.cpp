#include "daq/rig/scan_pace.hpp"

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

const std::string scanner_rig_text = R"(
  instrument.meter = {driver = "keysight-34970a", port = "/dev/unused"}
  channel.heater_voltage = {instrument = "meter", input = 102}
  channel.bath_temperature = {instrument = "meter", input = 104, sensor = "pt100"}
)";

/// A letter for each second: all channels, the fast ones, or none.
std::string scans_over(ScanPacer& pacer, int first, int last, Pace pace) {
  std::string letters;
  for (int time = first; time <= last; ++time) letters += ".fA"[static_cast<int>(pacer.due(time, pace))];
  return letters;
}

TEST_CASE("A scanner rests while a step settles, and a quiet bath is read seldom", "[scan]") {
  const Plan plan;
  ScanPacer pacer(parse_rig(scanner_rig_text), plan);
  CHECK(scans_over(pacer, 0, 12, Pace::waiting) == "A.....f.....f");
  CHECK(scans_over(pacer, 13, 20, Pace::measuring) == "AfffffAf");
  pacer.note_bath(293.15);
  pacer.note_bath(293.16);
  CHECK(scans_over(pacer, 21, 22, Pace::measuring) == "Af");
  pacer.hurry();
  CHECK(scans_over(pacer, 23, 24, Pace::waiting) == "A.");

  const Plan quick{.sample_interval = 0.5};
  ScanPacer unsparing(parse_rig(scanner_rig_text), quick);
  CHECK(scans_over(unsparing, 0, 2, Pace::waiting) == "AAA");
  ScanPacer without_scanner({}, plan);
  CHECK(scans_over(without_scanner, 0, 2, Pace::waiting) == "AAA");
}

TEST_CASE("Four wires close two relays, and a short window is not thinned", "[scan]") {
  const Rig rig = parse_rig(scanner_rig_text);
  const RelayWear usual = relay_wear(rig, {}, 204, 2);
  CHECK(usual.scans == 60 + 144 / 6.0);
  CHECK(usual.closures == 84 + 2 * 14);
  CHECK(relay_wear(rig, {.settling = {.window = 3}}, 80, 0).scans == 80);
  CHECK(relay_wear(rig, {.transient = TransientRule{}}, 90, 3).scans == 90);
}

}  // namespace
}  // namespace knudsen

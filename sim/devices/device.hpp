// The instruments' side of the wire. They share no code with the drivers, so that the two cannot agree on
// a mistake.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "sim/apparatus/apparatus.hpp"

namespace knudsen::sim {

class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  /// The bytes sent back for one command, which comes without its terminator. Empty for silence.
  virtual std::string answer(std::string_view command) = 0;
  /// The gas whose name a fault may use to single out this device on a shared port.
  [[nodiscard]] virtual std::string_view gas() const { return {}; }
  /// A streaming device answers the empty command, many times a second.
  [[nodiscard]] virtual bool streaming() const { return false; }
  /// After an unplug, a device is found as if just switched on.
  virtual void power_cycle() {}
};

std::unique_ptr<Device> make_alicat(Apparatus& apparatus, std::size_t supply, const SimulatedMixer& mixer);
char alicat_unit_letter(std::size_t supply);

struct MeterModel {
  std::string_view driver;
  std::string_view identity;
  int baud;
  std::string_view terminator;  // of replies
  bool scanner = false;
  bool keithley = false;
  bool needs_remote = false;  // over RS-232
};

/// Throws InputError for an unknown driver.
const MeterModel& meter_model(std::string_view driver);
/// A scanner has `signals` on its channels from 101 up; any other meter has the first at its terminals.
std::unique_ptr<Device> make_meter(Apparatus& apparatus, const MeterModel& model, std::vector<Signal> signals,
                                   bool over_tcp);

/// The meters have the addresses from `first_gpib_address` up.
std::unique_ptr<Device> make_prologix(std::vector<std::unique_ptr<Device>> meters);
inline constexpr std::size_t first_gpib_address = 21;

// The manometer is on the first channel of each readout.
std::unique_ptr<Device> make_pr4000b(Apparatus& apparatus, bool has_valve);
enum class Mks946Role {
  gauge,
  old_937b,  // a gauge readout whose replies lack the "@"
  pressure_controller,
  mixer,  // has no gauge, but a flow controller for each gas, from channel 1 up
};
std::unique_ptr<Device> make_mks946(Apparatus& apparatus, Mks946Role role);
std::unique_ptr<Device> make_pdr2000(Apparatus& apparatus);
std::unique_ptr<Device> make_tpg262(Apparatus& apparatus);

std::unique_ptr<Device> make_julabo(Apparatus& apparatus);
std::unique_ptr<Device> make_lauda(Apparatus& apparatus);

}  // namespace knudsen::sim

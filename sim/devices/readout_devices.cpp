// The gauge readouts. Each is set to a different unit, as they are found on real benches.
#include <fmt/format.h>

#include "base/text.hpp"
#include "sim/devices/device.hpp"

namespace knudsen::sim {
namespace {

constexpr double millitorr = torr / 1000;

/// Empty for an overload.
std::optional<double> displayed_pressure(Apparatus& apparatus) {
  const auto reading = apparatus.manometer();
  return reading && *reading <= 1.1 * manometer_full_scale ? reading : std::nullopt;
}

/// A readout's control loop, which works the inlet valve if the rig has it wired.
struct ValveLoop {
  Apparatus& apparatus;
  bool wired;
  double setpoint = 0;  // Pa, as displayed
  double zero = 0;      // Pa, taken off the display
  bool on = false;

  bool aim(std::optional<double> value, double unit) {
    if (!value || *value < 0 || *value * unit > manometer_full_scale) return false;
    setpoint = *value * unit;
    engage(on);
    return true;
  }
  void engage(bool engaged) {
    on = engaged;
    if (wired) apparatus.hold_reading(on && setpoint > 0 ? setpoint + zero : 0);
  }
};

class Pr4000bDevice : public Device {
 public:
  Pr4000bDevice(Apparatus& apparatus, bool has_valve) : loop_{apparatus, has_valve} {}

  std::string answer(std::string_view command) override {
    return command.empty() ? "" : reply(lowercase(command)) + '\r';
  }

 private:
  std::string reply(const std::string& command) {
    if (command == "?id") return "PR42 SIMULATED";
    if (command == "st") return "00000";
    if (command == "av1") return pressure();
    if (command == "av2" || command == "?sp2") return "+0.0000";
    if (command == "?rg1" || command == "?rg2")
      return fmt::format("{:.2f},3", manometer_full_scale / millitorr);
    if (command == "?sp1") return fmt::format("{:+.4f}", loop_.setpoint / millitorr);
    if (command == "?vl1") return loop_.on ? "ON " : "OFF";
    if (command == "?vl2") return "OFF";
    if (command == "?rt") return remote_ ? "ON " : "OFF";
    if (command == "az1") {
      loop_.zero = displayed_pressure(loop_.apparatus).value_or(0);
      return fmt::format("{:+.0f}", 1e4 * loop_.zero / manometer_full_scale);  // mV
    }
    if (command.starts_with("sp1,") || command.starts_with("av1,")) {
      if (!loop_.aim(parse_number(command.substr(4)), millitorr)) return "#E003";
      return command.starts_with("av") ? pressure() : "";
    }
    const bool on = command.ends_with(",on");
    if (!on && !command.ends_with(",off")) return "#E010";
    const std::string name = command.substr(0, command.find(','));
    if (name == "vl1") loop_.engage(on);
    if (name == "rt") remote_ = on;
    return name == "vl1" || name == "vl2" || name == "rt" || name == "rs" ? "" : "#E010";
  }

  std::string pressure() {
    const auto reading = displayed_pressure(loop_.apparatus);
    if (!reading) return "#E002";
    return fmt::format("{:+.4f}", quantised(*reading - loop_.zero, manometer_full_scale / 65536) / millitorr);
  }

  ValveLoop loop_;
  bool remote_ = false;
};

class Mks946Device : public Device {
 public:
  Mks946Device(Apparatus& apparatus, Mks946Role role)
      : role_(role),
        loop_{apparatus, role == Mks946Role::pressure_controller},
        flows_(role == Mks946Role::mixer ? apparatus.supplies().size() : 0) {}

  std::string answer(std::string_view command) override {
    const std::size_t start = command.rfind("@253");
    if (start == std::string_view::npos) return {};
    return (role_ == Mks946Role::old_937b ? "253" : "@253") + reply(command.substr(start + 4)) + ";FF";
  }

 private:
  struct FlowChannel {
    double setpoint = 0;  // sccm
    std::string mode = "CLOSE";
  };

  /// The gas that a name such as "QSP2" is about, if the channel has a flow controller.
  [[nodiscard]] std::optional<std::size_t> flow_channel(std::string_view name, std::string_view stem) const {
    if (name.size() != stem.size() + 1 || !name.starts_with(stem)) return std::nullopt;
    const auto supply = static_cast<std::size_t>(name.back() - '1');
    return supply < flows_.size() ? std::optional(supply) : std::nullopt;
  }

  bool drive_flow(std::size_t supply, const FlowChannel& wanted) {
    if (wanted.setpoint < 0 || wanted.setpoint * sccm > controller_full_scale) return false;
    if (wanted.mode != "CLOSE" && wanted.mode != "SETPOINT" && wanted.mode != "OPEN") return false;
    flows_[supply] = wanted;
    const double flow = wanted.mode == "OPEN" ? controller_full_scale : wanted.setpoint * sccm;
    loop_.apparatus.demand_flow(supply, wanted.mode == "CLOSE" ? 0 : flow);
    return true;
  }

  std::string measured_flow(std::size_t supply) {
    const Supply& gas = loop_.apparatus.supplies()[supply];
    if (loop_.apparatus.fault(Fault::Kind::overload, gas.species->name) != nullptr) return "OVER";
    return fmt::format("{:.3E}", gas.flow / sccm + loop_.apparatus.noise(0.004));
  }

  std::string reply(std::string_view command) {
    if (command.ends_with('?')) return query(command.substr(0, command.size() - 1));
    const auto parts = split(command, '!');
    return parts.size() == 2 ? obey(parts[0], parts[1]) : "NAK160";
  }

  std::string query(std::string_view name) {
    if (name == "PR1") return "ACK" + pressure();
    if (name == "PRZ") return "ACK" + pressure() + " NOGAUGE NOGAUGE NOGAUGE NOGAUGE NOGAUGE";
    if (name.size() == 3 && name.starts_with("PR") && name[2] > '1' && name[2] <= '6') return "ACKNOGAUGE";
    if (name == "U") return "ACK" + unit_name_;

    if (name == "SN") return "ACKSIMULATED";
    if (const auto supply = flow_channel(name, "FR")) return "ACK" + measured_flow(*supply);
    if (const auto supply = flow_channel(name, "QSP"))
      return fmt::format("ACK{:.2E}", flows_[*supply].setpoint);
    if (const auto supply = flow_channel(name, "QMD")) return "ACK" + flows_[*supply].mode;
    if (role_ == Mks946Role::old_937b) return "NAK160";
    if (name == "RCP") return "ACK1";
    if (name == "RPCH") return "ACK1:A1";
    if (name == "RDCH") return "ACK1:Vlv";
    if (name == "RPSP") return fmt::format("ACK1:{:.2E}", loop_.setpoint / unit_);
    if (name == "PID") return loop_.on ? "ACKON" : "ACKOFF";
    return "NAK160";
  }

  std::string obey(std::string_view name, std::string_view value) {
    bool accepted = true;
    if (name == "U") {
      accepted = choose_unit(value);
    } else if (const auto aimed = flow_channel(name, "QSP")) {
      accepted = drive_flow(*aimed, {parse_number(value).value_or(-1), flows_[*aimed].mode});
    } else if (const auto switched = flow_channel(name, "QMD")) {
      accepted = drive_flow(*switched, {flows_[*switched].setpoint, std::string(value)});
    } else if (name == "RPSP") {
      accepted = loop_.aim(parse_number(value), unit_);
    } else if (name == "PID") {
      accepted = value == "ON" || value == "OFF";
      if (accepted) loop_.engage(value == "ON");
    } else if (name == "RCP" || name == "RPCH") {
      if (loop_.on) return "NAK166";
      accepted = value == (name == "RCP" ? "1" : "A1");
    } else {
      return "NAK160";
    }
    return accepted ? query(name) : "NAK172";
  }

  bool choose_unit(std::string_view name) {
    for (const auto& [known, pascals] :
         {std::pair{"TORR", torr}, {"mBAR", 100.0}, {"PASCAL", 1.0}, {"MICRON", millitorr}}) {
      if (!equal_ignoring_case(known, name)) continue;
      unit_name_ = known;
      unit_ = pascals;
      return true;
    }
    return false;
  }

  std::string pressure() {
    if (role_ == Mks946Role::mixer) return "NOGAUGE";
    const auto reading = displayed_pressure(loop_.apparatus);
    return reading ? replace_all(fmt::format("{:.3E}", *reading / unit_), "E-0", "E-") : "OVER";
  }

  Mks946Role role_;
  ValveLoop loop_;
  std::vector<FlowChannel> flows_;
  std::string unit_name_ = "TORR";
  double unit_ = torr;
};

class Pdr2000Device : public Device {
 public:
  explicit Pdr2000Device(Apparatus& apparatus) : apparatus_(apparatus) {}

  std::string answer(std::string_view command) override {
    if (command == "u") return "Torr\r\n";
    if (command == "f") return "100.0e-3 Off\r\n";
    if (command != "p") return {};
    const auto reading = displayed_pressure(apparatus_);
    return reading ? fmt::format("{:.3f}e-3 Off\r\n", *reading / millitorr) : "High Off\r\n";
  }

 private:
  Apparatus& apparatus_;
};

/// With a capacitance gauge on its first channel, and none on the second.
class Tpg262Device : public Device {
 public:
  explicit Tpg262Device(Apparatus& apparatus) : apparatus_(apparatus) {}

  std::string answer(std::string_view command) override {
    if (command == "\x05") return data(mnemonic_).value_or("0001") + "\r\n";  // or else its error word
    mnemonic_ = trim(command.substr(command.rfind('\x03') + 1));
    return data(mnemonic_) ? "\x06\r\n" : "\x15\r\n";
  }

 private:
  std::optional<std::string> data(std::string_view mnemonic) {
    constexpr const char* no_gauge = "5,2.0000E-2";
    if (mnemonic == "PR1") return pressure();
    if (mnemonic == "PR2") return no_gauge;
    if (mnemonic == "PRX") return pressure() + ',' + no_gauge;
    if (mnemonic == "UNI") return "0";
    if (mnemonic == "TID") return "CMR,noSEn";
    if (mnemonic == "FSR") return "1,5";
    if (mnemonic == "PNR") return "SIMULATED";
    if (mnemonic == "ERR") return "0000";
    return std::nullopt;
  }

  std::string pressure() {
    const auto reading = displayed_pressure(apparatus_);
    return fmt::format("{},{:+.4E}", reading ? 0 : 2, reading.value_or(manometer_full_scale) / 100);
  }

  Apparatus& apparatus_;
  std::string mnemonic_;
};

}  // namespace

std::unique_ptr<Device> make_tpg262(Apparatus& apparatus) {
  return std::make_unique<Tpg262Device>(apparatus);
}

std::unique_ptr<Device> make_pr4000b(Apparatus& apparatus, bool has_valve) {
  return std::make_unique<Pr4000bDevice>(apparatus, has_valve);
}

std::unique_ptr<Device> make_mks946(Apparatus& apparatus, Mks946Role role) {
  return std::make_unique<Mks946Device>(apparatus, role);
}

std::unique_ptr<Device> make_pdr2000(Apparatus& apparatus) {
  return std::make_unique<Pdr2000Device>(apparatus);
}

}  // namespace knudsen::sim

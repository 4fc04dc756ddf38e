// One Alicat MCV-100SCCM-D. Every unit on a port hears every command, and answers to its own letter.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "base/text.hpp"
#include "sim/devices/device.hpp"

namespace knudsen::sim {
namespace {

/// By Alicat's gas number.
constexpr std::array<std::string_view, 20> alicat_gas_table{
    "Air", "Ar", "CH4",  "CO",      "CO2",  "C2H6", "H2",      "He", "N2", "N2O",
    "Ne",  "O2", "C3H8", "n-C4H10", "C2H2", "C2H4", "i-C4H10", "Kr", "Xe", "SF6"};
constexpr double alicat_full_scale_sccm = controller_full_scale / sccm;
constexpr double alicat_least_sccm = 0.005 * alicat_full_scale_sccm;  // of the older firmware
constexpr double alicat_body_temperature = zero_celsius + 25;
constexpr double alicat_ramp_rate = 2;  // sccm/s
constexpr const char* alicat_refusal = "?\r";

class AlicatDevice : public Device {
 public:
  AlicatDevice(Apparatus& apparatus, std::size_t supply, const SimulatedMixer& mixer)
      : apparatus_(apparatus),
        supply_(supply),
        mixer_(mixer),
        letter_(mixer.streaming && supply == 0 ? '@' : alicat_unit_letter(supply)) {
    for (std::size_t number = 0; number < alicat_gas_table.size(); ++number) {
      if (equal_ignoring_case(alicat_gas_table[number], species().name)) selected_ = number;
    }
  }

  [[nodiscard]] std::string_view gas() const override { return species().name; }
  [[nodiscard]] bool streaming() const override { return letter_ == '@'; }

  std::string answer(std::string_view command) override {
    follow_ramp();
    if (command.empty()) return streaming() ? frame() : "";
    if (std::toupper(static_cast<unsigned char>(command.front())) != letter_) return {};
    std::string body = lowercase(trim(command.substr(1)));
    if (body.empty()) return frame();
    if (body.size() == 3 && (body.starts_with("@=") || body.starts_with("@ "))) return rename(body[2]);

    const bool dollars = body.starts_with("$$");
    if (dollars) body.erase(0, 2);
    if (auto reply = describe(body)) return dollars ? "" : *reply;
    if (mixer_.firmware == Firmware::gp && !dollars) return obey_integer_setpoint(body).value_or("");
    if (auto reply = obey_recent(body)) return *reply;
    if (auto reply = obey_integer_setpoint(body)) return *reply;
    return obey(body);
  }

 private:
  [[nodiscard]] const Supply& supply() const { return apparatus_.supplies()[supply_]; }
  [[nodiscard]] const Species& species() const { return *supply().species; }
  [[nodiscard]] bool recent() const { return mixer_.firmware == Firmware::v10; }

  /// True over indicated flow. The sensor is a laminar element, so the wrong gas errs by the viscosities.
  [[nodiscard]] double gas_factor() const {
    const Species* selected = selected_ ? find_species(alicat_gas_table[*selected_]) : nullptr;
    if (selected == nullptr) return 1;
    return viscosity(*selected, alicat_body_temperature) / viscosity(species(), alicat_body_temperature);
  }
  [[nodiscard]] double indicated_sccm() const { return supply().flow / sccm / gas_factor(); }

  std::string rename(char letter) {
    const int upper = std::toupper(static_cast<unsigned char>(letter));
    if (upper < '@' || upper > 'Z') return alicat_refusal;
    letter_ = static_cast<char>(upper);
    return {};
  }

  std::string frame() {
    const double flow = indicated_sccm() + apparatus_.noise(0.004) - tare_;
    const double drawn = (supply().passed - total_origin_) / sccm / 60;  // standard cm³
    std::string text = streaming() ? "" : fmt::format("{} ", letter_);
    text += fmt::format("+014.70 {:+07.2f} {:+07.2f} {:+07.2f} ", 25 + apparatus_.noise(0.01), flow, flow);
    text += recent() ? fmt::format("{:+07.2f}", setpoint_) : fmt::format("{:06.2f}", setpoint_);
    if (mixer_.totalizer) text += fmt::format(" {:+07.1f}", drawn);
    text += fmt::format(" {:>6}", alicat_gas_table[selected_.value_or(8)]);
    if (apparatus_.fault(Fault::Kind::overload, gas()) != nullptr) text += " MOV";
    if (held_) text += " HLD";
    if (mixer_.locked) text += " LCK";
    return text + '\r';
  }

  void drive_valve() {
    const bool reachable = recent() || setpoint_ >= alicat_least_sccm;
    if (!held_) apparatus_.demand_flow(supply_, reachable ? setpoint_ * sccm * gas_factor() : 0);
  }

  /// The set-point moves when the unit is spoken to, which a host that waits for it does often.
  void follow_ramp() {
    const double reach =
        mixer_.ramp ? alicat_ramp_rate * (apparatus_.time() - ramped_at_) : alicat_full_scale_sccm * 2;
    ramped_at_ = apparatus_.time();
    if (setpoint_ == requested_) return;
    setpoint_ = std::clamp(requested_, setpoint_ - reach, setpoint_ + reach);
    drive_valve();
  }

  bool take_setpoint(std::string_view text, double scale = 1) {
    const auto value = parse_number(text);
    if (!value || *value < 0 || *value * scale > 1.024 * alicat_full_scale_sccm) return false;
    if (!mixer_.analog_setpoint) requested_ = quantised(*value * scale, 0.01);
    follow_ramp();
    if (setpoint_ == 0) tare_ = 0;  // the automatic tare
    drive_valve();
    return true;
  }

  bool select_gas(std::string_view text) {
    const auto number = parse_number(text);
    if (!number || *number < 0 || *number >= alicat_gas_table.size()) return false;
    selected_ = static_cast<std::size_t>(*number);
    drive_valve();
    return true;
  }

  std::optional<std::string> obey_integer_setpoint(std::string_view body) {
    if (body.empty() || body.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
    return take_setpoint(body, alicat_full_scale_sccm / 64000) ? frame() : alicat_refusal;
  }

  /// The commands of every firmware, each answered by a frame.
  std::string obey(std::string_view body) {
    bool accepted = true;
    if (body == "hc" || body == "hp") {
      accepted = mixer_.firmware != Firmware::gp;
      if (accepted) apparatus_.demand_flow(supply_, body == "hc" ? 0 : supply().flow);
      held_ = accepted;
    } else if (body == "c") {
      held_ = false;
      drive_valve();
    } else if (body == "v") {
      tare_ = indicated_sccm();
    } else if (body == "t") {
      total_origin_ = supply().passed;
    } else if (body == "l" || body == "u" || (!recent() && body.starts_with('l'))) {
      mixer_.locked = body != "u";  // old firmware takes LS and LSS for L
    } else if (body.starts_with('s')) {
      accepted = take_setpoint(body.substr(1));
    } else {
      accepted = body.starts_with('g') && select_gas(body.substr(1));
    }
    return accepted ? frame() : alicat_refusal;
  }

  std::optional<std::string> obey_recent(std::string_view body) {
    const auto words = split_words(body);
    if (!recent() || words.empty() || words.size() > 2) return std::nullopt;
    const bool query = words.size() == 1;
    if (words[0] == "lss") {
      if (!query) mixer_.analog_setpoint = words[1] == "a";
      return fmt::format("{} {}\r", letter_, mixer_.analog_setpoint ? 'A' : 'S');
    }
    if (words[0] == "ls") {
      if (!query && !take_setpoint(words[1])) return alicat_refusal;
      return fmt::format("{} {:+07.2f} {:+07.2f} 12 SCCM\r", letter_, setpoint_, requested_);
    }
    if (words[0] == "gs") {
      if (!query && !select_gas(words[1])) return alicat_refusal;
      const std::size_t number = selected_.value_or(8);
      return fmt::format("{0} {1} {2} {2}\r", letter_, number, alicat_gas_table[number]);
    }
    if (body == "fpf 5") return fmt::format("{} {:+07.2f} 12 SCCM\r", letter_, alicat_full_scale_sccm);
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::string> describe(std::string_view body) const {
    const bool gp = mixer_.firmware == Firmware::gp;
    if (body == "ve") return gp ? "" : fmt::format("{}   {} SIMULATED\r", letter_, version());
    if (body == "r122" && !gp) return fmt::format("{}   122 = 37\r", letter_);  // it controls mass flow
    if (body == "??m*") return gp ? gp_manufacturing_table() : manufacturing_table();
    if (body == "??d*") return recent() ? column_table() : old_column_table();
    if (body != "??g*") return std::nullopt;
    std::string text;
    for (std::size_t number = 0; number < alicat_gas_table.size(); ++number) {
      text += fmt::format("{} G{:02} {:>8}\r", letter_, number, alicat_gas_table[number]);
    }
    return text;
  }

  [[nodiscard]] std::string_view version() const { return recent() ? "10v20.0-R24" : "5v12.0-R22"; }

  [[nodiscard]] std::string manufacturing_table() const {
    return fmt::format(
        "{0}  M00 SIMULATED by knudsen\r{0}  M01 SIMULATED\r{0}  M02 Ph 0\r{0}  M03 Fax 0\r"
        "{0}  M04 Model Number MCV-100SCCM-D\r{0}  M05 Serial Number SIMULATED-{1}\r"
        "{0}  M06 Date Manufactured 01/01/2025\r{0}  M07 Date Calibrated   01/01/2025\r"
        "{0}  M08 Calibrated By     SIM\r{0}  M09 Software Revision {2}\r",
        letter_, supply_ + 1, version());
  }

  [[nodiscard]] std::string gp_manufacturing_table() const {
    return fmt::format(
        "{0}  M0 \bSIMULATED by knudsen\b\r{0}  M1 \b\b\r{0}  M2 \bPh 0\b\r{0}  M3 \bFax 0\b\r"
        "{0}  M4 \bMdl MCV-100SCCM-D\b\r{0}  M5 \bSerial No. SIMULATED-{1}\b\r{0}  M6 \bDate Mfg. "
        "01/01/2012\b\r"
        "{0}  M7 \bCalibrated By SIM\b\r{0}  M8 \bSoftware GP07R100\b\r",
        letter_, supply_ + 1);
  }

  [[nodiscard]] std::string column_table() const {
    std::string text = fmt::format(
        "{} D00 ID_ NAME______________________ TYPE_______ WIDTH NOTES___________________\r", letter_);
    int row = 0;
    const auto add = [&](int id, std::string_view name, std::string_view type, std::string_view rest) {
      text += fmt::format("{} D{:02} {:03} {:<26} {:<11} {}\r", letter_, ++row, id, name, type, rest);
    };
    add(700, "Unit ID", "string", "    1");
    add(2, "Abs Press", "s decimal", "  7/2 010 02 PSIA");
    add(3, "Flow Temp", "s decimal", "  7/2 002 02 `C");
    add(4, "Volu Flow", "s decimal", "  7/2 012 02 CCM");
    add(5, "Mass Flow", "s decimal", "  7/2 012 02 SCCM");
    add(37, "Mass Flow Setpt", "s decimal", "  7/2 012 02 SCCM");
    if (mixer_.totalizer) add(9, "Mass Total", "s decimal", "  7/1 006 01 Scm3");
    add(703, "Gas", "string", "    6");
    for (const char* flag : {"MOV", "HLD", "LCK"})
      add(702, "*Status", "string", fmt::format("    3 {}", flag));
    return text;
  }

  [[nodiscard]] std::string old_column_table() const {
    std::string text = fmt::format("{}  D00 NAME_______ TYPE_____ MinVal_  MaxVal_  UNITS__\r", letter_);
    int row = 0;
    const auto add = [&](std::string_view name, std::string_view type, std::string_view rest) {
      const std::string_view pad = mixer_.firmware == Firmware::gp ? "\b" : "";
      text += fmt::format("{}  D{:02} {}{:<11} {:<9} {}{}\r", letter_, ++row, pad, name, type, rest, pad);
    };
    add("Unit ID", "char", "      A        Z       na");
    add("Pressure", "signed", "+000.00  +160.00     PSIA");
    add("Temperature", "signed", "-010.00  +050.00        C");
    add("Volumetric", "signed", "+000.00  +100.00      CCM");
    add("Mass", "signed", "+000.00  +100.00     SCCM");
    add("SetPoint", "unsigned", " 000.00   100.00     SCCM");
    if (mixer_.totalizer) add("Totalizer", "signed", "+0000.0  +9999.9      SCC");
    add("Gas", "string", "    Air      SF6       na");
    return text;
  }

  Apparatus& apparatus_;
  std::size_t supply_;
  SimulatedMixer mixer_;
  char letter_;
  std::optional<std::size_t> selected_;  // none for a gas that the table lacks
  double setpoint_ = 0;                  // sccm
  double requested_ = 0;                 // sccm
  double ramped_at_ = 0;
  double tare_ = 0;  // sccm
  double total_origin_ = 0;
  bool held_ = false;
};

}  // namespace

char alicat_unit_letter(std::size_t supply) { return static_cast<char>('A' + supply); }

std::unique_ptr<Device> make_alicat(Apparatus& apparatus, std::size_t supply, const SimulatedMixer& mixer) {
  return std::make_unique<AlicatDevice>(apparatus, supply, mixer);
}

}  // namespace knudsen::sim

// Pfeiffer's TPG 26x and 36x gauge controllers, and Inficon's VGC, read only.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

Protocol tpg_protocol() {
  return {.timeout = 1,
          .send_terminator = "\r\n",
          .reply_terminator = "\n",
          .needs_enquiry = true,
          .silence_hint = "the cable, and that it is set to the mnemonics protocol"};
}

int tpg_channel(const Input& input) { return input_number(input, 1, 6, 1); }

std::optional<int> parse_tpg_code(std::string_view text) {
  return text.size() == 1 ? parse_digits(text) : std::nullopt;
}

/// "0,+1.2300E-02", in the controller's unit. A number comes with a bad status too.
std::optional<Reading> parse_tpg_reading(std::string_view frame) {
  constexpr std::array<std::string_view, 8> problems = {
      "",         "under range",           "over range",   "a sensor fault", "the gauge switched off",
      "no gauge", "an unidentified gauge", "a gauge fault"};
  const auto fields = split(frame, ',');
  if (fields.size() != 2) return {};
  const auto status = parse_tpg_code(trim(fields[0]));
  const auto number = parse_decimal(trim(fields[1]));
  if (!status || !number || number->exponent_digits == 0) return {};
  if (*status == 0) return Reading{.value = number->value};
  return Reading{.problem =
                     fmt::format("the controller reports {} (status {})",
                                 problems.at(static_cast<std::size_t>(std::min(*status, 7))), *status)};
}

/// Capacitance and piezo gauges feel the force on a diaphragm. All others depend on the gas.
bool is_diaphragm_gauge(std::string_view type) {
  const std::string family = lowercase(type.substr(0, 3));
  return family == "cmr" || family == "acr" || family == "apr" || family == "cdg";
}

bool is_tpg_gauge_list(std::string_view frame) { return is_ascii_letter(frame.front()); }

class PfeifferTpg final : public Instrument {
 public:
  PfeifferTpg(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), tpg_protocol()) {}

  /// The user sets it for a diaphragm gauge. Inficon's controllers number the ranges differently.
  std::optional<double> full_scale(const Input& input) override {
    connect();
    const std::string gauge = lowercase(gauge_on(input));
    if (!is_diaphragm_gauge(gauge) || gauge.starts_with("cdg")) return {};
    const auto code = link().try_ask("FSR", [&input](std::string_view frame) -> std::optional<int> {
      const auto codes = split(frame, ',');
      const auto place = static_cast<std::size_t>(tpg_channel(input) - 1);
      return place < codes.size() ? parse_digits(trim(codes[place])) : std::nullopt;
    });
    if (!code || *code > 5) return {};
    return std::pow(10.0, *code);  // 0.01 mbar to 1000 mbar
  }

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) tpg_channel(input);
  }

  std::string identify() override {
    const auto is_firmware = [](std::string_view frame) { return !parse_tpg_reading(frame); };
    return "TPG or VGC gauge controller, firmware " + link().ask_name("PNR", is_firmware);
  }

  void set_up() override {
    gauges_ = link().ask_name("TID", is_tpg_gauge_list);
    for (const Input& input : settings().inputs) {
      const std::string gauge = gauge_on(input);
      const bool is_none = gauge.empty() || lowercase(gauge).starts_with("no");
      if (is_none || is_diaphragm_gauge(gauge) || !doubted_.insert(gauge).second) continue;
      link().report(
          "doubt", fmt::format("the gauge on input {} is a {}, whose reading depends on the gas, so α may be "
                               "wrong by a large factor; use a capacitance manometer (CMR or CDG)",
                               tpg_channel(input), gauge));
    }
  }

  std::vector<Reading> read_inputs() override {
    const double unit = pressure_unit();
    std::vector<Reading> readings;
    bool all_good = true;
    for (const Input& input : settings().inputs) {
      Reading reading =
          link().ask(fmt::format("PR{}", tpg_channel(input)), parse_tpg_reading, {.confirm_layout = true});
      if (reading.value) *reading.value *= unit;
      all_good = all_good && reading.value;
      readings.push_back(std::move(reading));
    }
    if (all_good && !were_all_good_) set_up();  // Another gauge may have been plugged in.
    were_all_good_ = all_good;
    return readings;
  }

  std::vector<SafeStep> safe_steps() override { return {}; }

  /// In Pa. Asked each time, since anyone can change it on the front panel.
  double pressure_unit() {
    constexpr std::array<double, 5> units = {100, torr, 1, torr / 1000, 100};  // mbar, Torr, Pa, micron, hPa
    const auto code = static_cast<std::size_t>(link().ask("UNI", parse_tpg_code));
    if (code < units.size()) return units.at(code);
    throw link().fault(InstrumentFault::Kind::refused,
                       fmt::format("\"UNI\" gives unit code {}, which is volts or not known", code),
                       "set it to mbar, hPa, Torr or Pa on its front panel");
  }

  [[nodiscard]] std::string gauge_on(const Input& input) const {
    const auto types = split(gauges_, ',');
    const auto place = static_cast<std::size_t>(tpg_channel(input) - 1);
    return std::string(place < types.size() ? trim(types[place]) : "");
  }

  std::string gauges_;  // "CMR,noSEn"
  std::set<std::string> doubted_;
  bool were_all_good_ = true;
};

}  // namespace

std::unique_ptr<Instrument> make_pfeiffer_tpg(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<PfeifferTpg>(settings, std::move(context));
}

}  // namespace knudsen

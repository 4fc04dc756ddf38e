// Julabo circulators, read only. `input` is the NN of in_pv_NN: 0 is the bath.
#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/baths/bath_replies.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

enum class JulaboUnit { celsius, fahrenheit };

std::optional<JulaboUnit> stated_julabo_unit(const Options& options) {
  const auto choice = choice_option(options, "unit", {"degC", "degF", "°C", "°F"});
  if (!choice) return {};
  return static_cast<JulaboUnit>(*choice % 2);
}

std::optional<JulaboUnit> parse_julabo_unit(std::string_view frame) {
  const auto code = parse_decimal(frame);
  if (!code || (code->value != 0 && code->value != 1)) return {};
  return code->value == 0 ? JulaboUnit::celsius : JulaboUnit::fahrenheit;
}

Protocol julabo_protocol() {
  return {.serial = {.baud = 4800,
                     .data_bits = 7,
                     .parity = SerialSettings::Parity::even,
                     .handshake = SerialSettings::Handshake::rts_cts},
          .timeout = 1,
          .reply_terminator = "\n",
          .sends_xon_xoff = true,
          .pause_after_reply = 0.01,
          .marker_query = "status",
          .is_marker_reply = is_julabo_status,
          .explain_refusal = [](std::string_view frame) -> std::optional<std::string> {
            if (!is_julabo_status(frame) || !frame.starts_with('-')) return {};
            return "that is the bath's own fault message; see its display";
          },
          .silence_hint = "that parity and handshake are as in its menu"};
}

class Julabo final : public Instrument {
 public:
  Julabo(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), julabo_protocol()),
        stated_unit_(stated_julabo_unit(given.options)),
        capitals_(flag_option(given.options, "upper_case")) {}

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) input_number(input, 0, 99, 0);
  }

  std::string identify() override {
    // Manuals differ on the case of the commands, and a bath ignores what it does not understand.
    if (!capitals_) {
      link().set_marker_query("status");
      if (link().try_exchange("status", is_julabo_status, {.tries = 2})) capitals_ = false;
    }
    link().set_marker_query(spelt("STATUS"));
    const std::string status = link().exchange(spelt("STATUS"), is_julabo_status, {.free_text = true});
    capitals_ = capitals_.value_or(true);
    if (status.starts_with('-') && !status.starts_with("-08"))
      link().report("notice", "the bath reports " + status);
    const auto version = link().try_ask_name(
        spelt("VERSION"), [](std::string_view frame) { return is_ascii_letter(frame.front()); });
    return version ? "Julabo: " + *version : "Julabo";
  }

  void set_up() override {
    for (const Input& input : settings().inputs) {
      if (input_number(input, 0, 99, 0) != 1 || stated_unit_ || std::exchange(doubts_input_, true)) continue;
      link().report("doubt",
                    "input 1 is the heating power in % on most Julabos, whose external probe is input 2; "
                    R"(if it is a temperature on this one, say so with unit = "degC")");
    }
    // Models without the query have only °C.
    tells_unit_ = tells_unit_ || link().try_ask(spelt("IN_SP_06"), parse_julabo_unit, {.tries = 2});
  }

  std::vector<Reading> read_inputs() override {
    const bool in_fahrenheit = unit_of_readings() == JulaboUnit::fahrenheit;
    std::vector<Reading> readings;
    for (const Input& input : settings().inputs) {
      const std::string query = spelt(fmt::format("IN_PV_{:02}", input_number(input, 0, 99, 0)));
      Reading reading = link().ask(query, parse_bath_temperature, {.confirm_layout = true});
      if (reading.value && in_fahrenheit)
        reading.value = zero_celsius + (*reading.value - zero_celsius - 32) / 1.8;
      readings.push_back(std::move(reading));
    }
    return readings;
  }

  /// Asked each time, since anyone can change the unit on the front panel.
  JulaboUnit unit_of_readings() {
    if (!tells_unit_) return stated_unit_.value_or(JulaboUnit::celsius);
    if (link().ask(spelt("IN_SP_06"), parse_julabo_unit) == JulaboUnit::celsius) {
      unit_under_fahrenheit_.reset();
      if (stated_unit_ != JulaboUnit::fahrenheit) return JulaboUnit::celsius;
      throw link().fault(InstrumentFault::Kind::refused,
                         R"(it displays °C, but the rig file has unit = "degF")",
                         "take `unit` out of its table");
    }
    if (unit_under_fahrenheit_) return *unit_under_fahrenheit_;
    const auto found = unit_by_setpoint();
    const auto unit = found ? found : stated_unit_;
    if (unit && stated_unit_.value_or(*unit) == *unit) return unit_under_fahrenheit_.emplace(*unit);
    throw link().fault(InstrumentFault::Kind::refused,
                       found ? "it displays °F, and its set-point contradicts the rig file's `unit`"
                             : "it displays °F, and nothing shows whether its readings are in °F too",
                       R"(set it to °C, or give the unit of its readings as unit = "degF" or "degC")");
  }

  /// The set-point is known to follow the display. A bath that is near it shows the unit of its readings.
  std::optional<JulaboUnit> unit_by_setpoint() {
    constexpr double near = 9;  // °F
    const auto setpoint = link().try_ask(spelt("IN_SP_00"), parse_decimal, {.tries = 2});
    const auto bath = link().try_ask(spelt("IN_PV_00"), parse_decimal, {.tries = 2});
    if (!setpoint || !bath) return {};
    const bool fits_fahrenheit = std::abs(bath->value - setpoint->value) < near;
    const bool fits_celsius = std::abs(1.8 * bath->value + 32 - setpoint->value) < near;
    if (fits_fahrenheit == fits_celsius) return {};
    return fits_celsius ? JulaboUnit::celsius : JulaboUnit::fahrenheit;
  }

  std::vector<SafeStep> safe_steps() override { return {}; }

  [[nodiscard]] std::string spelt(std::string_view command) const {
    return capitals_.value_or(true) ? std::string(command) : lowercase(command);
  }

  std::optional<JulaboUnit> stated_unit_;
  std::optional<bool> capitals_;  // none until it has answered
  bool tells_unit_ = false;
  bool doubts_input_ = false;
  std::optional<JulaboUnit> unit_under_fahrenheit_;  // of its readings, while it displays °F
};

}  // namespace

std::unique_ptr<Instrument> make_julabo(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<Julabo>(settings, std::move(context));
}

}  // namespace knudsen

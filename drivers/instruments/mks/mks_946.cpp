// MKS 946 and 937B: six-channel gauge readouts. The 946 also runs flow controllers and a pressure loop.
#include <fmt/format.h>

#include <map>
#include <set>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/mks/mks_replies.hpp"
#include "drivers/instruments/setpoint.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

int mks946_address(const Options& options) {
  return integer_option(options, "address", 1, 253).value_or(253);
}

Protocol mks946_protocol(int address) {
  return {.send_terminator = ";FF",
          .reply_terminator = ";FF",
          .marker_query = fmt::format("@{:03}U?", address),
          .is_marker_reply =
              [address](std::string_view frame) {
                return mks946_pressure_unit(parse_mks946_ack(frame, address).value_or("")).has_value();
              },
          .explain_refusal = [address](std::string_view frame) { return explain_mks946_nak(frame, address); },
          .silence_hint = fmt::format("that its address is {}", address)};
}

/// 1 to 6, also by the names on the panel: A1, A2, B1, B2, C1, C2.
int mks946_channel(std::string_view id) {
  if (id.size() == 2 && id[0] >= 'A' && id[0] <= 'C' && (id[1] == '1' || id[1] == '2')) {
    return 2 * (id[0] - 'A') + (id[1] - '0');
  }
  return input_number({.id = std::string(id)}, 1, 6, 1);
}

std::optional<std::string> any_mks946_payload(std::string_view payload) { return std::string(payload); }

/// An ACK that does not repeat what was written.
bool is_bare_mks946_ack(std::string_view payload) {
  return payload.empty() || equal_ignoring_case(payload, "OK");
}

class Mks946 final : public Instrument, public FlowControl, public PressureControl {
 public:
  Mks946(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), mks946_protocol(mks946_address(given.options))),
        address_(mks946_address(given.options)),
        recipe_(integer_option(given.options, "recipe", 1, 8).value_or(1)),
        loop_(given.pressure_loop ? mks946_channel(*given.pressure_loop) : 0),
        has_outputs_(given.driver == "mks-946") {
    const bool allowed = flag_option(given.options, "allow_unconfirmed").value_or(false);
    if (loop_ != 0 && has_outputs_ && !allowed) {
      throw SettingError(
          "pressure_loop",
          fmt::format("it is unconfirmed that the 946 closes its valve when the pressure loop stops; "
                      "check that on yours, then set allow_unconfirmed = true in [instrument.{}]",
                      printable(given.name)));
    }
    for (const FlowUnit& unit : given.flow_units) {
      try {
        mks946_channel(unit.id);
      } catch (const SettingError& error) {
        throw SettingError("unit", replace_all(error.what(), "input is", "unit is"), unit.id);
      }
    }
  }

  FlowControl* flow_control() override { return has_outputs_ ? this : nullptr; }
  PressureControl* pressure_control() override { return has_outputs_ && loop_ != 0 ? this : nullptr; }

  FlowUnitInfo unit_info(std::string_view unit) override {
    return {fmt::format("{}, channel {}", identity(), mks946_channel(unit)), full_scale_of(unit)};
  }

  FlowReading read_flow(std::string_view unit) override {
    connect();
    const int channel = mks946_channel(unit);
    const Reading flow = ask(fmt::format("FR{}?", channel), parse_mks946_reading, {.confirm_layout = true});
    FlowReading reading{.flow = flow.value.value_or(0) * sccm, .problem = flow.problem};
    const std::string name = fmt::format("QSP{}", channel);
    if (const auto shown = read_back(name, parse_decimal, {.confirm_layout = true})) {
      reading.setpoint = shown->value * sccm;
    } else if (const auto taken = taken_.find(name); taken != taken_.end()) {
      reading.setpoint = taken->second * sccm;
    }
    return reading;
  }

  double set_flow(std::string_view unit, double flow) override {
    check_setpoint(*this, Dimension::flow, flow, full_scale_of(unit));
    connect();
    const int channel = mks946_channel(unit);
    if (flow == 0) set_word(fmt::format("QMD{}", channel), "CLOSE");
    const double shown = set_number(fmt::format("QSP{}", channel), flow / sccm);
    if (flow > 0) set_word(fmt::format("QMD{}", channel), "SETPOINT");
    return shown * sccm;
  }

  bool select_gas(std::string_view /*unit*/, const Species& /*gas*/) override { return false; }
  bool tare(std::string_view /*unit*/) override { return false; }

  double set_pressure(double pressure) override {
    check_setpoint(*this, Dimension::pressure, pressure, {});
    connect();
    set_word("PID", "OFF");  // It refuses changes while the loop runs.
    if (pressure == 0) return 0;
    const double unit = ask("U?", mks946_pressure_unit);
    write(fmt::format("RCP!{}", recipe_));
    const std::string gauge = fmt::format("{}{}", "ABC"[(loop_ - 1) / 2], 2 - loop_ % 2);
    if (const std::string ack = write("RPCH!" + gauge);
        !is_bare_mks946_ack(ack) && !equal_ignoring_case(ack, gauge))
      throw not_taken("RPCH!" + gauge, ack);
    const double shown = set_number("RPSP", pressure / unit);
    set_word("PID", "ON");
    return shown * unit;
  }

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) mks946_channel(input.id);
  }

  std::string identify() override {
    ask("U?", mks946_pressure_unit);
    const auto parse = [this](std::string_view frame) {
      const auto payload = parse_mks946_ack(frame, address_);
      return payload && !payload->empty() && !mks946_pressure_unit(*payload) ? payload : std::nullopt;
    };
    std::string name = fmt::format("MKS {} at address {}", has_outputs_ ? "946" : "937B", address_);
    const auto accept = [&parse](std::string_view frame) { return parse(frame).has_value(); };
    if (const auto frame = link().try_ask_name(addressed("SN?"), accept)) {
      name += fmt::format(", serial {}", parse(*frame).value_or(""));
    }
    return name;
  }

  std::vector<Reading> read_inputs() override {
    const double unit = ask("U?", mks946_pressure_unit);  // Anyone can change it on the front panel.
    std::vector<Reading> readings;
    for (const Input& input : settings().inputs) {
      Reading reading =
          ask(fmt::format("PR{}?", mks946_channel(input.id)), parse_mks946_reading, {.confirm_layout = true});
      if (reading.value) *reading.value *= unit;
      readings.push_back(std::move(reading));
    }
    return readings;
  }

  std::vector<SafeStep> safe_steps() override {
    std::vector<SafeStep> steps;
    if (loop_ != 0) steps.push_back({"stop the pressure loop", [this] { set_word("PID", "OFF"); }});
    for (const FlowUnit& unit : settings().flow_units) {
      const int channel = mks946_channel(unit.id);
      steps.push_back({fmt::format("close the valve on channel {}", channel),
                       [this, channel] { set_word(fmt::format("QMD{}", channel), "CLOSE"); }});
      steps.push_back({fmt::format("set channel {} to zero flow", channel),
                       [this, channel] { set_number(fmt::format("QSP{}", channel), 0); }});
    }
    return steps;
  }

  [[nodiscard]] std::optional<double> full_scale_of(std::string_view id) const {
    for (const FlowUnit& unit : settings().flow_units) {
      if (mks946_channel(unit.id) == mks946_channel(id)) return unit.full_scale;
    }
    throw InputError(fmt::format("{} has no unit {} in the rig file", description(), id));
  }

  [[nodiscard]] std::string addressed(std::string_view command) const {
    return fmt::format("@{:03}{}", address_, command);
  }

  template <class Value>
  std::optional<Value> value_in(std::string_view frame,
                                std::optional<Value> (*parse)(std::string_view)) const {
    auto payload = parse_mks946_ack(frame, address_);
    if (!payload) return {};
    // A reply about a recipe begins with its number. Another recipe's stays, and so passes for nothing.
    if (payload->starts_with(fmt::format("{}:", recipe_))) payload = trim(payload->substr(2));
    return parse(*payload);
  }

  template <class Value>
  Value ask(std::string_view command, std::optional<Value> (*parse)(std::string_view),
            const QueryOptions& how = {}) {
    return link().ask(
        addressed(command), [&](std::string_view frame) { return value_in(frame, parse); }, how);
  }

  /// Gives what its ACK holds.
  std::string write(const std::string& command) {
    return ask(command, any_mks946_payload, {.is_write = true});
  }

  /// None if it does not know the query. From one that has answered it before, NAK160 means a noisy line.
  template <class Value>
  std::optional<Value> read_back(const std::string& name, std::optional<Value> (*parse)(std::string_view),
                                 const QueryOptions& how = {}) {
    const auto accept = [&](std::string_view frame) {
      return value_in(frame, parse) ||
             (!readable_.contains(name) && is_mks946_unknown_command(frame, address_));
    };
    auto value = value_in(link().exchange(addressed(name + '?'), accept, how), parse);
    if (value) readable_.insert(name);
    return value;
  }

  double set_number(const std::string& name, double value) {
    const std::string digits = fmt::format("{:.2E}", value);
    const std::string command = fmt::format("{}!{}", name, digits);
    taken_.erase(name);
    const std::string ack = write(command);
    auto shown = read_back(name, parse_decimal);
    if (!shown) shown = parse_decimal(is_bare_mks946_ack(ack) ? digits : ack);
    if (!shown) throw not_taken(command, ack);
    if (!shows_setpoint(*shown, parse_number(digits).value_or(value), 0))
      throw not_taken(command, fmt::format("{}", shown->value));
    taken_[name] = shown->value;
    return shown->value;
  }

  void set_word(const std::string& name, std::string_view word) {
    const std::string command = fmt::format("{}!{}", name, word);
    std::string ack;
    try {
      ack = write(command);
    } catch (const InstrumentFault& fault) {
      // It may refuse a state that it is in already.
      if (fault.kind != InstrumentFault::Kind::refused) throw;
      if (equal_ignoring_case(read_back(name, any_mks946_payload).value_or(""), word)) return;
      throw;
    }
    if (is_bare_mks946_ack(ack)) ack = word;
    const std::string shown = read_back(name, any_mks946_payload).value_or(ack);
    if (!equal_ignoring_case(shown, word)) throw not_taken(command, shown);
  }

  [[nodiscard]] InstrumentFault not_taken(std::string_view command, std::string_view shown) const {
    return link().fault(InstrumentFault::Kind::refused,
                        fmt::format("\"{}\" reads back as {}", addressed(command), shown),
                        "check the channel's range, and that no loop or ratio control has taken it over");
  }

  int address_;
  int recipe_;
  int loop_;  // the channel of its gauge; 0 without one
  bool has_outputs_;
  std::set<std::string> readable_;       // the settings that it has read back
  std::map<std::string, double> taken_;  // the numbers that it has been set to
};

}  // namespace

std::unique_ptr<Instrument> make_mks_946(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<Mks946>(settings, std::move(context));
}

}  // namespace knudsen

// MKS PR4000B: a two-channel readout that also gives a pressure controller its set-point.
#include <fmt/format.h>

#include "drivers/instruments/mks/mks_replies.hpp"
#include "drivers/instruments/setpoint.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

std::string pr4000_prefix(const Options& options) {
  const auto address = integer_option(options, "address", 0, 99);
  return address ? fmt::format("@{:02}", *address) : "";
}

bool is_pr4000_identity(std::string_view frame) { return frame.size() > 3 && is_ascii_letter(frame.front()); }

Protocol pr4000_protocol(const Options& options) {
  return {.serial = {.data_bits = 7, .parity = SerialSettings::Parity::odd},
          .reply_terminator = "\r",
          .marker_query = pr4000_prefix(options) + "?ID",
          .is_marker_reply = is_pr4000_identity,
          .explain_refusal = explain_pr4000_error,
          .silence_hint = "that its parity is the rig file's and the cable is a null-modem one"};
}

int pr4000_channel(const std::string& id) { return input_number({.id = id}, 1, 2, 1); }

class MksPr4000b final : public Instrument, public PressureControl {
 public:
  MksPr4000b(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), pr4000_protocol(given.options)),
        prefix_(pr4000_prefix(given.options)),
        loop_(given.pressure_loop ? pr4000_channel(*given.pressure_loop) : 0) {}

  PressureControl* pressure_control() override { return loop_ != 0 ? this : nullptr; }

  double set_pressure(double pressure) override {
    connect();
    const Scale scale = scale_of(loop_);
    check_setpoint(*this, Dimension::pressure, pressure, scale.full_scale * scale.unit);
    go_remote();
    if (pressure == 0) set_valve("OFF");
    const double shown = write_setpoint(pressure / scale.unit, scale.full_scale);
    if (pressure > 0) set_valve("ON");
    return shown * scale.unit;
  }

  std::optional<double> full_scale(const Input& input) override {
    connect();
    const Scale scale = scale_of(pr4000_channel(input.id));
    return scale.full_scale * scale.unit;
  }

  bool zero(const Input& input) override {
    connect();
    go_remote();
    link().ask(fmt::format("{}AZ{}", prefix_, pr4000_channel(input.id)), parse_decimal, {.working_time = 2});
    return true;
  }

 private:
  struct Scale {
    double unit;  // Pa
    double full_scale;
  };

  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) pr4000_channel(input.id);
  }

  std::string identify() override { return link().ask_name(prefix_ + "?ID", is_pr4000_identity); }

  void set_up() override {
    if (remote_) go_remote();
  }

  std::vector<Reading> read_inputs() override {
    std::vector<Reading> readings;
    for (const Input& input : settings().inputs) readings.push_back(read_channel(pr4000_channel(input.id)));
    return readings;
  }

  std::vector<SafeStep> safe_steps() override {
    if (loop_ == 0) return {};
    return {{"take remote control", [this] { go_remote(); }},
            {fmt::format("close valve {}", loop_), [this] { set_valve("OFF"); }},
            {fmt::format("set channel {} to zero", loop_), [this] { write_setpoint(0, 0); }}};
  }

  /// Asked each time, since anyone can change the unit on the front panel.
  Scale scale_of(int channel) {
    const std::string query = fmt::format("{}?RG{}", prefix_, channel);
    const Pr4000Range range = link().ask(query, parse_pr4000_range, {.confirm_layout = true});
    if (const auto unit = pr4000_pressure_unit(range.unit_code)) return {*unit, range.full_scale};
    throw link().fault(
        InstrumentFault::Kind::refused, fmt::format("\"{}\" gives unit code {}", query, range.unit_code),
        fmt::format("set channel {} to Torr, mbar or Pa, with the head's full scale", channel));
  }

  Reading read_channel(int channel) {
    const Scale scale = scale_of(channel);
    const auto parse = [&scale](std::string_view frame) -> std::optional<Reading> {
      if (frame == "#E002") return Reading{.problem = "overload"};
      const auto number = parse_decimal(frame);
      if (!number || is_overload(number->value)) return {};
      return Reading{.value = number->value * scale.unit};
    };
    return link().ask(fmt::format("{}AV{}", prefix_, channel), parse, {.confirm_layout = true});
  }

  void write(const std::string& command) {
    link().exchange(prefix_ + command, [](std::string_view frame) { return frame.empty(); },
                    {.is_write = true});
  }

  void go_remote() {
    remote_ = true;
    link().set_closing_command(prefix_ + "RT,OFF", true);  // It wants strict turns.
    write("RT,ON");
  }

  double write_setpoint(double value, double full_scale) {
    const std::string command = fmt::format("SP{},{}", loop_, plain_decimal(value, 8));
    write(command);
    const Decimal shown = link().ask(fmt::format("{}?SP{}", prefix_, loop_), parse_decimal);
    if (!shows_setpoint(shown, value, full_scale)) throw not_taken(command, fmt::format("{}", shown.value));
    return shown.value;
  }

  void set_valve(std::string_view state) {
    const std::string command = fmt::format("VL{},{}", loop_, state);
    write(command);
    const std::string shown =
        link().exchange(fmt::format("{}?VL{}", prefix_, loop_),
                        [](std::string_view frame) { return frame == "ON" || frame == "OFF"; });
    if (shown != state) throw not_taken(command, shown);
  }

  [[nodiscard]] InstrumentFault not_taken(std::string_view command, std::string_view shown) const {
    return link().fault(InstrumentFault::Kind::refused,
                        fmt::format("\"{}\" reads back as {}", command, shown),
                        "set the channel's signal mode to independent, not external or slave");
  }

  std::string prefix_;
  int loop_;  // its channel; 0 without one
  bool remote_ = false;
};

}  // namespace

std::unique_ptr<Instrument> make_mks_pr4000b(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<MksPr4000b>(settings, std::move(context));
}

}  // namespace knudsen

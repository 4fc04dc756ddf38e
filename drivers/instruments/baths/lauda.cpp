// Lauda thermostats, read only. `input` is the NN of IN_PV_NN: 0 is the bath, and 10 the same to 1 mK.
#include <fmt/format.h>

#include "drivers/instruments/baths/bath_replies.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

Protocol lauda_protocol() {
  return {.timeout = 1,
          .send_terminator = "\r\n",
          .reply_terminator = "\n",
          .marker_query = "STATUS",
          .is_marker_reply = is_lauda_status,
          .explain_refusal = explain_lauda_error};
}

bool is_lauda_type(std::string_view frame) {
  return is_ascii_letter(frame.front()) && !explain_lauda_error(frame);
}

class Lauda final : public Instrument {
 public:
  Lauda(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), lauda_protocol()) {}

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) input_number(input, 0, 99, 0);
  }

  std::string identify() override {
    if (link().exchange("STATUS", is_lauda_status).starts_with('-')) {
      link().report("notice", "the bath reports a fault; see its display");
    }
    const auto type = link().try_ask_name("TYPE", is_lauda_type);
    return type ? "Lauda: " + *type : "Lauda";
  }

  std::vector<Reading> read_inputs() override {
    std::vector<Reading> readings;
    for (const Input& input : settings().inputs) {
      const std::string query = fmt::format("IN_PV_{:02}", input_number(input, 0, 99, 0));
      const auto is_temperature = [](std::string_view frame) {
        return parse_bath_temperature(frame).has_value();
      };
      std::string reply = link().exchange(query, is_temperature, {.confirm_layout = true});
      // A late status would look just the same.
      if (is_lauda_status(reply)) reply = link().exchange(query, is_temperature, {.confirm_layout = true});
      readings.push_back(parse_bath_temperature(reply).value_or(Reading{}));
    }
    return readings;
  }

  std::vector<SafeStep> safe_steps() override { return {}; }
};

}  // namespace

std::unique_ptr<Instrument> make_lauda(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<Lauda>(settings, std::move(context));
}

}  // namespace knudsen

// Julabo circulators, read only. `input` is the NN of in_pv_NN: 0 is the bath.
#include <fmt/core.h>

#include "base/text.hpp"
#include "drivers/instruments/baths/bath_replies.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {
namespace {

std::string julabo_spelling(const Options& options, std::string_view upper_case) {
  return flag_option(options, "upper_case").value_or(false) ? std::string(upper_case) : lowercase(upper_case);
}

Protocol julabo_protocol(const Options& options) {
  return {.serial = {.baud = 4800,
                     .data_bits = 7,
                     .parity = SerialSettings::Parity::even,
                     .handshake = SerialSettings::Handshake::rts_cts},
          .timeout = 1,
          .reply_terminator = "\n",
          .sends_xon_xoff = true,
          .pause_after_reply = 0.01,
          .marker_query = julabo_spelling(options, "STATUS"),
          .is_marker_reply = is_julabo_status,
          .explain_refusal = [](std::string_view frame) -> std::optional<std::string> {
            if (!is_julabo_status(frame) || !frame.starts_with('-')) return {};
            return "that is the bath's own fault message; see its display";
          },
          .silence_hint = "that parity and handshake are as in its menu; it may need upper_case = true"};
}

class Julabo final : public Instrument {
 public:
  Julabo(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), julabo_protocol(given.options)) {}

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) input_number(input, 0, 99, 0);
  }

  std::string identify() override {
    const std::string status = link().exchange(spelt("STATUS"), is_julabo_status);
    if (status.starts_with('-')) link().report("notice", "the bath reports " + status);
    const auto version = link().try_ask_name(
        spelt("VERSION"), [](std::string_view frame) { return is_ascii_letter(frame.front()); });
    return version ? "Julabo: " + *version : "Julabo";
  }

  std::vector<Reading> read_inputs() override {
    std::vector<Reading> readings;
    for (const Input& input : settings().inputs) {
      const std::string query = spelt(fmt::format("IN_PV_{:02}", input_number(input, 0, 99, 0)));
      readings.push_back(link().ask(query, parse_bath_temperature, {.confirm_layout = true}));
    }
    return readings;
  }

  std::vector<SafeStep> safe_steps() override { return {}; }

  [[nodiscard]] std::string spelt(std::string_view command) const {
    return julabo_spelling(settings().options, command);
  }
};

}  // namespace

std::unique_ptr<Instrument> make_julabo(const InstrumentSettings& settings, InstrumentContext context) {
  return std::make_unique<Julabo>(settings, std::move(context));
}

}  // namespace knudsen

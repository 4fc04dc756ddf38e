// Any instrument that answers one query with one line. A channel's `input` picks a field of that line.
#include <fmt/format.h>

#include "base/text.hpp"
#include "drivers/instruments/line/line_replies.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/link.hpp"
#include "model/instrument_specs.hpp"

namespace knudsen {
namespace {

constexpr int most_line_fields = 100;

std::string required_line_option(const Options& options, const std::string& key, std::string_view example) {
  auto text = text_option(options, key);
  if (!text || text->empty()) {
    throw SettingError(key, fmt::format(R"(the line driver needs `{0}`, such as {0} = "{1}")", key, example));
  }
  return std::move(*text);
}

Unit line_unit(const Options& options) {
  const std::string name = required_line_option(options, "unit", "Torr");
  if (const auto unit = find_reading_unit(name)) return unit->second;
  throw SettingError("unit",
                     fmt::format("unit is \"{}\"; expected one of pressure, temperature, voltage, current "
                                 "or resistance, such as Torr, degC or mV",
                                 printable(name)));
}

LineFormat line_format(const Options& options) {
  const std::string separator = text_option(options, "separator").value_or(" ");
  if (separator.size() != 1)
    throw SettingError("separator", R"(separator must be one character, such as ",")");
  return {.separator = separator == " " ? std::nullopt : std::optional(separator[0]),
          .fields = integer_option(options, "fields", 1, most_line_fields),
          .prefix = text_option(options, "prefix").value_or(""),
          .suffix = text_option(options, "suffix").value_or(""),
          .unit = line_unit(options)};
}

class LineInstrument final : public Instrument {
 public:
  LineInstrument(const InstrumentSettings& given, InstrumentContext context)
      : Instrument(given, std::move(context), {.silence_hint = "`query` and `send_terminator`"}),
        query_(required_line_option(given.options, "query", "p")),
        format_(line_format(given.options)),
        usual_field_(integer_option(given.options, "field", 1, last_field()).value_or(1)) {}

 private:
  void check_inputs(const std::vector<Input>& inputs) const override {
    for (const Input& input : inputs) input_number(input, 1, last_field(), usual_field_);
  }

  std::string identify() override {
    read_inputs();
    return "an instrument that answers " + quote_bytes(query_);
  }

  std::vector<Reading> read_inputs() override {
    std::vector<int> wanted;
    for (const Input& input : settings().inputs)
      wanted.push_back(input_number(input, 1, last_field(), usual_field_));
    const auto parse = [&](std::string_view frame) { return parse_line_reply(frame, format_, wanted); };
    return link().ask(query_, parse, {.confirm_layout = true});
  }

  std::vector<SafeStep> safe_steps() override { return {}; }

  [[nodiscard]] int last_field() const { return format_.fields.value_or(most_line_fields); }

  std::string query_;
  LineFormat format_;
  int usual_field_;
};

}  // namespace

std::unique_ptr<Instrument> make_line_instrument(const InstrumentSettings& settings,
                                                 InstrumentContext context) {
  return std::make_unique<LineInstrument>(settings, std::move(context));
}

}  // namespace knudsen

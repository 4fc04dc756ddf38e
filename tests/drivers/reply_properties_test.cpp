// Properties of every reply parser. Replies are written with printf, which shares nothing with them.
#include <rapidcheck.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <sstream>

#include "drivers/instruments/alicat/alicat_replies.hpp"
#include "drivers/instruments/baths/bath_replies.hpp"
#include "drivers/instruments/line/line_replies.hpp"
#include "drivers/instruments/mks/mks_replies.hpp"
#include "drivers/instruments/scpi/scpi_replies.hpp"
#include "drivers/trace.hpp"
#include "drivers/wire/framer.hpp"
#include "tests/support/catch.hpp"

namespace knudsen::test {
namespace {

template <class Property>
void check_reply_property(Property property) {
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{},
                                                rc::detail::TestParams{.seed = 1879, .maxSuccess = 300});
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.template is<rc::detail::SuccessResult>());
}

template <class... Values>
std::string printed(const char* format, Values... values) {
  std::array<char, 256> text{};
  std::snprintf(text.data(), text.size(), format, values...);
  return text.data();
}

int any_between(int least, int most) { return *rc::gen::resize(100, rc::gen::inRange(least, most + 1)); }
double any_hundredths(int most) { return any_between(-most, most) / 100.0; }
std::size_t any_index(std::size_t size) {
  return static_cast<std::size_t>(any_between(0, static_cast<int>(size) - 1));
}
bool nearly(double a, double b) { return std::abs(a - b) <= 1e-12 * std::abs(b); }

/// Pieces of real replies in any order reach deeper into the parsers than random bytes.
std::string any_jumble() {
  static const std::vector<std::string> pieces = {
      "A ",   "A",   " ",    "+",   "-",   ".",   "0",    "17",  "+014.62 ", "E",   "e-",   "E+37",
      "E999", "nan", "inf",  ",",   "He",  "LCK", "D05 ", "M04", "Mass ",    "10v", "SCCM", "VDC",
      "SECS", "\"",  "@253", "ACK", "NAK", "#E0", "ERR_", "--",  "\\x",      "\xff"};
  std::string text;
  for (int i = any_between(0, 12); i > 0; --i) text += pieces[any_index(pieces.size())];
  return text;
}

TEST_CASE("An Alicat frame gives back what was put in, and only under its own ID", "[properties]") {
  check_reply_property([] {
    const char id = static_cast<char>(any_between('A', 'Z'));
    std::string line(1, id);
    std::vector<double> numbers(static_cast<std::size_t>(any_between(5, 7)));
    for (double& number : numbers) {
      number = any_hundredths(99999);
      line += printed(any_between(0, 1) == 0 ? " %+07.2f" : "   %06.2f", number);
    }
    const std::size_t before_gas = line.size();
    const std::size_t flags = any_index(3);
    line += std::string("     CO2 HLD LCK").substr(0, 8 + 4 * flags);

    const AlicatFrame frame = parse_alicat_frame(line, id).value_or(AlicatFrame{});
    RC_ASSERT(frame.numbers.size() == numbers.size());
    for (std::size_t i = 0; i < numbers.size(); ++i) RC_ASSERT(frame.numbers[i].value == numbers[i]);
    RC_ASSERT(frame.gas == "CO2");
    RC_ASSERT(frame.flags.size() == flags);
    RC_ASSERT(!parse_alicat_frame(line, id == 'A' ? 'B' : 'A'));
    RC_ASSERT(!parse_alicat_frame(line.substr(0, any_index(before_gas)), id));
    RC_ASSERT(!parse_alicat_frame(line.substr(0, 1 + any_index(line.size())) + line, id));
    RC_ASSERT(is_alicat_stream(line.substr(2)) && !is_alicat_stream(line));
  });
}

TEST_CASE("An Alicat's account of itself is read as given", "[properties]") {
  check_reply_property([] {
    const int size = any_between(1, 999);
    const auto scale = parse_alicat_full_scale(printed("A %+07.2f 7 SLPM", size * 1.0), 'A');
    RC_ASSERT(nearly(scale.value_or(AlicatFullScale{}).flow, size * 1.68875));
    const std::string version = printed("%dv%02d.0-R22", any_between(1, 10), any_between(0, 99));
    RC_ASSERT(parse_alicat_firmware("A   " + version + " Jan  9 2025", 'A').value_or("") == version);

    std::vector<AlicatRow> rows;
    const int others = any_between(0, 6);
    for (int i = 0; i < others + 2; ++i) {
      const char* name =
          i < others ? "Abs Press PSIA" : (i == others ? "Mass Flow SCCM" : "Mass Flow Setpt SCCM");
      rows.push_back(parse_alicat_row(printed("A D%02d %s", i + 2, name), 'A', 'D').value_or(AlicatRow{}));
    }
    RC_ASSERT(parse_alicat_columns(rows).value_or(AlicatColumns{99}).mass_flow ==
              static_cast<std::size_t>(others));
    rows.erase(rows.begin() + any_between(0, others + 1));
    RC_ASSERT(!parse_alicat_columns(rows));
  });
}

TEST_CASE("A SCPI reading is read exactly, and no part of one is read at all", "[properties]") {
  check_reply_property([] {
    const double value = any_hundredths(99999) * std::pow(10.0, any_between(-9, 9));
    const std::string text = printed("%+.8E", value);
    const auto values =
        parse_scpi_readings(text + "VDC,+1.500SECS," + text, true).value_or(std::vector<ScpiValue>{});
    RC_ASSERT(values.size() == 2U);
    RC_ASSERT(nearly(values[0].value, value) && nearly(values[1].value, value));
    RC_ASSERT(!parse_scpi_readings(text.substr(0, any_index(text.size())), true));
    RC_ASSERT(!parse_scpi_readings(text.substr(1 + any_index(text.size())), true));
    RC_ASSERT(!parse_scpi_error(text + ',' + text) && !is_scpi_identity(text + ",1,2,3"));

    const int code = any_between(-999, 999);
    const std::string error = printed("%+d,\"Some, error\"", code);
    RC_ASSERT(parse_scpi_error(error).value_or(1000) == code);
    RC_ASSERT(!parse_scpi_readings(error, false));
  });
}

TEST_CASE("MKS replies are read as given, and only from their own address", "[properties]") {
  check_reply_property([] {
    const int address = any_between(1, 253);
    const double value = any_hundredths(999) * std::pow(10.0, any_between(-9, 3));
    const std::string frame =
        printed(any_between(0, 1) == 0 ? "@%03dACK%.3E" : "%03dACK%.2e", address, value);
    const auto reading = parse_mks946_reading(parse_mks946_ack(frame, address).value_or(""));
    RC_ASSERT(nearly(reading.value_or(Reading{}).value.value_or(NAN), value));
    RC_ASSERT(!parse_mks946_ack(frame, address % 253 + 1) && !explain_mks946_nak(frame, address));
    RC_ASSERT(!parse_mks946_ack(frame.substr(0, 1 + any_index(frame.size())) + '@' + frame, address));

    const int code = any_between(0, 20);
    const double full_scale = any_between(1, 99999) / 100.0;
    const auto range = parse_pr4000_range(printed("%.2f,%d", full_scale, code)).value_or(Pr4000Range{});
    RC_ASSERT(range.full_scale == full_scale && range.unit_code == code);
    RC_ASSERT(explain_pr4000_error(printed("#E%03d", code)).has_value());
  });
}

TEST_CASE("A bath's temperature and its status are never confused", "[properties]") {
  check_reply_property([] {
    const double celsius = any_hundredths(20000);
    const std::string text = printed(any_between(0, 1) == 0 ? "%.2f" : "%06.2f", celsius);
    RC_ASSERT(nearly(parse_bath_temperature(text).value_or(Reading{}).value.value_or(NAN), celsius + 273.15));
    RC_ASSERT(!is_julabo_status(text) && is_lauda_status(text) == (celsius == 0 || celsius == -1) &&
              !explain_lauda_error(text));
    const std::string status = printed("%03d LOW LEVEL ALARM", any_between(-40, 3));
    RC_ASSERT(is_julabo_status(status) &&
              !parse_bath_temperature(status.substr(0, any_index(status.size()))));
  });
}

TEST_CASE("The line driver gives the field that was asked for", "[properties]") {
  check_reply_property([] {
    std::vector<double> values(1 + any_index(6));
    std::string line;
    for (double& value : values) line += printed(" %g", value = any_hundredths(99999));
    const int count = static_cast<int>(values.size());
    const int field = any_between(1, count);
    const auto readings = parse_line_reply(line, {.fields = count, .unit = {2, 0}}, {field});
    RC_ASSERT(readings.value_or(std::vector<Reading>(1))[0].value.value_or(NAN) ==
              2 * values[static_cast<std::size_t>(field - 1)]);
    RC_ASSERT(!parse_line_reply(line, {.fields = count + 1}, {field}) &&
              !parse_line_reply(line, {}, {count + 1}));
  });
}

TEST_CASE("No jumble makes a parser throw, or give a number that is not finite", "[properties]") {
  check_reply_property([] {
    for (int i = 0; i < 10; ++i) {
      const std::string text = any_jumble();
      std::vector<double> found = {
          parse_decimal(text).value_or(Decimal{}).value,
          parse_alicat_full_scale(text, 'A').value_or(AlicatFullScale{}).flow,
          parse_pr4000_range(text).value_or(Pr4000Range{}).full_scale,
          parse_mks946_reading(text).value_or(Reading{}).value.value_or(0),
          parse_bath_temperature(text).value_or(Reading{}).value.value_or(0),
          parse_line_reply(text, {}, {1}).value_or(std::vector<Reading>(1))[0].value.value_or(0)};
      for (const Decimal& number : parse_alicat_frame(text, 'A').value_or(AlicatFrame{}).numbers)
        found.push_back(number.value);
      for (const ScpiValue& value : parse_scpi_readings(text, false).value_or(std::vector<ScpiValue>{}))
        found.push_back(value.value);
      for (const double value : found) RC_ASSERT(std::isfinite(value));
      parse_alicat_firmware(text, 'A');
      parse_alicat_columns({parse_alicat_row(text, 'A', 'D').value_or(AlicatRow{2, text})});
      parse_scpi_error(text);
      parse_mks946_ack(text, 253);
      is_julabo_status(text);
      unescape_bytes(text);
    }
  });
}

TEST_CASE("Frames do not depend on how the bytes were cut up on the way", "[properties]") {
  check_reply_property([] {
    const std::string end = std::array{"\r", "\r\n", ";FF"}.at(any_index(3));
    std::vector<std::string> sent(1 + any_index(5));
    std::string stream;
    for (std::string& text : sent) stream.append(text = printed("%+.3f", any_hundredths(9999))).append(end);
    Framer framer(end, false);
    std::vector<std::string> received;
    while (!stream.empty()) {
      const std::size_t piece = 1 + any_index(stream.size());
      framer.feed(stream.substr(0, piece));
      stream.erase(0, piece);
      while (const auto frame = framer.next()) received.push_back(frame->text);
    }
    RC_ASSERT(received == sent);
  });
}

}  // namespace
}  // namespace knudsen::test

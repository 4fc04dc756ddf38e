#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

/// "key: message"
std::string setting_error_of(InstrumentSettings settings) {
  settings.name = "device";
  if (settings.port.empty()) settings.port = "/dev/unused";
  try {
    make_instrument(settings);
  } catch (const SettingError& error) {
    return error.key + ": " + error.what();
  }
  return "accepted";
}

TEST_CASE("A bad setting is refused with its key and the cure, before any port is opened", "[registry]") {
  const std::vector<std::pair<InstrumentSettings, std::string>> cases = {
      {{.driver = "alicot"}, R"(driver: unknown driver "alicot"; did you mean "alicat"?)"},
      {{.driver = "scpi", .options = {{"nlpc", "1"}}},
       R"(nlpc: the scpi driver has no key "nlpc"; did you mean "nplc"?)"},
      {{.driver = "scpi", .options = {{"nplc", "0"}}}, "nplc: "},
      {{.driver = "scpi", .options = {{"baud", "9601"}}}, "baud: baud is 9601; expected a standard rate"},
      {{.driver = "scpi", .options = {{"parity", "mark"}}}, "expected one of none, even, odd"},
      {{.driver = "scpi", .options = {{"data_bits", "9"}}}, "data_bits: "},
      {{.driver = "scpi", .options = {{"timeout", "0"}}}, "timeout: "},
      {{.driver = "scpi", .options = {{"timeout", "1 Pa"}}}, "timeout: "},
      {{.driver = "scpi", .options = {{"send_terminator", "\\r"}}}, "double quotes"},
      {{.driver = "scpi", .port = "tcp://meter.invalid"}, "port: "},
      {{.driver = "scpi", .port = "tcp://meter.invalid:70000"}, "port: "},
      {{.driver = "scpi", .port = "gpib://5"}, "port: "},
      {{.driver = "scpi", .inputs = {{"101"}, {}}}, "on every one of its channels"},
      {{.driver = "scpi", .inputs = {{"101"}, {"101", Dimension::resistance}}}, "two different things"},
      {{.driver = "scpi", .inputs = {{.range = -1}}}, "range: "},
      {{.driver = "scpi", .options = {{"gpib", "22"}}},
       R"(gpib: name the adapter too: adapter = "prologix")"},
      {{.driver = "scpi", .options = {{"adapter", "prologix"}}}, "as in gpib = 22"},
      {{.driver = "scpi", .options = {{"adapter", "prologix"}, {"gpib", "31"}}}, "from 0 to 30"},
      {{.driver = "alicat", .options = {{"flow_unit", "Torr"}}}, "flow_unit: "},
      {{.driver = "alicat", .options = {{"flow_column", "2"}}}, "both flow_column and setpoint_column"},
      {{.driver = "julabo", .options = {{"unit", "K"}}}, "unit: "},
      {{.driver = "keysight-34970a", .inputs = {{}}}, "input is missing"},
      {{.driver = "keysight-34970a", .inputs = {{"101);*RST"}}}, "input: "},
      {{.driver = "keysight-34401a", .inputs = {{"101"}}}, "has no scanner"},
      {{.driver = "lauda", .inputs = {{"", Dimension::pressure}}}, "cannot measure a pressure"},
      {{.driver = "lauda", .flow_units = {{"A"}}}, "controls no flow"},
      {{.driver = "mks-937b", .pressure_loop = "1"}, "controls no pressure"},
      {{.driver = "mks-946", .flow_units = {{"7"}}}, R"(unit: unit is "7")"},
      {{.driver = "mks-pr4000b", .inputs = {{"3", Dimension::pressure}}}, "from 1 to 2"},
      {{.driver = "alicat", .flow_units = {{"AB"}}}, "a letter from A to Z"},
      {{.driver = "alicat", .flow_units = {{"A"}, {"a"}}}, "used twice"},
      {{.driver = "line", .options = {{"unit", "Torr"}}}, "query: "},
      {{.driver = "line", .options = {{"query", "p"}, {"unit", "furlong"}}}, "unit: "},
      {{.driver = "line", .options = {{"query", "p"}, {"unit", "Pa"}, {"fields", "2"}, {"field", "3"}}},
       "field: "},
  };
  for (const auto& [settings, expected] : cases)
    CHECK_THAT(setting_error_of(settings), ContainsSubstring(expected));
}

TEST_CASE("A network address may be a name or either kind of number", "[registry]") {
  const auto parsed = [](std::string_view url) { return parse_tcp_address(url).value_or(TcpAddress{}); };
  CHECK(parsed("tcp://meter.invalid:5025").host == "meter.invalid");
  CHECK(parsed("tcp://[::1]:1394").host == "::1");
  CHECK(parsed("tcp://[::1]:1394").port == 1394);
}

}  // namespace
}  // namespace knudsen::test

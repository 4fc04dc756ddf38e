#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

std::string three_times(const std::string& exchange) { return exchange + '\n' + exchange + '\n' + exchange; }

TEST_CASE("The line driver reads a PDR2000", "[line]") {
  const std::string reply =
      GENERATE(R"(10.50e-3 Off\r)", R"(10.50e-3 Off\n)", R"(10.50e-3 Off\r\n)", R"(p10.50e-3 Off\r)");
  Transcript readout({.driver = "line",
                      .options = {{"query", "p"}, {"send_terminator", ""}, {"unit", "Torr"}, {"fields", "2"}},
                      .inputs = {{"", Dimension::pressure}, {"2", Dimension::pressure}}},
                     three_times("> p\n< " + reply));
  const auto readings = readout->read();
  CHECK(value_of(readings.at(0)) == within(1.399885, 1e-6));
  CHECK(readings.at(1).problem == "the instrument shows Off");
}

TEST_CASE("The line driver takes a prefix, a suffix, a separator and a field", "[line]") {
  Transcript probe({.driver = "line",
                    .options = {{"query", "T?"},
                                {"prefix", "T="},
                                {"suffix", "C"},
                                {"separator", ","},
                                {"field", "2"},
                                {"unit", "degC"},
                                {"send_terminator", "\r\n"},
                                {"reply_terminator", "\x03"}},
                    .inputs = {{.dimension = Dimension::temperature}}},
                   three_times("> T?\\r\\n\n< X=1, 99.00C\\x03T=1, 25.03C\\x03"));
  CHECK(value_of(probe->read().at(0)) == within(298.18, 1e-9));
}

TEST_CASE("A decimal comma is not read as a shorter number", "[line]") {
  Transcript probe({.driver = "line",
                    .options = {{"query", "T"}, {"unit", "K"}},
                    .inputs = {{.dimension = Dimension::temperature}}},
                   three_times("> T\\r\n< 298,18\\r"));
  CHECK(fault_of([&] { probe->read(); }).kind == InstrumentFault::Kind::garbled);
}

}  // namespace
}  // namespace knudsen::test

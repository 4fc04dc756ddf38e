#include "tests/drivers/transcript.hpp"
#include "tests/support/paths.hpp"

namespace knudsen::test {
namespace {

constexpr std::string_view lauda_trace = R"(# knudsen trace
    0.0010 bath + "/dev/ttyUSB0, 9600 8N1"
    0.0011 bath > "STATUS\r\n"
    0.0012 mixer > "A\r"
    0.0200 bath < "\xff0\r\n"
    0.0201 bath # "skipped a byte"
    0.0202 bath > "TYPE\r\n"
    0.0400 bath < "ECO\r\n"
    0.0401 bath > "TYPE\r\n"
    0.0600 bath < "ECO\r\n"
)";

TEST_CASE("A trace is plain text that gives each instrument its own part", "[trace]") {
  const TempDir dir;
  const std::string path = dir.write("bug.trace", lauda_trace);
  const auto bath = make_instrument({.name = "bath", .driver = "lauda", .port = "replay://" + path});
  CHECK(bath->identity() == "Lauda: ECO");

  const auto other = make_instrument({.name = "bath", .driver = "julabo", .port = "replay://" + path});
  CHECK_THAT(fault_of([&] { other->connect(); }).symptom,
             ContainsSubstring(R"(line 3 of the trace has > "STATUS\r\n", but the driver sent "status\r")"));
  CHECK_THROWS_WITH(make_instrument({.name = "meter", .driver = "scpi", .port = "replay://" + path}),
                    ContainsSubstring(R"(has nothing for "meter")"));
}

TEST_CASE("A trace of the first release replays, although the drivers now ask more", "[trace]") {
  const TempDir dir;
  const std::string port = "replay://" + dir.write("old.trace", R"trace(# knudsen trace
    0.01 bath > "status\r"
    0.02 bath < "03 REMOTE START\r\n"
    0.03 bath > "version\r"
    0.04 bath < "JULABO VERSION 1.0\r\n"
    0.05 bath > "version\r"
    0.06 bath < "JULABO VERSION 1.0\r\n"
    0.07 bath > "in_pv_00\r"
    0.08 bath < "20.00\r\n"
    0.09 bath > "in_pv_00\r"
    0.10 bath < "20.00\r\n"
    0.01 meter > "*IDN?\n"
    0.02 meter < "KEITHLEY INSTRUMENTS INC.,MODEL 2000,"
    0.03 meter < "1234567,A08\n"
  )trace");
  const auto bath = make_instrument(
      {.name = "bath", .driver = "julabo", .port = port, .inputs = {{.dimension = Dimension::temperature}}});
  CHECK(value_of(bath->read().at(0)) == within(293.15, 1e-9));
  CHECK_THAT(fault_of([&] { bath->read(); }).symptom, ContainsSubstring("the trace has ended"));
  const auto meter = make_instrument({.name = "meter", .driver = "keithley-2000", .port = port});
  CHECK(meter->identity() == "KEITHLEY INSTRUMENTS INC.,MODEL 2000,1234567,A08");
}

TEST_CASE("A replay knows what was left unused", "[trace]") {
  Replay replay({{Trace::Mark::sent, "A\r", 1}, {Trace::Mark::received, "?\r", 2}});
  const auto port = replay.open();
  port->write("A\r", 1);
  CHECK_THAT(replay.discrepancy(), ContainsSubstring("line 2"));
  CHECK(port->read(1) == "?\r");
  CHECK(replay.discrepancy().empty());
}

TEST_CASE("Every byte survives a trace", "[trace]") {
  const TempDir dir;
  std::string bytes;
  for (int code = 0; code < 256; ++code) bytes += static_cast<char>(code);
  Trace(dir / "all.trace").record("meter", Trace::Mark::received, bytes);
  CHECK(read_trace(dir / "all.trace", "meter").at(0).bytes == bytes);
}

TEST_CASE("A damaged trace is refused by its line", "[trace]") {
  const TempDir dir;
  const std::string line = GENERATE(R"(0.1 bath > "STATUS)", R"(0.1 bath ? "x")", R"(bath > "x")",
                                    R"(0.1 bath > "\x4")", R"(0.1 bath > "\q")", R"(0.1 bath > ")");
  CHECK_THROWS_WITH(read_trace(dir.write("bad.trace", "\n" + line), "bath"),
                    ContainsSubstring("bad.trace, line 2"));
}

TEST_CASE("A trace replaces an older trace, but no other file", "[trace]") {
  const TempDir dir;
  CHECK_NOTHROW(Trace(dir.write("old.trace", lauda_trace)));
  CHECK_THROWS_AS(Trace(dir.write("rig.toml", "[chamber]\n")), InputError);
  CHECK(slurp(dir / "rig.toml") == "[chamber]\n");
  CHECK_THROWS_WITH(Trace(dir / "absent/new.trace"), ContainsSubstring("No such file or directory"));
}

}  // namespace
}  // namespace knudsen::test

#include "base/units.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("quantities come out in SI", "[units]") {
  const auto [text, dimension, si] = GENERATE(table<const char*, Dimension, double>({
      {"1.2", Dimension::pressure, 1.2},
      {"9 mTorr", Dimension::pressure, 1.199901},
      {"9mtorr", Dimension::pressure, 1.199901},
      {"1.2E-02 MBAR", Dimension::pressure, 1.2},
      {"12 µbar", Dimension::pressure, 1.2},
      {"5 mPa", Dimension::pressure, 5e-3},
      {"5 MPa", Dimension::pressure, 5e6},
      {"20 degC", Dimension::temperature, 293.15},
      {"\u221220\u00a0°C", Dimension::temperature, 253.15},
      {"68 °F", Dimension::temperature, 293.15},
      {"0.5 degC", Dimension::temperature_difference, 0.5},
      {"3 W·m⁻²", Dimension::heat_flux, 3},
      {"3 W/m^2", Dimension::heat_flux, 3},
      {"3 mW/cm²", Dimension::heat_flux, 30},
      {"107.79 Ω", Dimension::resistance, 107.79},
      {"0.15%", Dimension::ratio, 0.0015},
      {"1 sccm", Dimension::flow, 1.68875e-3},
      {"120 L/s", Dimension::pumping_speed, 0.12},
  }));
  CAPTURE(text);
  CHECK(parse_quantity(text, dimension) == within(si, 1e-6));
}

TEST_CASE("what is not a quantity is refused", "[units]") {
  const char* const text =
      GENERATE("", "nan", "inf", "1e999", "1.2.3", "1 K", "5 MPA", "0x10", "1 2", "--1", "1e308 bar");
  CAPTURE(text);
  CHECK_THROWS_AS(parse_quantity(text, Dimension::pressure), InputError);
}

TEST_CASE("mega is never taken for milli", "[units]") {
  CHECK_FALSE(find_unit("MW", Dimension::power));
  CHECK_FALSE(find_unit("MW/m2", Dimension::heat_flux));
}

TEST_CASE("a decimal comma gets its own advice", "[units]") {
  CHECK_THROWS_WITH(parse_quantity("1,2 Pa", Dimension::pressure), ContainsSubstring("decimal point"));
}

TEST_CASE("control characters are shown, not sent", "[text]") {
  CHECK(printable("a\x1b[2J\r\né") == "a\\x1B[2J\\r\\né");
  CHECK(printable("\u0080\u009b2J\u009f\u00a0°Λ") == "\\x80\\x9B2J\\x9F\u00a0°Λ");
}

TEST_CASE("the nearest name is found", "[text]") {
  CHECK(nearest_name("raduis", {"area", "radius", "port"}) == "radius");
}

}  // namespace
}  // namespace knudsen

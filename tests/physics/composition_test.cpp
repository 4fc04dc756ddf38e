#include "physics/gas/composition.hpp"

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("a gas may be written in several ways", "[composition]") {
  CHECK(format_composition(parse_composition("HE")) == "He");
  CHECK(format_composition(parse_composition("ar=75%, he = 25 %")) == "He=0.25,Ar=0.75");
  CHECK(format_composition(parse_composition("He=1,Ar=0")) == "He");
  CHECK(parse_composition("He=0.333,Ne=0.333,Ar=0.333")[0].fraction == Approx(1.0 / 3));
}

TEST_CASE("compositions are the same if their species are, and their fractions are close", "[composition]") {
  const Composition gas = parse_composition("He=0.5,Ar=0.5");
  CHECK(same_composition(gas, parse_composition("Ar=0.509,He=0.491"), 0.01));
  CHECK_FALSE(same_composition(gas, parse_composition("He=0.511,Ar=0.489"), 0.01));
  CHECK_FALSE(same_composition(gas, parse_composition("He=0.5,Ne=0.5"), 0.01));
}

TEST_CASE("an impossible gas is refused", "[composition]") {
  CHECK_THROWS_WITH(parse_composition("He=0.5,Ar=0.4"), ContainsSubstring("sum to 0.9"));
  CHECK_THROWS_WITH(parse_composition("He=0.5,he=0.5"), ContainsSubstring("twice"));
  CHECK_THROWS_WITH(parse_composition("He=1.5,Ar=-0.5"), ContainsSubstring("from 0 to 1"));
  CHECK_THROWS_WITH(parse_composition("Hx"), ContainsSubstring("Xe"));
}

TEST_CASE("a composition written in full reads back to the last bit", "[composition]") {
  const auto gas = normalised_composition(
      {{&species_named("He"), 1}, {&species_named("Ar"), 2}, {&species_named("Ne"), 4}});
  CHECK(parse_composition(format_composition(gas, 17)) == gas);
}

TEST_CASE("a decimal comma in a gas gets its own advice", "[composition]") {
  CHECK_THROWS_WITH(parse_composition("he=0,5"), ContainsSubstring("decimal point"));
  CHECK_THROWS_WITH(parse_composition("he=0,5;ar=0,5"), ContainsSubstring("decimal point"));
}

}  // namespace
}  // namespace knudsen

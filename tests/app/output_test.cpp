#include "app/output/output.hpp"

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("a value is rounded to its uncertainty", "[output]") {
  CHECK(plus_minus(0.284037, 0.000533) == "0.28404 ± 0.00053");
  CHECK(plus_minus(0.84974, 0.0996) == "0.85 ± 0.10");
  CHECK(plus_minus(12345.6, 234) == "12350 ± 230");
  CHECK(plus_minus(-0.0001, 0.2) == "0.00 ± 0.20");
}

}  // namespace
}  // namespace knudsen

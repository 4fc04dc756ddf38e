#include "analysis/refit/warning_order.hpp"

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("warnings come most serious first, and once each", "[warnings]") {
  std::vector<std::string> warnings{"few points: a",  "the zero moved",   "outlier: point 1",
                                    "the zero moved", "outlier: point 2", "alpha above 1: b"};
  tidy_warnings(warnings);
  CHECK(warnings == std::vector<std::string>{"alpha above 1: b", "outlier: point 1", "outlier: point 2",
                                             "the zero moved", "few points: a"});
}

TEST_CASE("one cause gives one warning, which names its symptoms", "[warnings]") {
  std::vector<std::string> warnings{"alpha above 1: a", "unsettled: b", "gas resistance: c", "swapped: d"};
  tidy_warnings(warnings);
  CHECK(warnings == std::vector<std::string>{
                        "swapped: d (also seen, perhaps for the same cause: gas resistance; alpha above 1)",
                        "unsettled: b"});
}

}  // namespace
}  // namespace knudsen

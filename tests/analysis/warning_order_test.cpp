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

TEST_CASE("runs share the line of a warning that they share", "[warnings]") {
  const auto fit = [](RunId run, std::int64_t campaign, std::vector<std::string> warnings) {
    return RunFit{.run = {.id = run, .campaign = campaign}, .warnings = std::move(warnings)};
  };
  const std::vector fits{
      fit(1, 1, {"outlier: a", "few points: b"}), fit(2, 1, {"pressure scale: 11.9", "few points: b"}),
      fit(3, 1, {"pressure scale: 12.0", "outlier: c"}), fit(4, 2, {"pressure scale: 90"})};
  CHECK(RunWarnings(fits).lines() ==
        std::vector<std::string>{"run 2: pressure scale: 11.9. Likewise run 3", "run 4: pressure scale: 90",
                                 "run 1: outlier: a", "run 3: outlier: c", "runs 1-2: few points: b"});
}

}  // namespace
}  // namespace knudsen

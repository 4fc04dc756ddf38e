// Each file in tests/data/import-cases has one trait of real lab tables. cases.tsv gives its flags, the α of
// each run (with the number of points after a slash), and the words of a message that will do where the file
// is ambiguous.
#include <regex>

#include "base/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

TEST_CASE("lab tables give the right α, or a refusal that names the doubt", "[import]") {
  const test::TempDir dir;
  const std::string folder = test::source_path("tests/data/import-cases/");
  const std::string cases = test::slurp(folder + "cases.tsv");
  const auto lines = split(cases, '\n');
  REQUIRE(lines.size() == 39);
  int refused = 0;
  for (std::size_t i = 1; i + 1 < lines.size(); ++i) {
    const auto fields = split(lines[i], '\t');
    std::vector<std::string> arguments{"fit", folder + std::string(fields.at(1)), "--json"};
    for (const std::string_view word : split_words(fields.at(2)))
      arguments.push_back((word.ends_with(".toml") ? folder : "") + std::string(word));
    const auto outcome = test::run_knudsen(dir, arguments);
    CAPTURE(fields[1], outcome.err);
    if (outcome.exit_code == 2 && !fields.at(4).empty()) {
      CHECK(std::regex_search(outcome.err, std::regex(std::string(fields[4]))));
      ++refused;
      continue;
    }
    const auto fits = outcome.json()["fits"];
    const auto expected = split_words(fields.at(3));
    REQUIRE(fits.size() == expected.size());
    for (std::size_t run = 0; run < expected.size(); ++run) {
      const auto parts = split(expected[run], '/');
      CHECK(fits[run]["alpha"].get<double>() == within(parse_number(parts[0]).value_or(0), 3e-3));
      if (parts.size() > 1) CHECK(fits[run]["points"].dump() == parts[1]);
    }
  }
  CHECK(refused == 2);  // formulas without results, and points that may set off thousands
}

TEST_CASE("a doubt about the file comes before the physics, and the preview accounts for the rest",
          "[import]") {
  const test::TempDir dir;
  const std::string file = dir.write(
      "a.csv", "Ramp 7\nn,p,q,q fit,note\n1,0.4,1.21,1.2,ok\n2,1.6,4.7,4.6,\n3,3.1,8.9,9,\n4,9.1,24.2,24,\n");
  const auto fit = test::run_knudsen(dir, {"fit", file, "--gas", "He", "--t-hot", "334", "--t-cold", "292"});
  CHECK_THAT(fit.err.substr(fit.err.find("warning: ")),
             Catch::Matchers::StartsWith("warning: " + file + ": columns without a unit"));
  const auto preview = test::run_knudsen(dir, {"import", file, "--preview", "--json"}).json();
  for (const auto& column : preview["columns"])
    CHECK(column["role"].is_null() != column["set_aside"].is_null());
  CHECK_THAT(preview["set_aside"][0].get<std::string>(), ContainsSubstring("line 1: text above the data"));
}

}  // namespace
}  // namespace knudsen

#include "app/output/output.hpp"

#include "app/output/figure.hpp"
#include "app/report/markup.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

TEST_CASE("a value is rounded to its uncertainty", "[output]") {
  CHECK(plus_minus(0.284037, 0.000533) == "0.28404 ± 0.00053");
  CHECK(plus_minus(0.84974, 0.0996) == "0.85 ± 0.10");
  CHECK(plus_minus(12345.6, 234) == "12350 ± 230");
  CHECK(plus_minus(-0.0001, 0.2) == "0.00 ± 0.20");
}

TEST_CASE("users' text stays text in HTML and LaTeX", "[report]") {
  CHECK(html_text("<b a='1'>&amp;\"") == "&lt;b a=&#39;1&#39;&gt;&amp;amp;&quot;");
  CHECK(latex_text("\\input{x} 5% a_b ^^5c") ==
        "\\textbackslash{}input\\{x\\} 5\\% a\\_b \\textasciicircum{}\\textasciicircum{}5c");
}

TEST_CASE("users' text stays text in a figure", "[figure]") {
  const test::TempDir dir;
  const std::string label = "=a_b' `touch ran` \" <i> @x\nsystem('touch ran') #";
  write_figure({.title = label,
                .panels = {{.curves = {{.label = label, .x = {0, 1}, .y = {1, 2}}}}},
                .categories = {label, "b"},
                .marks = {{0.5, label}}},
               dir / "it's `touch ran`");
  CHECK_FALSE(std::filesystem::exists(dir / "ran"));
  const std::string svg = test::slurp(dir / "it's `touch ran`.svg");
  CHECK_THAT(svg, ContainsSubstring("=a_b' `touch ran`"));
  CHECK_THAT(svg, !ContainsSubstring("<i>"));
  CHECK(test::slurp(dir / "it's `touch ran`.pdf").starts_with("%PDF"));
}

}  // namespace
}  // namespace knudsen

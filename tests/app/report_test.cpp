#include <fmt/format.h>

#include "app/output/figure.hpp"
#include "app/report/markup.hpp"
#include "app/report/table.hpp"
#include "app/report/wording.hpp"
#include "tests/support/latex.hpp"
#include "tests/tables/seeded_property.hpp"

namespace knudsen {
namespace {

std::string utf8_of(int code) {
  const auto tail = [&](int shift) { return static_cast<char>(0x80 | ((code >> shift) & 0x3F)); };
  if (code < 0x80) return {static_cast<char>(code)};
  if (code < 0x800) return {static_cast<char>(0xC0 | code >> 6), tail(0)};
  return {static_cast<char>(0xE0 | code >> 12), tail(6), tail(0)};
}

/// Of what means something to gnuplot, XML, LaTeX or our prose, of any characters, and of stray bytes.
std::string draw_a_name() {
  const std::vector<std::string> pieces{"''",
                                        "'",
                                        "\"",
                                        "]]>",
                                        "&#x",
                                        "&amp;",
                                        "<i>",
                                        "<!--",
                                        "`touch ran`",
                                        "\nsystem('touch ran')",
                                        "@data",
                                        "#",
                                        "\\",
                                        "\\\\",
                                        "\\U+41",
                                        "\\101",
                                        "$",
                                        "%",
                                        "{",
                                        "}",
                                        "^^5c",
                                        "_",
                                        "~",
                                        "\\par",
                                        "\\input{x}",
                                        "--",
                                        " ",
                                        "Al₂O₃",
                                        "金",
                                        "😀",
                                        "\xEF\xBF\xBF",
                                        "\xFF",
                                        "\xE2\x82",
                                        "WWWWWWWWWWWWWWWWWWW"};
  std::string name;
  for (int count = 1 + test::draw_below(10); count > 0; --count) {
    const int kind = test::draw_below(4);
    name += kind < 2 ? test::draw_one_of(pieces) : utf8_of(1 + test::draw_below(kind == 2 ? 0x17F : 0x2200));
  }
  return name;
}

TEST_CASE("prose has symbols, and users' text stays text in it", "[report]") {
  CHECK(html_prose("$T_{H} ln x_i$") ==
        "<span class=\"math\"><i>T</i><sub>H</sub> ln <i>x</i><sub><i>i</i></sub></span>");
  CHECK(latex_prose("$α/T_{H}$") == "${\\alpha}/T_\\mathrm{H}$");
  CHECK(html_prose(literal("<b a='1'>&amp;\" $x$ \\")) == "&lt;b a=&#39;1&#39;&gt;&amp;amp;&quot; $x$ \\");
  CHECK(latex_prose(literal("\\input{x} 5% a_b ^^5c")) ==
        "\\textbackslash{}input\\{x\\} 5\\% a\\_b \\^{}\\^{}5c");
  CHECK(latex_prose(literal("Al₂O₃ é 金")) == "Al$_2$O$_3$ é [U+91D1]");
}

TEST_CASE("a warning keeps its finding, and loses its advice on what to type", "[report]") {
  CHECK(message_prose(
            "runs 1-3: outlier: of N2=0.25,Ar=0.75, see T_H; use --robust (also seen, perhaps: a; b)") ==
        "runs 1–3: outlier: of 75\u00A0%\u00A0Ar in N₂, see $T_{H}$ (also seen, perhaps: a; b).");
}

TEST_CASE("any name can be set in a LaTeX table, and no table overflows", "[report]") {
  std::vector<ReportTable> tables;
  const auto add = [&](const std::string& name, TextTable rows) {
    tables.push_back({std::to_string(tables.size()), literal(name), std::move(rows), "", literal(name)});
  };
  test::check_table_property(100, [&] { add(draw_a_name(), {{"a"}, {"1"}}); });
  for (int first = 1; first < 0x400; first += 64) {
    std::string letters;
    for (int code = first; code < first + 64; ++code) letters += utf8_of(code);
    add(letters, {{"a"}, {"1"}});
  }
  const std::string mixture = gas_name(parse_composition("He=0.1234,CO2=0.2766,CH4=0.2,SF6=0.2,ethanol=0.2"));
  TextTable large{{"Gas"}};
  large.resize(41, {mixture});
  for (int column = 0; column < 7; ++column) {
    for (auto& row : large)
      row.push_back(&row == large.data() ? mixture : fmt::format("{:.{}f}", -12.3, 2 * column));
  }
  add("long and wide", large);
  const test::TempDir dir;
  dir.write("tables.tex", latex_tables(tables));
  CHECK_THAT(test::latex_faults(dir, "tables.tex"), Catch::Matchers::Equals(""));

  dir.write("wide.tex", "\\noindent\\rule{400pt}{1pt}");
  CHECK_THAT(test::latex_faults(dir, "wide.tex"), ContainsSubstring("Overfull"));
}

TEST_CASE("any name can be drawn in a figure, and stays text", "[figure]") {
  const test::TempDir dir;
  const std::string plain = "=2'' a_b `touch ran` \" \\n @x";
  std::vector<std::string> names{plain};
  test::check_table_property(100, [&] { names.push_back(draw_a_name()); });
  Figure upright{.title = plain, .panels = {{}}};
  Figure sideways{.panels = {{.curves = {{.x = {0, 1}, .y = {1, 2}}}}}};
  for (const std::string& name : names) {
    upright.panels[0].curves.push_back({.label = name, .x = {0, 1}, .y = {1, 2}});
    upright.marks.push_back({0.5, name});
    sideways.categories.push_back({name, name});
  }
  for (const auto& [stem, figure] : {std::pair("it''s `touch ran`", upright), std::pair("rows", sideways)}) {
    write_figure(figure, dir / stem);
    CHECK(test::slurp(dir / stem + ".pdf").starts_with("%PDF"));
    const auto parsed = run_subprocess(
        {"python3", "-c",
         "import sys, xml.etree.ElementTree as x; print(*x.parse(sys.argv[1]).getroot().itertext())",
         dir / stem + ".svg"},
        dir.path());
    CHECK_THAT(parsed.value().output, ContainsSubstring(plain));
  }
  CHECK_FALSE(std::filesystem::exists(dir / "ran"));
}

}  // namespace
}  // namespace knudsen

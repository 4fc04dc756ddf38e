#include "app/report/wording.hpp"
#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/latex.hpp"

namespace knudsen {
namespace {

/// The words of a fresh report, without its tags and pictures.
std::string report_words(const Lab& lab) {
  lab.json({"report", "--out=report"});
  const std::string html = test::slurp(lab.dir / "report/report.html");
  std::string words;
  bool in_tag = false;
  for (const char c : html.substr(html.find("<header>"))) {
    if (!in_tag && c != '<') words += c;
    in_tag = c == '<' || (in_tag && c != '>');
  }
  return replace_all(replace_all(words, "\u00A0", " "), "&#39;", "'");
}

TEST_CASE("The report leads with the total, accounts for every change, and its tables compile", "[report]") {
  const MeasuredStore store;
  store.json(Words{"import", "--surface=Pt", "--again"} + helium_set);
  store.json({"void", "4", "--reason=air leak"});
  store.json({"amend", "1-3", "--surface=2'' Al₂O₃ ]]> $5", "--u-area=2%", "--reason=drawing"});
  store.json({"exclude", "1", "30", "--reason=a door slammed"});
  const std::string words = report_words(store);

  // 2 % of helium's 0.284, a little more for the bend, and the scatter's 0.0005 in quadrature.
  const std::string first_page = words.substr(0, words.find("Contents"));
  for (const char* text :
       {"2'' Al₂O₃ ]]&gt; $5, 1/q model", "He0.28400.0058", "left out of the total: manometer span",
        "they lie below it", "Figure 1.", "Run 2: gas resistance:", "Yamaguchi"})
    CHECK_THAT(lowercase(first_page), ContainsSubstring(lowercase(text)));
  CHECK_THAT(first_page, !ContainsSubstring("0.00053"));
  for (const char* text :
       {"Runs 1–3: amended on", "Run 1: point 30, at 1.23 Pa", "a door slammed",
        "Run 4: void, and part of no result. Reason: “air leak”", "those of the reference rig"})
    CHECK_THAT(words, ContainsSubstring(text));
  for (const char* jargon : {"u_alpha", "u_total", "sherman", "He=", " --", "`", "T_H"})
    CHECK_THAT(words, !ContainsSubstring(jargon));

  CHECK_THAT(test::latex_faults(store.dir, "report/tables.tex"), Catch::Matchers::Equals(""));
  CHECK_THAT(test::slurp(store.dir / "report/tables.tex"),
             ContainsSubstring("\\label{tab:budget}") && ContainsSubstring("Yamaguchi"));
  CHECK_THAT(test::slurp(store.dir / "report/flux.csv"),
             Catch::Matchers::StartsWith("curve,x,y,u,label,x_quantity,x_unit,y_quantity,y_unit") &&
                 ContainsSubstring(",He,p,Pa,q,W/m²,"));
  CHECK_THAT(test::slurp(store.dir / "report/literature.svg"),
             ContainsSubstring("Raines 1939") && !ContainsSubstring("Al₂O₃"));
}

TEST_CASE("Real warnings keep their numbers in the report, and lose the program's jargon", "[report]") {
  const MeasuredStore store;
  std::vector<std::string> messages{store.json({"mix"}).at("verdict_text")};
  for (const Words& flags : {Words{"1"},
                             {"2"},
                             {"2", "--model=kinetic"},
                             {"1", "--model=free-molecular", "--weights=relative"},
                             {"1", "--t-hot=320"},
                             {"3", "--gas=SF6", "--t-hot=500"},
                             {"3", "--geometry=wire", "--r-hot=25um", "--r-cold=5mm", "--length=220mm"}}) {
    const auto fit = store.fit(flags);
    for (const std::string warning : fit.at("warnings")) messages.push_back(warning);
  }
  CHECK(messages.size() > 10);
  for (const std::string& message : messages) {
    const std::string prose = message_prose(message);
    CAPTURE(message, prose);
    for (const char* jargon : {"alpha", "sherman", "--", "`", "T_H", "u_total"})
      CHECK(prose.find(jargon) == std::string::npos);
    const auto words = split_words(message);
    for (std::size_t i = 1; i < words.size(); ++i) {
      const std::string_view number = words[i].substr(0, words[i].find_last_not_of(".,:;)") + 1);
      if (parse_number(number) && !words[i - 1].starts_with("--"))
        CHECK(prose.find(number) != std::string::npos);
    }
  }
}

TEST_CASE("A run or a file that is named twice is not its own repeat", "[report][fit]") {
  const Lab lab;
  lab.json(Words{"import"} + helium_set);
  lab.json({"report", "1", "1", "--out=report"});
  CHECK_THAT(test::slurp(lab.dir / "report/tables.tex"),
             ContainsSubstring("He & 0.28404 & 0.00053 & 340.0 & 1 "));

  const auto twice = lab.json(Words{"fit", helium_set[0]} + helium_set);
  CHECK(twice.at("fits").size() == 1);
  CHECK_THAT(twice.at("warnings").dump(), ContainsSubstring("the same as an earlier file"));
}

TEST_CASE("The report's methods are those that were used", "[report]") {
  struct Case {
    Words flags;
    std::vector<std::string> said;
    std::vector<std::string> unsaid;
  };
  const std::vector<Case> cases{
      {{"--geometry=wire", "--r-hot=25um", "--r-cold=5mm", "--length=220mm", "--transpiration=318K",
        "--weights=relative"},
       {"wire of radius RH = 0.025 mm and length ℓ = 220 mm", "L = RH ln(RC/RH)", "manometer at 318 K",
        "Takaishi", "in proportion to q"},
       {"sphere", "Mason"}},
      {{"--geometry=plates", "--gap=10mm", "--alpha-wall=same", "--model=free-molecular", "--p-max=0.5"},
       {"d = 10 mm apart", "αC = α.", "takes q = qFM", "Points above 0.5 Pa", "TH = 340.0 K",
        "equal weights"},
       {"Sherman", "Takaishi", "McCormack"}},
      {{"--geometry=flat", "--size=11.8x12x0.4mm", "--r-cold=49.5mm", "--model=kinetic", "--fit-resistance",
        "--robust"},
       {"flat plate of 11.8 × 12 × 0.4 mm", "McCormack, Phys. Fluids 16", "A factor m", "Huber"},
       {"Sherman", "reference rig"}}};
  const Lab lab;
  lab.json(Words{"import"} + helium_set);
  for (const Case& one : cases) {
    lab.fit(Words{"1"} + one.flags);
    const std::string words = report_words(lab);
    const std::size_t start = words.find("Apparatus");
    const std::string methods =
        words.substr(start, words.find("Results:", start) - start) + words.substr(words.rfind("References"));
    for (const std::string& text : one.said) CHECK_THAT(methods, ContainsSubstring(text));
    for (const std::string& text : one.unsaid) CHECK_THAT(methods, !ContainsSubstring(text));
  }
}

}  // namespace
}  // namespace knudsen

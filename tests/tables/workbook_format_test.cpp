#include <fmt/format.h>
#include <zip.h>

#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"
#include "tests/tables/table_fixture.hpp"

namespace knudsen {
namespace {

/// The least that makes a workbook: one cell, which holds 0.15 in the given number format.
std::string workbook_with_format(std::string_view code) {
  const std::vector<std::pair<std::string, std::string>> parts{
      {"xl/_rels/workbook.xml.rels", R"(<R><Relationship Id="a" Type="/worksheet" Target="a.xml"/>)"
                                     R"(<Relationship Id="s" Type="/styles" Target="s.xml"/></R>)"},
      {"xl/workbook.xml", R"(<workbook><sheets><sheet name="a" id="a"/></sheets></workbook>)"},
      {"xl/s.xml", fmt::format(R"(<s><numFmts><numFmt numFmtId="164" formatCode='{}'/></numFmts>)"
                               R"(<cellXfs><xf numFmtId="164"/></cellXfs></s>)",
                               code)},
      {"xl/a.xml", R"(<sheetData><row><c s="0"><v>0.15</v></c></row></sheetData>)"}};
  const test::TempDir dir;
  const std::string path = dir / "a.xlsx";
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE, nullptr);
  REQUIRE(archive != nullptr);
  for (const auto& [name, xml] : parts)
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
  REQUIRE(zip_close(archive) == 0);
  return test::slurp(path);
}

TEST_CASE("a unit in a workbook's number format stays with the number", "[tables]") {
  const auto [code, cell] = GENERATE(table<std::string, std::string>({{R"(0.00" mTorr")", "0.15 mTorr"},
                                                                      {R"(0.0E+00\ \P\a;\-0.0)", "0.15 Pa"},
                                                                      {R"(General\ "°C")", "0.15 °C"},
                                                                      {R"("No. "0.00_ )", "0.15"},
                                                                      {R"(0.0,"kPa")", "0.15"},
                                                                      {"0.0%", "15%"}}));
  CHECK(test::cells_in(test::table_of(workbook_with_format(code)), 0).at(0) == cell);
}

}  // namespace
}  // namespace knudsen

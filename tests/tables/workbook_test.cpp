#include <zip.h>

#include <map>

#include "tables/write/sheet.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"
#include "tests/tables/table_fixture.hpp"

namespace knudsen {
namespace {

std::string zipped(const std::map<std::string, std::string>& parts) {
  const test::TempDir dir;
  zip_t* archive = zip_open((dir / "book.xlsx").c_str(), ZIP_CREATE, nullptr);
  for (const auto& [name, xml] : parts)
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
  zip_close(archive);
  return test::slurp(dir / "book.xlsx");
}

/// With namespace prefixes, shared strings and styles, none of which the program's own writer uses.
std::string workbook_with_rows(const std::string& rows) {
  return zipped({{"xl/workbook.xml",
                  R"(<x:workbook><x:sheets><x:sheet name="Data" r:id="a"/></x:sheets></x:workbook>)"},
                 {"xl/_rels/workbook.xml.rels",
                  R"(<Relationships><Relationship Id="a" Type="r/worksheet" Target="/xl/one.xml"/>
                     <Relationship Id="b" Type="r/sharedStrings" Target="strings.xml"/>
                     <Relationship Id="c" Type="r/styles" Target="styles.xml"/></Relationships>)"},
                 {"xl/strings.xml",
                  "<sst><si><t>p</t><rPh><t>pi</t></rPh></si><si><r><t>q</t></r><r><t></t></r></si></sst>"},
                 {"xl/styles.xml",
                  R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; mbar&quot;"/></numFmts>
                     <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="9"/><xf numFmtId="164"/></cellXfs></styleSheet>)"},
                 {"xl/one.xml",
                  R"(<x:worksheet><x:sheetData><x:row r="1"/><x:row r="2"><x:c r="B2" t="s"><x:v>0</x:v></x:c>
                     <x:c r="C2" t="s"><x:v>1</x:v></x:c></x:row>)" +
                      rows + "</x:sheetData></x:worksheet>"}});
}

ExportSheet sheet_of_one_row(const std::string& name, const SheetRow& row) {
  return {name, {{"p"}, {"q"}, {"note"}}, [row](const SheetRowSink& write) { write(row); }};
}

TEST_CASE("a workbook's cells keep their rows, columns and meaning", "[tables][workbook]") {
  const Table table = test::table_of(workbook_with_rows(
      R"(<x:row r="5"><x:c r="B5" s="3"><x:v>1.234</x:v></x:c><x:c><x:f>B5*2</x:f><x:v>2.468</x:v></x:c>
         <x:c r="E5" s="1"><x:v>45352.5</x:v></x:c><x:c r="F5" s="2"><x:v>0.25</x:v></x:c></x:row>
         <x:row><x:c r="B6" t="e"><x:v>#DIV/0!</x:v></x:c><x:c><x:f>B6*2</x:f></x:c></x:row>)"));
  CHECK(table.name == "f.csv [Data]");
  CHECK(table.header_line == 2);
  CHECK(table.rows.at(0).line == 5);
  CHECK(test::names_in(table).at(1) == "p");
  CHECK(test::cells_in(table, 1) == std::vector<std::string>{"1.234 mbar", "#DIV/0!"});
  CHECK(test::cells_in(table, 2) == std::vector<std::string>{"2.468", "=B6*2"});
  CHECK(test::cells_in(table, 4).at(0) == "2024-03-01 12:00:00.000");
  CHECK(test::cells_in(table, 5).at(0) == "25%");
}

TEST_CASE("a sheet longer than one piece of the archive loses no row", "[tables][workbook]") {
  std::string rows;
  for (int i = 0; i < 6000; ++i)
    rows += "<x:row><x:c/><x:c><x:v>" + std::to_string(i) + "</x:v></x:c><x:c><x:v>0.5</x:v></x:c></x:row>";
  const auto numbers = test::numbers_in(test::table_of(workbook_with_rows(rows)), 1);
  CHECK(numbers.size() == 6000);
  CHECK(numbers.back() == 5999);
}

TEST_CASE("the sheet is chosen by the user unless only one holds data", "[tables][workbook]") {
  const ExportSheet readme{"Read me", {{"Ramps of May"}}, [](const SheetRowSink&) {}};
  CHECK(test::table_of(workbook_bytes({readme, sheet_of_one_row("Ar", {1.0, 2.0})})).name == "f.csv [Ar]");
  const std::string two =
      workbook_bytes({sheet_of_one_row("Ar", {1.0, 2.0}), sheet_of_one_row("He", {3.0, 4.0})});
  CHECK_THROWS_WITH(test::table_of(two), ContainsSubstring("--sheet") && ContainsSubstring("\"Ar\", \"He\""));
  CHECK(test::numbers_in(test::table_of(two, {.sheet = "he"}), 0).at(0) == 3);
  CHECK(test::numbers_in(test::table_of(two, {.sheet = "1"}), 0).at(0) == 1);
  CHECK_THROWS_WITH(test::table_of(two, {.sheet = "Xe"}), ContainsSubstring("no sheet \"Xe\""));
}

TEST_CASE("text that looks like a formula or markup is written as text", "[tables][workbook]") {
  const std::string note = GENERATE(as<std::string>(), "=1+1", "@SUM(A1)", "<r><t>x</t></r>", "a & b");
  CHECK(test::cells_in(test::table_of(workbook_bytes({sheet_of_one_row("points", {1.0, 2.0, note})})), 2)
            .at(0) == note);
}

TEST_CASE("a damaged or oversized workbook is refused", "[tables][workbook]") {
  std::string bytes = workbook_with_rows("");
  CHECK_THROWS_WITH(test::table_of(bytes.substr(0, bytes.size() / 2)),
                    ContainsSubstring("not a readable .xlsx"));
  CHECK_THROWS_WITH(test::table_of(zipped({{"content.xml", "<a/>"}})),
                    ContainsSubstring("not a readable .xlsx"));
  CHECK_THROWS_WITH(test::table_of(workbook_with_rows(R"(<x:row><x:c r="XFD3"><x:v>1</x:v></x:c></x:row>)")),
                    ContainsSubstring("limit"));
  // The top byte of the unpacked size stands 5 bytes before the name in a part's local header, 19 in the
  // directory.
  bytes[bytes.find("xl/one.xml") - 5] = bytes[bytes.rfind("xl/one.xml") - 19] = '\x40';
  CHECK_THROWS_WITH(test::table_of(bytes), ContainsSubstring("unpacks to more than 256 MiB"));
}

}  // namespace
}  // namespace knudsen

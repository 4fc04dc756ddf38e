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
std::string workbook_with_rows(const std::string& rows, const std::string& more = "") {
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
                     <fonts><font/><font><strike/></font></fonts>
                     <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="9"/><xf numFmtId="164"/><xf fontId="1"/></cellXfs></styleSheet>)"},
                 {"xl/one.xml",
                  R"(<x:worksheet><x:sheetData><x:row r="1"/><x:row r="2"><x:c r="B2" t="s"><x:v>0</x:v></x:c>
                     <x:c r="C2" t="s"><x:v>1</x:v></x:c></x:row>)" +
                      rows + "</x:sheetData>" + more + "</x:worksheet>"}});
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

/// The least that makes a workbook: one cell, which holds 0.15 in the given number format.
std::string workbook_with_format(const std::string& code) {
  return zipped(
      {{"xl/_rels/workbook.xml.rels", R"(<R><Relationship Id="a" Type="/worksheet" Target="a.xml"/>)"
                                      R"(<Relationship Id="s" Type="/styles" Target="s.xml"/></R>)"},
       {"xl/workbook.xml", R"(<workbook><sheets><sheet name="a" id="a"/></sheets></workbook>)"},
       {"xl/s.xml", R"(<s><numFmts><numFmt numFmtId="164" formatCode=')" + code +
                        R"('/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs></s>)"},
       {"xl/a.xml", R"(<sheetData><row><c s="0"><v>0.15</v></c></row></sheetData>)"}});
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

TEST_CASE("what a workbook hides, strikes out or merges is known", "[tables][workbook]") {
  const std::string bytes = workbook_with_rows(
      R"(<x:row><x:c r="B3"><x:v>1</x:v></x:c><x:c><x:v>2</x:v></x:c></x:row><x:row><x:c r="C4"><x:v>3</x:v></x:c></x:row>
         <x:row hidden="1"><x:c r="B5"><x:v>4</x:v></x:c><x:c><x:v>5</x:v></x:c></x:row>
         <x:row><x:c r="B6"><x:v>6</x:v></x:c><x:c s="4"><x:v>7</x:v></x:c></x:row>)",
      R"(<x:cols><x:col min="2" max="2" hidden="true"/></x:cols><x:mergeCells><x:mergeCell ref="B3:B4"/></x:mergeCells>)");
  const Table table = test::table_of(bytes);
  CHECK(test::numbers_in(table, 1) == std::vector<double>{1, 1, 6});
  CHECK(table.columns.at(1).hidden);
  CHECK(table.concealed.struck_cells.contains({6, 2}));
  CHECK_THAT(test::warnings_in(table),
             ContainsSubstring("line 5: skipped: hidden") && ContainsSubstring("line 6: skipped: the cells"));
  CHECK(test::table_of(bytes, {.read_hidden = false}).warnings.empty());
  CHECK(test::table_of(bytes, {.read_hidden = true}).rows.size() == 4);
}

std::string open_document(const std::string& tables) {
  return zipped(
      {{"mimetype", "application/vnd.oasis.opendocument.spreadsheet"},
       {"content.xml",
        R"(<o:d><s:style s:name="x"><s:text-properties s:text-line-through-style="solid"/></s:style>)" +
            tables + "</o:d>"}});
}

TEST_CASE("an .ods workbook's repeated, merged and hidden cells", "[tables][workbook]") {
  const Table table = test::table_of(open_document(R"(<t:table t:name="Notes"/><t:table t:name="Data">
      <t:table-header-rows><t:table-row><t:table-cell><x:p>p</x:p><o:annotation><x:p>old</x:p></o:annotation></t:table-cell>
        <t:table-cell><x:p><x:span>q</x:span></x:p></t:table-cell></t:table-row></t:table-header-rows>
      <t:table-row t:number-rows-repeated="2"><t:table-cell o:value="0.125" t:number-columns-repeated="2"><x:p>0,13</x:p></t:table-cell>
        <t:table-cell t:number-columns-repeated="16000"/></t:table-row>
      <t:table-row t:visibility="filter"><t:table-cell o:value="2" t:number-rows-spanned="2"/><t:table-cell o:value="3"/></t:table-row>
      <t:table-row><t:covered-table-cell/><t:table-cell o:value="4" t:style-name="x"/>
        <t:table-cell o:value-type="time" o:time-value="PT01H00M05S"/></t:table-row>
      <t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row></t:table>)"));
  CHECK(table.name == "f.csv [Data]");
  CHECK(test::names_in(table) == std::vector<std::string>{"p", "q", ""});
  CHECK(test::numbers_in(table, 0) == std::vector<double>{0.125, 0.125, 2});
  CHECK(is_value(test::cells_in(table, 2).back()));
  CHECK(table.concealed.struck_cells.contains({5, 1}));
}

TEST_CASE("sheets, keys and repeated cells are bounded", "[tables][workbook]") {
  std::string tables;
  std::string links;
  std::string arrays;
  std::string keys;
  for (int i = 0; i <= 4096; ++i) {
    tables += "<table/>";
    links += "<Relationship Type='/worksheet' Id='" + std::to_string(i) + "'/>";
    arrays += "\"" + std::to_string(i) + "\":[],";
    keys += "\"" + std::to_string(i) + "\":1,";
  }
  for (const std::string& bytes :
       {open_document(tables), zipped({{"xl/_rels/workbook.xml.rels", links}}), "{" + arrays + "\"a\":1}"})
    CHECK_THROWS_WITH(test::table_of(bytes), ContainsSubstring("more than 1000 sheets"));
  CHECK_THROWS_WITH(test::table_of("[{" + keys + "\"p\":1}]"), ContainsSubstring("more than 4096 keys"));
  CHECK_THROWS_WITH(test::table_of(open_document(R"(<table><table-row number-rows-repeated="1000000">
      <table-cell value="1" number-columns-repeated="4000"/></table-row></table>)")),
                    ContainsSubstring("limit"));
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

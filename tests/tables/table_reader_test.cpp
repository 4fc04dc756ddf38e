#include <fmt/format.h>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "tables/read/timestamp.hpp"
#include "tests/support/catch.hpp"
#include "tests/tables/table_fixture.hpp"

namespace knudsen {
namespace {

using test::names_in;
using test::numbers_in;
using test::table_of;
using test::warnings_in;
using Names = std::vector<std::string>;
using Numbers = std::vector<double>;

TEST_CASE("a table reads the same however it was saved", "[tables]") {
  const std::string text = GENERATE(
      as<std::string>(), "p,q\n0.5,1.25\n2,-3.5\n", "p,q\r\n0.5,1.25\r\n2,-3.5", "p,q\r0.5,1.25\r2,-3.5\r",
      "p,q\r\r\n0.5,1.25\r\r\n2,-3.5\r\r\n\x1A", "\xEF\xBB\xBFp,q\n0.5,1.25\n2,-3.5\n",
      "p;q\n0,5;1,25\n2;-3,5\n", "p\tq\n0,5\t1,25\n2\t-3,5\n", "p q\n0,5 1,25\n2 -3,5\n",
      "sep=;\np;q\n0.5;1.25\n2;-3.5\n", "\"p\",\"q\"\n\"0,5\",\"1,25\"\n\"2\",\"-3,5\"\n",
      "p , q ,\n 5.0E-01 , +1.25 ,\n 2. , \u22123.5 ,\n,,\n,,\n",
      "   p      q\n ---   ----\n 0.5   1.25\n 2.0  -3.50\n",
      "Argon, 3 May\n\nT_hot,340\np,q\n\n0.5,1.25\n\n2,-3.5\n",
      "# from the old rig\n# p q\n0.5 1.25\n2 -3.5\n", "#\tp\tq\n0.5\t1.25\n2\t-3.5\n",
      "% p,q\n0.5,1.25\n% 1,7\n2,-3.5\n", "p,q\n0.5,1.25\np,q\n2,-3.5\n",
      "p,q,\n0.5,1.25,\n2,-3.5,\n1.25,-1.1,mean\n",
      "p,q\n0.5,1.25\n2,-3.5\nMean,-1.1\nStd. dev.,3.4\n\nSaved by,user\n",
      "p,q,note\n0.5,1.25,\"\n2,-3.5,\"\n", "p,q,,T_hot,340\n0.5,1.25,,T_cold,293\n2,-3.5,,,\n",
      "p,q\n５.0D-01,1.25\n2,-3.5\n");
  CAPTURE(text);
  const Table table = table_of(text);
  CHECK(table.columns.at(0).name == "p");
  CHECK(table.columns.at(1).name == "q");
  CHECK(numbers_in(table, 0) == Numbers{0.5, 2});
  CHECK(numbers_in(table, 1) == Numbers{1.25, -3.5});
}

TEST_CASE("each encoding gives the same text", "[tables]") {
  using namespace std::string_literals;
  const auto decoded = [](const std::string& bytes) { return decode_text(bytes, "f").text; };
  CHECK(decoded("T (\xB0"
                "C),q (W/m\xB2),\xB5"
                "bar\r\n") == "T (°C),q (W/m²),µbar\n");
  CHECK(decoded("Press\xE3o,W\xE4rme,gr\xF6\xDF"
                "e\n") == "Pressão,Wärme,größe\n");
  CHECK(decoded("\xFF\xFET\0\xB0\0\r\0\n\0"s) == "T°\n");
  CHECK(decoded("\xFE\xFF\0T\0\xB0\0\n"s) == "T°\n");
  CHECK(decoded("p\0,\0q\0\n\0"s) == "p,q\n");
  CHECK(decoded("\x88\xB3\x97\xCD,\x89\xB7\x93x (\x81\x8E)\n") == "圧力,温度 (℃)\n");
  CHECK(decoded("\x88\xB3\x97\xCD (Pa),q\n") == "圧力 (Pa),q\n");
  CHECK(decoded("T (\xDF"
                "C)\n") == "T (ﾟC)\n");
  CHECK(decode_text("\xC4", "f", "CP1251").text == "Д");
  CHECK(valid_utf8("é\xFF!") == "é\uFFFD!");
}

TEST_CASE("bytes that are not text are refused with their line", "[tables]") {
  using namespace std::string_literals;
  CHECK_THROWS_WITH(decode_text("p,q\n1,2\n3\0004,5\n"s, "f.csv"),
                    ContainsSubstring("f.csv, line 3: binary"));
  CHECK_THROWS_WITH(decode_text("p\n\xB0\n", "f.csv", "UTF-8"), ContainsSubstring("f.csv, line 2"));
  CHECK_THROWS_WITH(decode_text("p", "f.csv", "Klingon"), ContainsSubstring("--encoding"));
  CHECK_THROWS_WITH(table_of("\xD0\xCF\x11\xE0\xA1"), ContainsSubstring(".xls"));
  CHECK_THROWS_WITH(table_of(""), ContainsSubstring("empty"));
  CHECK_THROWS_WITH(table_of("p,q\n"), ContainsSubstring("no rows"));
}

TEST_CASE("a mark that may set off thousands is never guessed", "[tables]") {
  const std::string doubtful = "p\tq\n1,234\t5,678\n";
  CHECK_THROWS_WITH(numbers_in(table_of(doubtful), 0),
                    ContainsSubstring("line 2") && ContainsSubstring("--decimal"));
  CHECK(numbers_in(table_of(doubtful, {.decimal = ','}), 0) == Numbers{1.234});
  CHECK(numbers_in(table_of(doubtful, {.decimal = '.'}), 0) == Numbers{1234});
  CHECK(numbers_in(table_of("p;q\n1,234;0,5\n"), 0) == Numbers{1.234});
  CHECK(numbers_in(table_of("p;q\n1.234,5;0,5\n1\u00A0234,5;1\n"), 0) == Numbers{1234.5, 1234.5});
  CHECK_THROWS_WITH(numbers_in(table_of("p;q\n0,5;0,5\n1.234;1\n"), 0), ContainsSubstring("line 3"));
  CHECK_THROWS_WITH(numbers_in(table_of("p;q\n0,5;0,5\n", {.decimal = '.'}), 0),
                    ContainsSubstring("--decimal"));
}

TEST_CASE("rows that cannot be matched to the names are refused", "[tables]") {
  CHECK_THROWS_WITH(table_of("p,q\n0,5,1,25\n2,0,3,5\n"),
                    ContainsSubstring("line 2") && ContainsSubstring("decimal comma"));
  CHECK_THROWS_WITH(table_of("p u q\n1 0.1 2\n3 4\n5 0.1 6\n"), ContainsSubstring("line 3"));
  CHECK_THROWS_WITH(table_of("p q\n1 0.5 2.5\n2 0.7 3.5\n"), ContainsSubstring("line 1"));
  const Table lenient = table_of("p,q\n1,2\n0,5,3\n4,5\n", {.skip_bad_rows = true});
  CHECK(numbers_in(lenient, 0) == Numbers{1, 4});
  CHECK_THAT(warnings_in(lenient), ContainsSubstring("line 3: skipped"));
}

TEST_CASE("a doubtful line amid or beside the data stays a row", "[tables]") {
  const std::string bad = GENERATE(as<std::string>(), "abc,2", "1,abc", "#N/A,2", "NaN,NaN", ",2");
  CAPTURE(bad);
  CHECK(table_of("p,q\n" + bad + "\n1,2\n3,4\n").rows.size() == 3);
  CHECK(table_of("p,q\n1,2\n" + bad + "\n3,4\n").rows.size() == 3);
  CHECK(table_of("p,q\n1,2\n3,4\n" + bad + "\n").rows.size() == 3);
  CHECK(table_of("p,q\n1,2\nHelium\n3,4\n5,6\n7,8\n").rows.size() == 5);
}

TEST_CASE("whatever is passed over is reported with its line", "[tables]") {
  const Table table = table_of("p,q\n1,2\n# 3,4\np,q\n5,6\n\nMax,6\nend of file\n");
  CHECK_THAT(warnings_in(table), ContainsSubstring("line 3: skipped: a comment") &&
                                     ContainsSubstring("line 4: skipped: the header") &&
                                     ContainsSubstring("line 7: skipped: statistics") &&
                                     ContainsSubstring("line 8: skipped: text"));
  CHECK_THAT(warnings_in(table_of("p,q,r\n1,2,3\n4,5,6\n7,8")),
             ContainsSubstring("line 4: skipped: the file ends"));
  CHECK_THAT(warnings_in(table_of("p,q,note\n1,2,\"a\n3,4,b\"\n5,6,c\n")),
             ContainsSubstring("lines 2-3: read as one row"));
}

TEST_CASE("statistics below a table are not points, whatever follows their first label", "[tables]") {
  const std::string text =
      GENERATE(as<std::string>(),
               ",p,q\n0,1,2\n1,3,4\n2,5,6\ncount,3,3\nmean,3,4\n25%,2,3\n50%,3,4\n75%,4,5\nmax,5,6\n",
               "n,p,q\n1,1,2\n2,3,4\n3,5,6\n\nAverage\n2,3,4\nStd dev\n1,2,2\nSpread\n2,4,4\n",
               "Sample,p,q\nfoil,1,2\nfoil,3,4\nfoil,5,6\n\nMean,3,4\nStd "
               "error,1,1\nScatter,2,2\nWidth,4,4\nSkew,0,0\n",
               "Sample,p,q\nfoil,1,2\nfoil,3,4\nfoil,5,6\nSE,1,1\n",
               "Sample,p,q\nfoil,1,2\nfoil,3,4\nfoil,5,6\nRSD (%),9,9\n",
               "Sample,p,q\nfoil,1,2\nfoil,3,4\nfoil,5,6\nMean value,3,4\n",
               "Sample,p,q\nfoil,1,2\nfoil,3,4\nMean,2,3\nfoil,5,6\n",
               "n,p,q\n1,1,2\n2,3,4\nMean,2,3\nn,p,q\n3,5,6\n");
  CAPTURE(text);
  const Table table = table_of(text);
  CHECK(numbers_in(table, 1) == Numbers{1, 3, 5});
  CHECK_THAT(warnings_in(table), ContainsSubstring("skipped: statistics"));
}

TEST_CASE("rows below statistics are data only if they plainly are", "[tables]") {
  CHECK(table_of("p,q\n1,2\n3,4\n5,6\nMean,4\n\n7,8\n9,10\n11,12\nMean,10\n").rows.size() == 6);
  CHECK(table_of("gas,p,q\nHe,1,2\nHe,3,4\nMean,2,3\nN2,5,6\nN2,7,8\nMean,6,7\n").rows.size() == 4);
  CHECK(table_of("p,q,excluded\n1,2,N\n\n3,4,N\n").rows.size() == 2);
  const std::string unclear = GENERATE(as<std::string>(), "p,q\n1,2\n3,4\n5,6\nMean,4\n2,2\n",
                                       "p,q\n1,2\n3,4\n5,6\nAverage\n3,4\n2,2\n1,1\n",
                                       "id,p,q\nA,1,2\nB,3,4\nC,5,6\nMean,3,4\nD,2,2\n");
  CHECK_THROWS_WITH(table_of(unclear), ContainsSubstring("line 6") && ContainsSubstring("--last-line 4"));
  CHECK(table_of(unclear, {.last_line = 4}).rows.size() == 3);
}

TEST_CASE("a column of row names does not shift the names", "[tables]") {
  CHECK(names_in(table_of("\"p\" \"q\"\n\"1\" 0.02 0.5989\n")) == Names{"", "p", "q"});
  CHECK(names_in(table_of("      p       q\n0  0.02  0.5989\n")) == Names{"", "p", "q"});
  CHECK_THROWS_WITH(table_of("p  q\n1 0.02 0.5989\n"), ContainsSubstring("do not line up"));
  CHECK_THROWS_WITH(table_of("p q note\n1 0.02 0.5989 ok\n"), ContainsSubstring("do not line up"));
}

TEST_CASE("points among whole numbers between semicolons may set off thousands", "[tables]") {
  const std::string text = "p;q\n20;599\n50;1.496\n";
  CHECK_THROWS_WITH(numbers_in(table_of(text), 1),
                    ContainsSubstring("line 3") && ContainsSubstring("--decimal"));
  CHECK(numbers_in(table_of(text, {.decimal = ','}), 1) == Numbers{599, 1496});
  CHECK(numbers_in(table_of(text, {.decimal = '.'}), 1) == Numbers{599, 1.496});
  CHECK(numbers_in(table_of("p;q\n0.02;1\n0.05;1.496\n"), 1) == Numbers{1, 1.496});
  CHECK(numbers_in(table_of("p;q\n20;1.196\n50;1.496\n"), 1) == Numbers{1.196, 1.496});
}

TEST_CASE("a second table with other columns is not merged with the first", "[tables]") {
  const std::string text = "p,q\nPa,W/m2\n1,2\nq,p\nW/m2,Pa\n4,3\n";
  CHECK_THROWS_WITH(table_of(text), ContainsSubstring("--header-line"));
  CHECK(numbers_in(table_of(text, {.header_line = 1}), 0) == Numbers{1});
  CHECK(table_of(text, {.header_line = 4}).rows.at(0).line == 6);
}

TEST_CASE("names aligned with spaces keep their units", "[tables]") {
  CHECK(names_in(table_of("p (Pa) q (W m-2)\n1 2\n")) == Names{"p (Pa)", "q (W m-2)"});
  CHECK(names_in(table_of("p / Pa q / W m-2\n1 2\n")) == Names{"p / Pa", "q / W m-2"});
  CHECK(names_in(table_of("gas pressure  heat flux\n1 2\n")) == Names{"gas pressure", "heat flux"});
  CHECK(names_in(table_of("time p\n2024-01-02 10:00:00 2\n")) == Names{"", "time", "p"});
  CHECK(table_of("p q\n[mTorr] [W m-2]\n1 2\n").columns.at(1).unit == "W m-2");
}

TEST_CASE("LabVIEW segments with the same channels make one table", "[tables]") {
  const auto segment = [](const std::string& rows) {
    return "\t\nChannels\t2\t\t\nSamples\t1\t1\t\nDate\t2024/02/03\t2024/02/"
           "03\t\nY_Unit_Label\tTorr\tVolts\t\n"
           "X0\t0,0E+0\t0,0E+0\t\nDelta_X\t0,25\t0,25\t\n***End_of_Header***\t\t\t\nX_"
           "Value\tGauge\tHeater\tComment\n" +
           rows;
  };
  const Table table = table_of(
      "LabVIEW "
      "Measurement\t\nWriter_Version\t2\nDecimal_Separator\t,\nTime\t10:00:01,5\n***End_of_Header***\t\n" +
      segment("\t0,125\t1,5\tstart\n\t0,25\t1,6\n\t0,3\t1,6\n") + segment("\t0,5\t1,7\n\t0,6\t1,7\n"));
  CHECK(names_in(table) == Names{"X_Value", "Gauge", "Heater", "Comment"});
  CHECK(numbers_in(table, 1) == Numbers{0.125, 0.25, 0.3, 0.5, 0.6});
  CHECK(table.columns[1].unit == "Torr");
  CHECK(table.interval == 0.25);
  CHECK_FALSE(table.columns[0].filled);
}

TEST_CASE("a logger's list of channels is not taken for its data", "[tables]") {
  std::string channels;
  for (int i = 201; i < 209; ++i)
    channels += fmt::format("{},,DC Voltage,Auto,False,1,0,VDC,Off,0,1,Alarm 1\n", i);
  const Table scanner = table_of(
      "Name:,Ramp 4\nChannel,Name,Function,Range,Scale,Gain,Offset,Label,Test,Low,High,Alarm\n" + channels +
      "Control:,Start:,Now,Stop:,User\nScan,Time,201 (VDC),Alarm 201,202 (VDC),Alarm 202\n"
      "1,2/03/2024 08:00:01:250,0.5,0,-9.9E+37,0\n2,2/03/2024 08:00:02:250,0.75,0,1.5,0\n"
      "3,2/03/2024 08:00:03:250,1,0,1.5,0\n");
  CHECK(scanner.header_line == 12);
  CHECK(numbers_in(scanner, 2) == Numbers{0.5, 0.75, 1});

  const Table recorder = table_of(
      "CH,name,input,span\nCH1,bath,TEMP,100.0\nreadings\nnumber,date,CH1,CH2,Alarm,Out\n"
      "NO.,Time,ﾟC,mV,A12,A1\n7    ,2024-02-03 08:00:01,  +20.5,  -1.25,LL\n");
  CHECK(recorder.columns.at(2).name == "CH1");
  CHECK(recorder.columns.at(3).unit == "mV");
  CHECK(numbers_in(recorder, 3) == Numbers{-1.25});

  const Table origin = table_of("Gauge\tFlux\t\nmbar\tmW/cm2\t\nfirst day\tcorrected\t\n1\t2\t3\n4\t5\t\n");
  CHECK(names_in(origin) == Names{"Gauge", "Flux", ""});
  CHECK(origin.columns[0].unit == "mbar");
}

TEST_CASE("a table may be a thousand columns wide, but not past the limit", "[tables]") {
  const auto wide = [](std::size_t columns) {
    std::string names = "p";
    std::string cells = "1";
    for (std::size_t i = 1; i < columns; ++i) {
      names += fmt::format(",c{}", i);
      cells += fmt::format(",{}", i);
    }
    return names + "\n" + cells + "\n";
  };
  CHECK(numbers_in(table_of(wide(1000)), 999) == Numbers{999});
  CHECK_THROWS_WITH(table_of(wide(max_table_columns + 1)), ContainsSubstring("4096 columns"));
}

TEST_CASE("a number is read as people type it", "[tables]") {
  const auto [cell, value, u] =
      GENERATE(table<std::string, double, double>({{"0.205 ± 0.004", 0.205, 0.004},
                                                   {"0,205+/-0,004", 0.205, 0.004},
                                                   {"0.205(4)", 0.205, 0.004},
                                                   {"24.7(12)", 24.7, 1.2},
                                                   {"205(4)", 205, 4},
                                                   {"2.05(4)e-1", 0.205, 0.004},
                                                   {"0.205 (0.004)", 0.205, 0.004},
                                                   {"(2.05 ± 0.04)×10⁻¹", 0.205, 0.004},
                                                   {"50 ± 2%", 50, 1},
                                                   {"(3 ± 1) mbar", 3, 1},
                                                   {"2.05 x 10^-1", 0.205, 0},
                                                   {"2,05·10⁻¹²", 2.05e-12, 0},
                                                   {"2.05*10**(-1)", 0.205, 0},
                                                   {"$2.05\\times10^{-1}$", 0.205, 0},
                                                   {"10^-3", 1e-3, 0},
                                                   {"2.05 E-01", 0.205, 0},
                                                   {"1 210,5", 1210.5, 0},
                                                   {"1.210.000", 1.21e6, 0},
                                                   {"０．５ ｍＴｏｒｒ", 0.5, 0}}));
  CAPTURE(cell);
  const CellNumber number = cell_number(cell).value_or(CellNumber());
  CHECK(number.value == within(value, 1e-12));
  CHECK(number.u == Approx(u));
  for (const char* text : {"2.05x103", "1.2e", "×10⁻³", "101 (V)", "5 1", "1 ± x", "12:30"})
    CHECK_FALSE(cell_number(text));
}

TEST_CASE("spaces in dates and runs of tabs never shift the names", "[tables]") {
  const std::string text =
      GENERATE(as<std::string>(), "d,p,q\n5 Mar 2024,0.5,1\n6 Mar 2024,2,3\n",
               "d,p,q\nMar 5, 2024,0.5,1\nMar 6, 2024,2,3\n", "d p q\n5 Mar 2024 0.5 1\n6 Mar 2024 2 3\n",
               "d p q\n11:40 PM 0.5 1\n11:50 PM 2 3\n",
               "d p q\nTue Mar  5 23:40:00 2024 0.5 1\nTue Mar  5 23:50:00 2024 2 3\n",
               "d,p,q\n1 of 2,0.5,1\n2 of 2,2,3\n", "d p q\n\"foil 2\" 0.5 ± 0.1 1\n\"foil 2\" 2 ± 0.1 3\n",
               "d\t\t\tp\tq\n2024-03-05\t0.5\t\t1\n2024-03-06\t2\t\t3\n", "d\tp\tq\n\t0.5\t1\nx\t2\t3\n",
               "\uFEFFd,p,q\n\uFEFFa,0.5,1\n\uFEFFb,2,3\n");
  CAPTURE(text);
  const Table table = table_of(text);
  CHECK(names_in(table) == Names{"d", "p", "q"});
  CHECK(numbers_in(table, 1) == Numbers{0.5, 2});
  CHECK(numbers_in(table, 2) == Numbers{1, 3});
}

TEST_CASE("NULs between cells are passed over aloud, and within a number are refused", "[tables]") {
  using namespace std::string_literals;
  CHECK_THAT(warnings_in(table_of("p,q\n1.5,2.5\n\0\0\0003.5,4.5\n5.5,6.5\n"s)),
             ContainsSubstring("line 3: NUL"));
  CHECK_THROWS_WITH(table_of("p,q\n1.5,2.5\n3\0004,5.5\n"s), ContainsSubstring("line 3: binary"));
}

TEST_CASE("a sum or a mean is known without its label", "[tables]") {
  const std::string rows = "0.1,2.2\n0.2,4.3\n0.4,8.1\n0.8,15.2\n1.2,21.7\n";
  const std::string text =
      GENERATE_COPY(as<std::string>(), rows + "2.7,51.5\n", rows + "\n0.54,10.3\n0.456,8.07\n",
                    "0.54,10.3\n\n" + rows, rows + "0.1,2.2\n1.2,21.7\n0.54,10.3\n");
  CAPTURE(text);
  CHECK(numbers_in(table_of("p,q\n" + text), 0) == Numbers{0.1, 0.2, 0.4, 0.8, 1.2});
  CHECK(table_of("p,q\n" + rows + "0.54,10.9\n").rows.size() == 6);
}

TEST_CASE("statistics beside the data cost no row", "[tables]") {
  const Table table = table_of("p,q\n1,2\n3,5,,Mean,5\n4,6,,Max\n7,9,,9\n");
  CHECK(table.rows.size() == 4);
  CHECK(table.warnings.empty());
}

TEST_CASE("a transposed table is turned", "[tables]") {
  const Table table = table_of("Ramp 7\np;0,5;2;3\nq;1;3;4\n");
  CHECK(names_in(table).at(1) == "q");
  CHECK(numbers_in(table, 0) == Numbers{0.5, 2, 3});
}

TEST_CASE("the time between two stamps", "[tables]") {
  const auto between = [](std::string_view a, std::string_view b) {
    return seconds_between(parse_timestamp(a).value_or(Timestamp()),
                           parse_timestamp(b).value_or(Timestamp()));
  };
  CHECK(between("6/03/2023 23:59:59:500", "7/03/2023 00:00:01:000") == 1.5);
  CHECK(between("3/6/2023 11:59:59 PM", "3/7/2023 12:00:01 AM") == 2);
  CHECK(between("28.02.2024 12:00:00,25", "01.03.2024 12:00:00,5") == 2 * 86400 + 0.25);
  CHECK(between("2024-10-27T02:59:59+02:00", "2024-10-27T02:00:00+01:00") == 1);
  CHECK(between("30-Apr-2024 12:00:00", "01-May-2024 12:00:01") == 86401);
  CHECK(between("23:59:50", "00:00:10") == 20);
  CHECK(between("50:00.0", "50:01.5") == 1.5);
  CHECK(between("59:59,5", "00:01,0") == 1.5);
  CHECK(between("Tue Mar  5 23:59:59 2024", "March 6th, 2024 12:00:01 AM") == 2);
  CHECK(between("31. Dez 2024, 23:59 Uhr", "20250101T000100") == 120);
  CHECK(between("2024-10-27 02:59:59 CEST", "2024-10-27 02:00:00 CET") == 1);
  CHECK(between("2024年3月5日 23時40分00秒", "2024-03-05_23-40-07") == 7);
  CHECK(between("PT59M", "1 day, 1:00:00") == 86460);
  CHECK(between("1h 5m", "0.01:05:30") == 30);
  CHECK_FALSE(parse_timestamp("1.25"));
  CHECK_FALSE(parse_timestamp("2024-13-45"));
}

}  // namespace
}  // namespace knudsen

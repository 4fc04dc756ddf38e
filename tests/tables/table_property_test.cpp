#include <fmt/format.h>

#include "base/error.hpp"
#include "tables/write/csv.hpp"
#include "tables/write/sheet.hpp"
#include "tests/support/catch.hpp"
#include "tests/tables/seeded_property.hpp"
#include "tests/tables/table_fixture.hpp"

namespace knudsen {
namespace {

using test::check_table_property;
using test::draw_below;
using test::draw_one_of;

/// The ways of saving a table that all mean the same.
struct SavingHabits {
  std::string delimiter = draw_one_of({",", ";", "\t", "  "});
  std::string line_end = draw_one_of({"\n", "\r\n", "\r"});
  std::string quote = draw_one_of({"", "", "\""});
  std::string padding = draw_one_of({"", " "});
  bool trailing_delimiter = draw_below(3) == 0;
  bool decimal_comma = draw_below(2) == 0 && (delimiter != "," || !quote.empty());

  [[nodiscard]] std::string line(const std::vector<std::string>& cells) const {
    std::vector<std::string> dressed;
    dressed.reserve(cells.size());
    for (const std::string& cell : cells) dressed.push_back(padding + quote + cell + quote);
    return join(dressed, delimiter) + (trailing_delimiter ? delimiter : "") + line_end;
  }

  [[nodiscard]] std::string number(double value) const {
    const std::string text = draw_below(2) == 0 ? fmt::format("{:.4f}", value) : fmt::format("{:.8E}", value);
    return replace_all(replace_all(text, ".", decimal_comma ? "," : "."), "-", draw_one_of({"-", "\u2212"}));
  }
};

struct SavedTable {
  std::string bytes;
  std::vector<double> p;
  std::vector<double> q;
};

SavedTable draw_saved_table() {
  const SavingHabits habits;
  SavedTable saved;
  saved.bytes = draw_one_of({"", "\xEF\xBB\xBF"});
  for (int i = draw_below(4); i > 0; --i) {
    saved.bytes +=
        draw_one_of({"", "Argon, second day", "# gauge 2; zeroed 10:30", "Operator:\tuser", "T = 340 K"}) +
        habits.line_end;
  }
  const std::string header = habits.line({"p", "q"});
  saved.bytes += draw_one_of({"", "# "}) + header;
  for (int i = 1 + draw_below(20); i > 0; --i) {
    saved.p.push_back(draw_below(10'000'000) / 1e4);
    saved.q.push_back((draw_below(10'000'000) - 5'000'000) / 1e4);
    saved.bytes += habits.line({habits.number(saved.p.back()), habits.number(saved.q.back())});
    saved.bytes += draw_one_of({"", "", "", "", habits.line_end, header, "# pause" + habits.line_end});
  }
  if (draw_below(2) == 0)
    saved.bytes += habits.line({draw_one_of({"Mean", "Max", "StdDev"}), habits.number(1.5)});
  return saved;
}

TEST_CASE("any mixture of saving habits gives the numbers back", "[tables][property]") {
  check_table_property(400, [] {
    const SavedTable saved = draw_saved_table();
    RC_LOG() << saved.bytes;
    const Table table = test::table_of(saved.bytes);
    RC_ASSERT(test::numbers_in(table, 0) == saved.p);
    RC_ASSERT(test::numbers_in(table, 1) == saved.q);
  });
}

TEST_CASE("a damaged file is read or refused, and nothing else", "[tables][property]") {
  check_table_property(400, [] {
    std::string bytes = draw_saved_table().bytes;
    for (int i = 1 + draw_below(6); i > 0; --i) {
      bytes[static_cast<std::size_t>(draw_below(static_cast<int>(bytes.size())))] =
          static_cast<char>(draw_below(256));
    }
    try {
      const Table table = test::table_of(bytes);
      RC_ASSERT(test::numbers_in(table, 0).size() == table.rows.size());
      RC_ASSERT(table.rows.front().line > table.header_line);
    } catch (const InputError& error) {
      RC_ASSERT(std::string_view(error.what()).starts_with("f.csv"));
      RC_ASSERT(std::string_view(error.what()).find('\n') == std::string_view::npos);
    }
  });
}

TEST_CASE("what is written as CSV or JSON is read back exactly", "[tables][property]") {
  check_table_property(200, [] {
    const double number = *rc::gen::arbitrary<double>();
    std::string note = "x";
    for (int i = draw_below(8); i > 0; --i)
      note.insert(0, draw_one_of({"=", "+", "-", "@", "'", "\"", ",", ";", "#", "é", "1"}));
    const ExportSheet sheet{"points", {{"p"}, {"q"}, {"note"}}, [&](const SheetRowSink& write) {
                              write({1.5, number, note});
                            }};
    const Table csv = test::table_of(csv_bytes(sheet));
    RC_ASSERT(test::numbers_in(csv, 1).at(0) == number);
    RC_ASSERT(test::cells_in(csv, 2).at(0).find_first_of("=+-@") != 0U);
    RC_ASSERT(std::string(unguarded_text(test::cells_in(csv, 2).at(0))) == note);
    const Table json = test::table_of(json_bytes({sheet}));
    RC_ASSERT(test::numbers_in(json, 1).at(0) == number);
    RC_ASSERT(test::cells_in(json, 2).at(0) == note);
  });
}

}  // namespace
}  // namespace knudsen

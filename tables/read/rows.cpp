// Which lines under the header are data. An undecided line amid the data stays a row, so that
// reading it fails aloud; only what is plainly something else is passed over, with a warning.
#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

bool same_cells(const TextRow& a, const TextRow& b) {
  const auto extent = static_cast<std::ptrdiff_t>(a.extent());
  return a.extent() == b.extent() &&
         std::equal(a.cells.begin(), a.cells.begin() + extent, b.cells.begin(), equal_ignoring_case);
}

/// What came last before the line that is being judged.
enum class After {
  data,
  gap,               // a blank line or text
  header,            // the table's own, again
  statistics,        // and no data since
  statistics_title,  // a line of text among statistics, whose numbers are still to come
  other_table,       // it lasts until the table's own header returns
};

class RowFinder {
 public:
  RowFinder(Table& table, const TableLayout& layout, const Vocabulary& words)
      : table_(table), layout_(layout), words_(words) {
    // Between spaces, a number past the last name is a word of a remark.
    const bool remarks = table.delimiter == ' ' && layout.named_width > 0;
    for (std::size_t i = remarks ? layout.named_width : table.columns.size(); i-- > 0;) {
      if (!table.columns[i].holds_values) continue;
      lead_ = i;
      value_extent_ = std::max(value_extent_, i + 1);
    }
  }

  void take(const TextRow& row) {
    if (row.cells.size() > max_table_columns) throw_too_wide(table_, row.line);
    if (row.blank()) {
      if (after_ == After::data) after_ = After::gap;
    } else if (!row.comment && plainly_data(row)) {
      below_statistics() ? take_below_statistics(row) : take_data(row);
    } else {
      if (!row.comment) settle_held();
      if (!take_units(row) && !take_heading(row) && !take_title(row)) take_other(row);
    }
  }

  void finish() {
    settle_tail();
    drop_torn_last_row();
    const auto report = [&](const LineList& lines, std::string_view what) {
      lines.report(table_.warnings, table_.name, what);
    };
    report(headings_, "skipped: the header again; the rows below it are read as more of the same");
    report(unit_rows_,
           "the units change, and the rows below are read in the new ones; --header-line chooses one table");
    report(comments_, "skipped: a comment");
    report(statistics_, "skipped: statistics, not data");
    report(trailing_, "skipped: text outside the rows of data");
    report(foreign_lines_, "skipped: a table with other columns; --header-line chooses it");
    report(misfits_, "skipped: the cells do not match the header");
    report(overlong_, "more cells than the other rows; check for a decimal comma");
    report(joined_, "read as one row, because a quoted cell spans them");
    titles_.report(table_.set_aside, table_.name, "the title or header of a further block");
    std::stable_sort(table_.texts.begin(), table_.texts.end(),
                     [](const auto& a, const auto& b) { return a.line < b.line; });
  }

 private:
  struct UndecidedLine {
    RowPlace place;
    bool keep_at_tail;
  };

  static RowPlace place_of(const TextRow& row) { return {static_cast<std::uint32_t>(row.offset), row.line}; }

  void start_block(After after) {
    block_start_ = table_.rows.size();
    after_ = after;
  }

  [[nodiscard]] bool below_statistics() const {
    return after_ == After::statistics || after_ == After::statistics_title;
  }

  /// Counted from the last, which is 0. It has no cells if there are not so many.
  [[nodiscard]] TextRow recent_row(std::size_t back) const {
    return back < table_.rows.size() ? table_.row(table_.rows.size() - 1 - back) : TextRow();
  }

  /// What the data has in the same column, such as N for "no", is not a label.
  [[nodiscard]] bool labels_statistic(const TextRow& row, std::size_t column) const {
    const std::string_view cell = row.cell(column);
    if (cell.empty() || !(column <= lead_ ? is_statistic_title(cell) : is_statistic_label(cell)))
      return false;
    // A short list of statistics to the left of the data, set off by an empty column.
    const bool aside = column + 3 < value_extent_ && table_.columns[column + 1].sparse &&
                       !words_.is_name(table_.columns[column + 1].name) && is_value(row.cell(column + 1)) &&
                       !table_.columns[column + 2].filled;
    return !aside && recent_row(0).cell(column) != cell;
  }

  /// A label to the right of a full row is not that row's if a number of its own follows it, or if an empty
  /// column sets it off in the midst of the data.
  [[nodiscard]] bool stands_beside_data(const TextRow& row, std::size_t column) const {
    if (column < lead_ + 2 || !is_value(row.cell(lead_))) return false;
    const bool set_off = row.cell(column - 1).empty() && column <= table_.columns.size() &&
                         !table_.columns[column - 1].filled && table_.columns[column - 1].name.empty();
    return is_value(row.cell(column + 1)) || (set_off && (after_ == After::data || table_.rows.empty()));
  }

  /// The first column of values holds one, and no label stands where the other rows have nothing.
  [[nodiscard]] bool plainly_data(const TextRow& row) const {
    for (std::size_t i = 0; i < lead_; ++i) {
      if (!row.cell(i).empty() && (!table_.columns[i].filled || labels_statistic(row, i))) return false;
    }
    const std::size_t first_label = after_ == After::data ? std::max(layout_.first_extent, value_extent_) : 0;
    for (std::size_t i = first_label; i < row.cells.size(); ++i) {
      if (labels_statistic(row, i) && !stands_beside_data(row, i)) return false;
    }
    if (!row.cell(lead_).empty()) return is_value(row.cell(lead_));
    const auto first =
        std::find_if(row.cells.begin() + static_cast<std::ptrdiff_t>(std::min(lead_, row.cells.size())),
                     row.cells.end(), [](auto cell) { return !cell.empty(); });
    return first != row.cells.end() && is_value(*first);
  }

  void take_data(const TextRow& row) {
    if (after_ == After::other_table) return foreign_lines_.add(row.line);
    TextRow earlier;
    for (const UndecidedLine& undecided : undecided_) {
      table_.read(undecided.place, earlier);
      add_row(earlier);
    }
    undecided_.clear();
    after_ = After::data;
    add_row(row);
  }

  /// The text before a row's values, such as a sample's name.
  [[nodiscard]] std::string tag_of(const TextRow& row) const {
    std::string tag;
    for (std::size_t i = 0; i < lead_; ++i) tag += row.cell(i);
    return tag;
  }

  /// The "25%" of a summary by pandas.
  [[nodiscard]] bool is_percentile(const TextRow& row) const {
    return row.cell(0).ends_with('%') && is_value(row.cell(0)) && !recent_row(0).cell(0).ends_with('%');
  }

  /// Below statistics, rows are held until they prove to be more data: by bearing the tag of the
  /// data above, or by coming several in a row with no new tag.
  void take_below_statistics(const TextRow& row) {
    const std::string tag = tag_of(row);
    if (!held_.empty() && !tag.empty() && tag != tag_of(held_.front())) settle_held();
    if (is_percentile(row)) return take_statistics(row);
    held_.push_back(row);
    if (after_ == After::statistics_title && held_.size() > 1) settle_held();
    const bool same_tag = !tag.empty() && tag == tag_of(recent_row(0));
    const std::size_t enough = std::clamp<std::size_t>(table_.rows.size() - block_start_, 2, 3);
    if (after_ == After::statistics_title || (!same_tag && held_.size() < enough)) return;
    block_start_ = table_.rows.size();
    for (const TextRow& held : held_) take_data(held);
    held_.clear();
  }

  /// One row is a statistic if a title stands over it, or if it has a tag of its own as the data do not.
  void settle_held() {
    if (held_.empty()) return;
    const std::string last_tag = tag_of(recent_row(0));
    const bool own_tag = !tag_of(held_[0]).empty() && (last_tag.empty() || last_tag == tag_of(recent_row(1)));
    if ((held_.size() > 1 || !(after_ == After::statistics_title || own_tag)) &&
        !table_.format.skip_bad_rows) {
      throw InputError(fmt::format(
          "{}, line {}: this row follows statistics and may be more of them; give --last-line {} to end the "
          "data above them, or start each line of statistics with #",
          table_.name, held_[0].line, recent_row(0).line));
    }
    for (const TextRow& held : held_) statistics_.add(held.line);
    if (held_.size() == 1) after_ = After::statistics;
    held_.clear();
  }

  void take_statistics(const TextRow& row) {
    settle_held();
    statistics_.add(row.line);
    const bool has_numbers = row.any(is_value);
    const bool above_data = table_.rows.size() == block_start_ && (has_numbers || table_.rows.empty());
    after_ = above_data ? After::gap : has_numbers ? After::statistics : After::statistics_title;
  }

  /// A row of units, or the header with other units. Once they have changed, the table's own count too.
  bool take_units(const TextRow& row) {
    const auto& heading = layout_.heading;
    const bool own = std::any_of(heading.begin(), heading.end(),
                                 [&](const auto& first) { return same_cells(row, first); });
    if (heading.empty() || table_.format.header_line || table_.delimiter == ' ' ||
        after_ == After::other_table || (own && table_.unit_changes.empty()))
      return false;
    const auto before_unit = [](std::string_view name) {
      return trim(name.substr(0, name.find_first_of("([/")));
    };
    bool names = row.extent() == heading[0].extent();
    bool units = !row.comment;
    for (std::size_t i = 0; i < row.extent(); ++i) {
      names = names && equal_ignoring_case(before_unit(row.cells[i]), before_unit(heading[0].cell(i)));
      units = units && (row.cells[i].empty() ||
                        (is_unit(row.cells[i]) && i < value_extent_ && table_.columns[i].holds_values));
    }
    if (!names && !units) return false;
    settle_tail();
    table_.unit_changes.push_back({.line = row.line, .cells = {row.cells.begin(), row.cells.end()}});
    if (names) table_.repeated_headers.push_back(row.line);
    unit_rows_.add(row.line);
    start_block(After::header);
    return true;
  }

  /// The header again continues the table; other names end it until the header returns.
  bool take_heading(const TextRow& row) {
    const auto& heading = layout_.heading;
    const auto same =
        std::find_if(heading.begin(), heading.end(), [&](const auto& own) { return same_cells(row, own); });
    if (same != heading.end() && (same == heading.begin() || after_ == After::header)) {
      settle_tail();
      if (same == heading.begin()) table_.repeated_headers.push_back(row.line);
      (!table_.rows.empty() && last_title_ > table_.rows.back().line ? titles_ : headings_).add(row.line);
      start_block(After::header);
      return true;
    }
    if (heading.empty() || row.extent() < 2 || row.any(is_value)) return false;
    // "Gas,Ar" is a title.
    const int names = row.any(words_.is_title) && row.extent() == 2 ? 0 : count_known_names(row, words_);
    const bool other_units = after_ == After::header && row.any(is_unit);
    const bool headlike = 2 * static_cast<std::size_t>(names) >= row.extent() || !row.comment;
    if ((names > 1 && headlike) || other_units) return take_different_header(row);
    if (row.comment || row.cells[0] != heading[0].cells[0] || row.cells[0].empty()) return false;
    return start_foreign(row);
  }

  bool take_different_header(const TextRow& row) {
    if (table_.format.header_line) return start_foreign(row);
    throw InputError(
        fmt::format("{}: the columns or units at line {} differ from those at line {}; choose one table with "
                    "--header-line",
                    table_.name, row.line, table_.header_line));
  }

  bool start_foreign(const TextRow& row) {
    settle_tail();
    after_ = After::other_table;
    foreign_lines_.add(row.line);
    return true;
  }

  /// A line such as "Argon" or "Run 2" where numbers belong. In a column of text it would be a row's own.
  bool take_title(const TextRow& row) {
    const bool numbers = row.count(cell_number) > 2;
    if (row.comment || numbers || row.any(is_statistic_title) || !words_.is_title(row.text)) return false;
    last_title_ = row.line;
    const std::size_t column = row.indent();
    const bool among_text = column < table_.columns.size() && table_.columns[column].filled &&
                            !table_.columns[column].holds_values;
    if (!among_text && row.extent() >= value_extent_ && is_value(row.cell(value_extent_ - 1)) &&
        table_.delimiter != ' ')
      return false;  // a row with a bad cell
    table_.add_text(row);
    if (among_text) return false;
    titles_.add(row.line);
    if (after_ == After::other_table) return true;
    settle_tail();
    start_block(After::gap);
    return true;
  }

  void take_other(const TextRow& row) {
    if (after_ == After::other_table) {
      foreign_lines_.add(row.line);
    } else if (row.comment) {
      if (words_.is_title(row.text)) last_title_ = row.line;
      (last_title_ == row.line ? titles_ : comments_).add(row.line);
      table_.add_text(row);
    } else if (row.any(is_statistic_title)) {
      take_statistics(row);
    } else {
      const bool has_numbers = row.any(is_value);
      if (below_statistics()) after_ = has_numbers ? After::statistics : After::statistics_title;
      if (after_ == After::data && !has_numbers) after_ = After::gap;
      undecided_.push_back({place_of(row), after_ == After::data});
    }
  }

  /// At the table's end, an undecided line is a row only if it holds a value and touches the data.
  void settle_tail() {
    settle_held();
    TextRow row;
    for (const UndecidedLine& undecided : undecided_) {
      table_.read(undecided.place, row);
      undecided.keep_at_tail ? add_row(row) : trailing_.add(row.line);
      if (!undecided.keep_at_tail) table_.add_text(row);
    }
    undecided_.clear();
  }

  /// Empty if the row's cells can be matched to the names.
  [[nodiscard]] std::string misfit(const TextRow& row) const {
    const std::size_t named = layout_.named_width;
    if (is_aligning(table_.delimiter) && row.cells.size() < value_extent_) {
      return fmt::format("{} cells where {} are expected, so it is unclear which is missing",
                         row.cells.size(), value_extent_);
    }
    if (table_.encoding.empty() || named == 0 || row.cells.size() <= named) return {};
    const bool after_remarks = table_.columns[named - 1].filled && !table_.columns[named - 1].holds_values;
    if (after_remarks || !cell_number(row.cells[named])) return {};
    return fmt::format("{} cells under {} names; {}", row.extent(), named,
                       table_.delimiter == ','
                           ? "numbers with a decimal comma need quotes or semicolons between them"
                           : "name every column, or give --delimiter space if tabs only align them");
  }

  void add_row(const TextRow& row) {
    if (const std::string fault = misfit(row); !fault.empty()) {
      if (!table_.format.skip_bad_rows)
        throw InputError(fmt::format("{}, line {}: {}", table_.name, row.line, fault));
      return misfits_.add(row.line);
    }
    const std::size_t width = std::max(layout_.named_width, layout_.usual_width);
    if (table_.delimiter == ',' && is_value(row.cell(width)) && is_value(row.cell(width - 1)))
      overlong_.add(row.line);
    for (int line = row.line; row.last_line > row.line && line <= row.last_line; ++line) joined_.add(line);
    table_.rows.push_back(place_of(row));
  }

  /// A logger that is switched off leaves part of a row, whose last number may lack digits.
  void drop_torn_last_row() {
    if (table_.rows.size() < 2 || table_.text.ends_with('\n')) return;
    const TextRow last = recent_row(0);
    const bool ends_file = last.offset + last.text.size() == table_.text.size();
    if (!ends_file || last.cells.size() >= std::min(layout_.usual_width, value_extent_)) return;
    table_.warnings.push_back(
        fmt::format("{}, line {}: skipped: the file ends within this row", table_.name, last.line));
    table_.rows.pop_back();
  }

  Table& table_;
  const TableLayout& layout_;
  const Vocabulary& words_;
  std::size_t lead_ = 0;          // the first column of values
  std::size_t value_extent_ = 0;  // one past the last
  std::vector<UndecidedLine> undecided_;
  std::vector<TextRow> held_;
  std::size_t block_start_ = 0;  // the rows of data before the latest unbroken series of them
  int last_title_ = 0;           // its line
  After after_ = After::data;
  LineList unit_rows_, titles_, headings_, comments_, statistics_, trailing_, foreign_lines_, misfits_,
      overlong_, joined_;
};

}  // namespace

void throw_too_wide(const Table& table, int line) {
  throw InputError(
      fmt::format("{}, line {}: more than {} columns, which is the limit; save only those that are needed",
                  table.name, line, max_table_columns));
}

void find_rows(Table& table, const TableLayout& layout, const Vocabulary& words) {
  RowFinder finder(table, layout, words);
  RowCursor cursor = layout.body;
  for (TextRow row; cursor.next(row) && row.line <= table.format.last_line.value_or(row.line);)
    finder.take(row);
  finder.finish();
  if (table.format.last_line)
    table.set_aside.push_back(
        fmt::format("{}: any lines after --last-line {}", table.name, *table.format.last_line));
}

}  // namespace knudsen

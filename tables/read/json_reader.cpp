#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <map>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/sheets.hpp"

namespace knudsen {
namespace {

/// Arrays of records as text, gathered while parsing so that no tree of them is ever built.
struct JsonRecords {
  struct Sheet {
    std::string name;
    std::vector<std::string> keys;
    std::map<std::string, std::size_t> column_of;
    std::string rows;
  };
  std::vector<Sheet> sheets;
  std::map<std::string, std::string> units;
};

/// Takes the parser's events one by one, so that time and memory grow only as the file does.
class RecordGatherer final : public nlohmann::json::json_sax_t {
 public:
  explicit RecordGatherer(const TableSource& source)
      : file_(source.name), sheet_depth_(trim(source.bytes).starts_with('[') ? 1 : 2) {}

  JsonRecords finish() { return std::move(records_); }

  bool null() override { return add_text(""); }
  bool boolean(bool value) override { return add_text(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add_text(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add_text(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return add_text(text); }
  bool string(string_t& text) override { return add_text(text); }
  bool binary(binary_t& /*bytes*/) override { return true; }
  bool start_object(std::size_t /*size*/) override { return enter('{'); }
  bool start_array(std::size_t /*size*/) override { return enter('['); }
  bool end_object() override { return leave(); }
  bool end_array() override { return leave(); }

  bool key(string_t& name) override {
    if (open_.size() < sheet_depth_) {
      top_key_ = name;
    } else if (in_units()) {
      unit_key_ = name;
    } else if (in_record() && open_.size() == sheet_depth_ + 1) {
      JsonRecords::Sheet& sheet = records_.sheets.back();
      const auto [entry, added] = sheet.column_of.try_emplace(name, sheet.keys.size());
      if (added) sheet.keys.push_back(name);
      check_size(sheet.keys.size());
      column_ = entry->second;
      cells_.resize(std::max(cells_.size(), column_ + 1));
      cells_[column_].clear();
    } else if (in_record()) {  // {"He": 0.5, "Ar": 0.5} becomes He=0.5,Ar=0.5
      cells_[column_] += fmt::format("{}{}=", cells_[column_].empty() ? "" : ",", name);
    }
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const std::string_view reason = error.what();
    throw InputError(
        fmt::format("{}: not valid JSON: {}", file_, printable(reason.substr(reason.find(' ') + 1, 160))));
  }

 private:
  [[nodiscard]] bool in_units() const { return open_ == "{{" && top_key_ == "units"; }
  [[nodiscard]] bool in_record() const {
    return open_.size() > sheet_depth_ && open_.compare(sheet_depth_ - 1, 2, "[{") == 0;
  }

  void check_size(std::size_t keys, std::size_t bytes = 0) const {
    if (keys <= max_table_columns && bytes <= max_table_bytes) return;
    throw InputError(fmt::format("{}: more than {} keys or {} MiB in one table, which is the limit", file_,
                                 max_table_columns, max_table_bytes >> 20));
  }

  bool add_text(std::string_view text) {
    if (in_units()) {
      records_.units[unit_key_] = text;
      check_size(records_.units.size());
    } else if (in_record()) {
      (cells_[column_] += text) += open_.back() == '[' ? "," : "";
    }
    return true;
  }

  bool enter(char bracket) {
    constexpr std::size_t deepest = 32;
    if (open_.size() > deepest)
      throw InputError(fmt::format("{}: JSON nested too deeply to be a table", file_));
    if (bracket == '[' && in_record()) cells_[column_] += '[';
    open_ += bracket;
    if (bracket == '[' && open_.size() == sheet_depth_) {
      records_.sheets.push_back({.name = top_key_});
      check_sheet_count(file_, records_.sheets.size());
    }
    return true;
  }

  bool leave() {
    if (in_record() && open_.size() == sheet_depth_ + 1) {
      std::string& rows = records_.sheets.back().rows;
      for (const std::string& cell : cells_) {
        append_sheet_cell(rows, cell);
        rows += '\t';
      }
      rows += '\n';
      cells_.clear();
      check_size(0, rows.size());
    } else if (in_record() && open_.back() == '[') {
      if (cells_[column_].ends_with(',')) cells_[column_].pop_back();
      cells_[column_] += ']';
    }
    open_.pop_back();
    return true;
  }

  std::string file_;
  std::size_t sheet_depth_;  // of an array of records
  JsonRecords records_;
  std::string open_;  // the brackets that are open
  std::string top_key_, unit_key_;
  std::vector<std::string> cells_;  // of the record being read
  std::size_t column_ = 0;
};

std::string records_text(const JsonRecords& records, const JsonRecords::Sheet& sheet) {
  std::string text;
  for (const std::string& key : sheet.keys) {
    const auto unit = records.units.find(key);
    append_sheet_cell(text, unit == records.units.end() ? key : fmt::format("{} ({})", key, unit->second));
    text += '\t';
  }
  return text + '\n' + sheet.rows;
}

}  // namespace

std::vector<SourceSheet> json_sheets(const TableSource& source) {
  RecordGatherer gatherer(source);
  nlohmann::json::sax_parse(source.bytes, &gatherer);
  const auto records = std::make_shared<const JsonRecords>(gatherer.finish());
  std::vector<SourceSheet> sheets;
  for (const auto& sheet : records->sheets) {
    sheets.push_back(
        {.name = sheet.name, .read = [records, &sheet] { return SheetText{records_text(*records, sheet)}; }});
  }
  return sheets;
}

}  // namespace knudsen

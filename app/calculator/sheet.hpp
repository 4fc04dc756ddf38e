// A calculator's result as a list of named numbers, from which its text, JSON, tables and figures all come.
#pragma once

#include <string>
#include <vector>

#include "app/output/output.hpp"
#include "base/json.hpp"

namespace knudsen {

struct ResultEntry {
  /// Where it shows beyond a single result. What is plotted is tabulated too.
  enum class Shown { alone, tabulated, plotted };

  std::string key;  // in JSON; empty if it is for the text only
  std::string label;
  double value;  // SI
  Shown shown = Shown::alone;
  std::string unit = {};  // for people
  double scale = 1;       // from SI to that unit

  [[nodiscard]] std::string heading() const;
  [[nodiscard]] std::string cell() const;
};

struct ResultSheet {
  std::string name;  // tells apart the sheets of one calculation
  std::vector<ResultEntry> entries;
  std::vector<std::string> warnings;
  Json details = Json::object();  // further JSON members
};

Json sheet_json(const ResultSheet& sheet);

/// A row for each entry.
TextTable sheet_table(const ResultSheet& sheet);

/// Widens a table that has a header and a row for each sheet, by each entry that any of them tabulates.
void add_sheet_columns(TextTable& table, const std::vector<ResultSheet>& sheets);

}  // namespace knudsen

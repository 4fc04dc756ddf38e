// Results go to stdout; progress and warnings to stderr. A closed stream never throws.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/json.hpp"

namespace knudsen {

void print_line(std::string_view line = {});
inline void print_json(const Json& object) { print_line(json_text(object, 2)); }
void print_progress(std::string_view line);
void print_warning(std::string_view message);
void print_warnings(const std::vector<std::string>& messages);
/// To stderr, whether or not the results are JSON.
void print_notes(const std::vector<std::string>& notes);
/// Throws if results were lost to a full disk. A reader that went away is no failure.
void require_output_written();

/// Of UTF-8.
std::vector<std::string_view> characters_of(std::string_view text);
std::size_t character_count(std::string_view text);

/// The first row is the header. Columns of numbers are set flush right.
using TextTable = std::vector<std::vector<std::string>>;
/// With `only_filled`, a column that has nothing but its heading is left out.
void print_table(const TextTable& rows, bool only_filled = false);

/// The same in two passes, for a table that is too long to keep. Cells must be printable.
class TableLayout {
 public:
  void measure(std::span<const std::string> row);
  [[nodiscard]] std::string line(std::span<const std::string_view> row, bool only_filled) const;

 private:
  struct Column {
    std::size_t width = 0;
    bool numeric = true;
    bool filled = false;
  };
  std::vector<Column> columns_;
  bool past_header_ = false;
};

struct Rounded {
  std::string value;
  std::string u;
};

/// The uncertainty to two significant digits, and the value to the same place (GUM 7.2.6).
Rounded round_to_uncertainty(double value, double u);
/// "0.2840 ± 0.0051"
std::string plus_minus(double value, double u);

}  // namespace knudsen

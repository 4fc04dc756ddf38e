#include "app/output/output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "base/text.hpp"

namespace knudsen {
namespace {

std::atomic<bool> results_lost = false;

/// Lines may hold users' text, so no control character but the tab gets through.
std::string replace_controls(std::string_view line) {
  std::vector<std::string> fields;
  for (const auto field : split(line, '\t')) fields.push_back(printable(field));
  return join(fields, "\t");
}

void write_lines(std::FILE* stream, std::string_view text) {
  std::string safe;
  for (const auto line : split(text, '\n')) safe += replace_controls(line) + '\n';
  const bool written = std::fwrite(safe.data(), safe.size(), 1, stream) == 1 && std::fflush(stream) == 0;
  if (!written && stream == stdout && errno == ENOSPC) results_lost = true;
}

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

bool looks_numeric(std::string_view cell) {
  const auto words = split_words(cell);
  return words.empty() || words.front() == "-" || parse_number(words.front());
}

}  // namespace

void print_line(std::string_view line) { write_lines(stdout, line); }
void print_progress(std::string_view line) { write_lines(stderr, line); }
void print_warning(std::string_view message) { print_progress(fmt::format("warning: {}", message)); }

void print_warnings(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) print_warning(message);
}

void print_notes(const std::vector<std::string>& notes) {
  for (const std::string& note : notes) print_progress("note: " + note);
}

void require_output_written() {
  if (results_lost) throw std::runtime_error("cannot write the results: no space left on the device");
}

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  while (!text.empty()) {
    std::size_t size = 1;
    while (size < text.size() && !starts_character(text[size])) ++size;
    characters.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return characters;
}

std::size_t character_count(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

void TableLayout::measure(std::span<const std::string> row) {
  columns_.resize(std::max(columns_.size(), row.size()));
  for (std::size_t i = 0; i < row.size(); ++i) {
    Column& column = columns_[i];
    column.width = std::max(column.width, character_count(row[i]));
    if (!past_header_ || row[i].empty()) continue;
    column.filled = true;
    column.numeric = column.numeric && looks_numeric(row[i]);
  }
  past_header_ = true;
}

std::string TableLayout::line(std::span<const std::string_view> row, bool only_filled) const {
  std::string line;
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Column& column = columns_[i];
    if (only_filled && !column.filled) continue;
    const std::size_t padding = column.width - character_count(row[i]);
    line.append(column.numeric ? padding : 0, ' ')
        .append(row[i])
        .append(column.numeric ? 2 : padding + 2, ' ');
  }
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

void print_table(const TextTable& rows, bool only_filled) {
  TextTable safe = rows;
  TableLayout layout;
  for (auto& row : safe) {
    for (std::string& cell : row) cell = printable(cell);
    layout.measure(row);
  }
  std::vector<std::string> lines;
  for (const auto& row : safe)
    lines.push_back(layout.line(std::vector<std::string_view>(row.begin(), row.end()), only_filled));
  print_line(join(lines, "\n"));
}

Rounded round_to_uncertainty(double value, double u) {
  if (!(u > 0 && std::isfinite(u))) return {fmt::format("{:.6g}", value), fmt::format("{:g}", u)};
  // 0.0996 rounds to 0.10, whose second digit lies one place further left.
  const int decimals = 1 - static_cast<int>(std::floor(std::log10(u / 0.995)));
  const double step = std::pow(10.0, -decimals);
  const auto rounded = [&](double x) {
    return fmt::format("{:.{}f}", std::round(x / step) * step + 0.0, std::clamp(decimals, 0, 15));
  };
  return {rounded(value), rounded(u)};
}

std::string plus_minus(double value, double u) {
  const Rounded rounded = round_to_uncertainty(value, u);
  return rounded.value + " ± " + rounded.u;
}

}  // namespace knudsen

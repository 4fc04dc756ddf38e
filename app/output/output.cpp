#include "app/output/output.hpp"

#include <fmt/core.h>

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

std::size_t display_width(std::string_view text) {
  const auto starts_character = [](char c) { return (static_cast<unsigned char>(c) & 0xC0) != 0x80; };
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

bool looks_numeric(std::string_view cell) {
  const auto words = split_words(cell);
  return words.empty() || words.front() == "-" || parse_number(words.front());
}

}  // namespace

void print_line(std::string_view line) { write_lines(stdout, line); }
void print_progress(std::string_view line) { write_lines(stderr, line); }
void print_warning(std::string_view message) { print_progress(fmt::format("warning: {}", message)); }

void require_output_written() {
  if (results_lost) throw std::runtime_error("cannot write the results: no space left on the device");
}

void print_table(const TextTable& rows) {
  std::vector<std::size_t> widths;
  std::vector<bool> numeric;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    numeric.resize(widths.size(), true);
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], display_width(printable(row[i])));
      if (&row != rows.data() && !looks_numeric(row[i])) numeric[i] = false;
    }
  }
  std::vector<std::string> lines;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      const std::string padding(widths[i] - display_width(cell), ' ');
      line.append(numeric[i] ? padding + cell : cell + padding).append("  ");
    }
    lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
  }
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

#include "app/output/fit_stream.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_shown_warnings = 200;

}  // namespace

void FitStream::add(const RunFit& fit) {
  groups_.add(fit);
  warnings_.add(fit);
  notes_.add(fit);
  if (json_) {
    lines_.add((count_ == 0 ? "    " : "   ,") + json_text(fit_json(fit, false)));
  } else {
    std::vector<std::string> row = fit_row(fit);
    for (std::string& cell : row) cell = printable(cell);
    layout_.measure(row);
    lines_.add(join(row, "\t"));
  }
  ++count_;
}

void FitStream::print_rows() {
  const std::vector<std::string> header = fit_header();
  print_line(layout_.line(std::vector<std::string_view>(header.begin(), header.end()), true));
  lines_.replay([&](std::string_view rows) {
    std::vector<std::string> lines;
    for (const std::string_view row : split(rows, '\n'))
      lines.push_back(layout_.line(split(row, '\t'), true));
    print_line(join(lines, "\n"));
  });
  print_line("\n" + join(notes_.lines(), "\n"));
}

void FitStream::finish(const std::vector<FitFailure>& failures) {
  const std::vector<RepeatGroup> repeated = groups_.repeated();
  if (json_) {
    Json failed = Json::array();
    for (const FitFailure& failure : failures)
      failed.push_back({{"run", failure.run}, {"error", failure.reason}});
    print_line("{\n  \"fits\": [");
    lines_.replay(print_line);
    print_line(fmt::format("  ],\n  \"repeats\": {},\n  \"failures\": {},\n  \"warnings\": {}\n}}",
                           json_text(repeats_json(repeated)), json_text(failed),
                           json_text(repeat_warnings(repeated))));
    print_warnings(repeat_warnings(repeated));
    print_notes(notes_.changes());
  } else if (count_ > 0) {
    print_rows();
    print_repeats(repeated);
  }
  print_doubts(failures);
}

void FitStream::print_doubts(const std::vector<FitFailure>& failures) const {
  const std::vector<std::string> lines = warnings_.lines();
  const std::size_t shown = std::min(lines.size(), most_shown_warnings);
  for (std::size_t i = 0; i < shown; ++i) print_warning(lines[i]);
  if (shown < lines.size()) {
    print_warning(fmt::format("and {} more, which --json and `knudsen show RUN` give", lines.size() - shown));
  }
  for (const FitFailure& failure : failures) print_warning("not fitted: " + failure.reason);
  if (count_ == 0 && failures.empty()) print_warning("no run matches; `knudsen runs` lists them");
}

}  // namespace knudsen

#include "app/output/fit_stream.hpp"

#include <fmt/core.h>

#include "base/json.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_shown_warnings = 200;
constexpr std::size_t json_piece_bytes = 1 << 16;

}  // namespace

void FitStream::add(const RunFit& fit) {
  groups_.add(fit);
  for (const std::string& warning : fit.warnings) {
    if (warnings_.size() < most_shown_warnings) {
      warnings_.push_back(run_label(fit.run) + ": " + warning);
    } else {
      ++unshown_warnings_;
    }
  }
  if (json_) {
    if (count_ > 0) json_pieces_.back() += ',';
    if (count_ == 0 || json_pieces_.back().size() > json_piece_bytes) {
      json_pieces_.emplace_back();
    } else {
      json_pieces_.back() += '\n';
    }
    json_pieces_.back().append("    ").append(json_text(fit_json(fit, false)));
  } else {
    table_.add(fit);
  }
  ++count_;
}

void FitStream::finish(const std::vector<FitFailure>& failures) {
  const std::vector<RepeatGroup> repeated = groups_.repeated();
  if (json_) {
    Json failed = Json::array();
    for (const FitFailure& failure : failures)
      failed.push_back({{"run", failure.run}, {"error", failure.reason}});
    print_line("{\n  \"fits\": [");
    for (const std::string& piece : json_pieces_) print_line(piece);
    print_line(fmt::format("  ],\n  \"repeats\": {},\n  \"failures\": {},\n  \"warnings\": {}\n}}",
                           json_text(repeats_json(repeated)), json_text(failed),
                           json_text(repeat_warnings(repeated))));
    for (const std::string& warning : repeat_warnings(repeated)) print_warning(warning);
  } else {
    table_.print();
    print_repeats(repeated);
  }
  print_warnings(failures);
}

void FitStream::print_warnings(const std::vector<FitFailure>& failures) const {
  for (const std::string& warning : warnings_) print_warning(warning);
  if (unshown_warnings_ > 0) {
    print_warning(fmt::format("and {} more, which --json and `knudsen show RUN` give", unshown_warnings_));
  }
  for (const FitFailure& failure : failures) print_warning("not fitted: " + failure.reason);
  if (count_ == 0 && failures.empty()) print_warning("no run matches; `knudsen runs` lists them");
}

}  // namespace knudsen

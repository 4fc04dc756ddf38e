// The output of `fit --all`, which keeps no fit in memory.
#pragma once

#include "analysis/refit/warning_order.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/waiting_lines.hpp"

namespace knudsen {

class FitStream {
 public:
  explicit FitStream(bool json) : json_(json) { layout_.measure(fit_header()); }

  void add(const RunFit& fit);
  /// Prints it all. Until then stdout gets no part of a JSON object that an error could cut short.
  void finish(const std::vector<FitFailure>& failures);
  [[nodiscard]] bool empty() const { return count_ == 0; }

 private:
  void print_rows();
  void print_doubts(const std::vector<FitFailure>& failures) const;

  bool json_;
  std::size_t count_ = 0;
  WaitingLines lines_;  // each fit as JSON, or its cells between tabs
  TableLayout layout_;
  FitNotes notes_;
  RepeatGroups groups_;
  RunWarnings warnings_;
};

}  // namespace knudsen

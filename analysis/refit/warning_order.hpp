// A fit's warnings as people get them: the most serious first, once each, and one for one cause.
#pragma once

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

/// A warning's kind is known by the words that it begins with; see the table in warning_order.cpp.
/// A symptom of an earlier warning's cause is dropped, and that warning names it.
/// Doubts about the `file` that the points came from stand first.
void tidy_warnings(std::vector<std::string>& warnings, std::string_view file = {});

/// The warnings of several fits, likewise. Runs that share a warning, or a fault of the rig, share a line.
class RunWarnings {
 public:
  RunWarnings() = default;
  explicit RunWarnings(std::span<const RunFit> fits);

  void add(const RunFit& fit);
  /// Each begins with the names of its runs. The serious ones put α itself in doubt, and not only its
  /// precision.
  [[nodiscard]] std::vector<std::string> lines(bool only_serious = false) const;

 private:
  struct Shared {
    std::string text;         // of the first run
    std::vector<RunId> runs;  // none for a file, whose name is in the text
    std::size_t rank;
    bool alike = true;  // the others' text is the same
  };
  std::vector<Shared> shared_;
  std::map<std::string, std::size_t, std::less<>> places_;  // in shared_
};

}  // namespace knudsen

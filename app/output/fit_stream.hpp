// The output of `fit --all`, which keeps no fit in memory.
#pragma once

#include "app/output/fit_output.hpp"

namespace knudsen {

class FitStream {
 public:
  explicit FitStream(bool json) : json_(json) {}

  void add(const RunFit& fit);
  /// Prints it all. Until then stdout gets no part of a JSON object that an error could cut short.
  void finish(const std::vector<FitFailure>& failures);
  [[nodiscard]] bool empty() const { return count_ == 0; }

 private:
  void print_warnings(const std::vector<FitFailure>& failures) const;

  bool json_;
  std::size_t count_ = 0;
  std::vector<std::string> json_pieces_;
  FitTable table_;
  RepeatGroups groups_;
  std::vector<std::string> warnings_;
  std::size_t unshown_warnings_ = 0;
};

}  // namespace knudsen

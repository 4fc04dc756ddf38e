#pragma once

#include <rapidcheck.h>

#include <sstream>

#include "tests/support/catch.hpp"

namespace knudsen::test {

/// With a fixed seed, so that a failure comes back on every machine.
template <typename Property>
void check_table_property(int cases, Property property) {
  rc::detail::TestParams params;
  params.seed = 20240229;
  params.maxSuccess = cases;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  INFO(report.str());
  CHECK(result.template is<rc::detail::SuccessResult>());
}

inline int draw_below(int limit) { return *rc::gen::resize(100, rc::gen::inRange(0, limit)); }

inline std::string draw_one_of(const std::vector<std::string>& choices) {
  return choices[static_cast<std::size_t>(draw_below(static_cast<int>(choices.size())))];
}

}  // namespace knudsen::test

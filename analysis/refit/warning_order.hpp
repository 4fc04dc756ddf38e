// A fit's warnings as people get them: the most serious first, once each, and one for one cause.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

/// A warning's kind is known by the words that it begins with; see the table in warning_order.cpp.
/// A symptom of an earlier warning's cause is dropped, and that warning names it.
void tidy_warnings(std::vector<std::string>& warnings);

/// Lower is more serious.
std::size_t warning_rank(std::string_view warning);

}  // namespace knudsen

// The words that spreadsheets and people put beside a column's statistics.
#pragma once

#include <string_view>

namespace knudsen {

/// "Mean", "Std. error", "RSD (%)", "mean ± sd": nothing but such words.
bool is_statistic_label(std::string_view cell);

/// The same, or "Mean pressure" and the like, which at a row's end might be a mere remark.
bool is_statistic_title(std::string_view cell);

}  // namespace knudsen

// Dates and clock times as loggers write them. Only the time between two of them matters.
#pragma once

#include <optional>
#include <string_view>

namespace knudsen {

struct Timestamp {
  // Days since 1970. 06/03/2023 has two readings; a date with one reading has it in both.
  std::optional<int> day_first;
  std::optional<int> month_first;
  std::optional<double> clock;  // s since midnight, less any offset from UTC
  bool hourless = false;        // minutes and seconds alone, as in Excel's 50:00.0
  bool duration = false;        // the clock counts from the start, and may pass a day

  [[nodiscard]] bool dated() const { return day_first || month_first; }
};

/// A date, a time of day, both, or a duration: "2023-03-06T12:03:09Z", "6 Mar 2023 1:03:09,5 PM", "1h 5m".
std::optional<Timestamp> parse_timestamp(std::string_view text);

/// Of two readings of the dates it takes the nearer, since a log's rows follow each other closely.
/// Without dates, a clock that goes back by more than half a day has passed midnight; one
/// without hours has likewise passed the hour.
double seconds_between(const Timestamp& earlier, const Timestamp& later);

}  // namespace knudsen

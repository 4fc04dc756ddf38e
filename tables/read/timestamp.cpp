#include "tables/read/timestamp.hpp"

#include <chrono>
#include <cmath>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr double seconds_per_day = 86400;

struct StampScanner {
  std::string_view rest;

  /// Passes over one of the characters, and gives it; 0 if none is next.
  char take(std::string_view characters) {
    if (rest.empty() || characters.find(rest[0]) == std::string_view::npos) return 0;
    const char taken = rest[0];
    rest.remove_prefix(1);
    return taken;
  }

  std::optional<int> digits(int most) {
    std::optional<int> value;
    for (; most > 0 && !rest.empty() && rest[0] >= '0' && rest[0] <= '9'; --most) {
      value = value.value_or(0) * 10 + (rest[0] - '0');
      rest.remove_prefix(1);
    }
    return value;
  }

  /// As a number or, as in 13-Mar-2024, by three letters.
  std::optional<int> month() {
    if (const auto number = digits(2)) return number;
    const std::size_t place = std::string_view("jan feb mar apr may jun jul aug sep oct nov dec")
                                  .find(lowercase(rest.substr(0, 3)));
    if (rest.size() < 3 || place % 4 != 0) return std::nullopt;
    rest.remove_prefix(3);
    return static_cast<int>(place / 4 + 1);
  }

  double fraction() {
    double value = 0;
    double place = 1;
    while (const auto digit = digits(1)) value += *digit * (place /= 10);
    return value;
  }
};

std::optional<int> days_since_1970(int year, int month, int day) {
  const std::chrono::year_month_day date = std::chrono::year(year < 100 ? year + 2000 : year) / month / day;
  if (month > 12 || day > 31 || !date.ok()) return std::nullopt;
  return static_cast<int>(std::chrono::sys_days(date).time_since_epoch().count());
}

Timestamp scan_date(StampScanner& scanner) {
  StampScanner ahead = scanner;
  const auto a = ahead.digits(4);
  const char separator = ahead.take("-/.");
  if (!a || separator == 0) return {};
  const auto b = ahead.month();
  const bool repeated = ahead.take({&separator, 1}) != 0;
  const auto c = ahead.digits(4);
  if (!b || !c || !repeated) return {};
  scanner = ahead;
  if (*a > 31) return {.day_first = days_since_1970(*a, *b, *c), .month_first = days_since_1970(*a, *b, *c)};
  return {.day_first = days_since_1970(*c, *b, *a), .month_first = days_since_1970(*c, *a, *b)};
}

double scan_utc_offset(StampScanner& scanner) {
  const char sign = scanner.take("+-Z");
  if (sign == 0 || sign == 'Z') return 0;
  const int hours = scanner.digits(2).value_or(0);
  scanner.take(":");
  return (sign == '-' ? -60.0 : 60.0) * (hours * 60 + scanner.digits(2).value_or(0));
}

std::optional<double> scan_clock(StampScanner& scanner) {
  auto hours = scanner.digits(3);
  const auto minutes = scanner.take(":") != 0 ? scanner.digits(2) : std::nullopt;
  if (!hours || !minutes || *minutes > 59) return std::nullopt;
  double seconds = 0;
  if (scanner.take(":") != 0) {
    seconds = scanner.digits(2).value_or(0);
    if (scanner.take(".,:") != 0) seconds += scanner.fraction();
  }
  scanner.take(" ");
  if (const char half = scanner.take("AaPp"); half != 0) {
    if (scanner.take("Mm") == 0) return std::nullopt;
    hours = *hours % 12 + (half == 'P' || half == 'p' ? 12 : 0);
  }
  return *hours * 3600.0 + *minutes * 60.0 + seconds - scan_utc_offset(scanner);
}

/// Only the fraction tells 50:00.0 from hours and minutes.
std::optional<double> minutes_and_seconds(StampScanner scanner) {
  const auto minutes = scanner.digits(4);
  const auto seconds = scanner.take(":") != 0 ? scanner.digits(2) : std::nullopt;
  if (!minutes || !seconds || *seconds > 59 || scanner.take(".,") == 0 || scanner.rest.empty())
    return std::nullopt;
  const double clock = *minutes * 60.0 + *seconds + scanner.fraction();
  if (!scanner.rest.empty()) return std::nullopt;
  return clock;
}

}  // namespace

std::optional<Timestamp> parse_timestamp(std::string_view text) {
  StampScanner scanner{text};
  if (const auto clock = minutes_and_seconds(scanner)) return Timestamp{.clock = clock, .hourless = true};
  Timestamp stamp = scan_date(scanner);
  if (!stamp.dated() && scanner.rest.size() != text.size()) return std::nullopt;
  if (stamp.dated() && scanner.rest.empty()) return stamp;
  if (stamp.dated() && scanner.take("T ,_") == 0) return std::nullopt;
  scanner.rest = trim(scanner.rest);
  stamp.clock = scan_clock(scanner);
  if (!stamp.clock || !(scanner.rest.empty() || scanner.rest == "UTC")) return std::nullopt;
  return stamp;
}

double seconds_between(const Timestamp& earlier, const Timestamp& later) {
  const double on_clock = later.clock.value_or(0) - earlier.clock.value_or(0);
  if (earlier.hourless && later.hourless) return on_clock < -1800 ? on_clock + 3600 : on_clock;
  std::optional<int> days;
  if (earlier.day_first && later.day_first) days = *later.day_first - *earlier.day_first;
  if (earlier.month_first && later.month_first) {
    const int other = *later.month_first - *earlier.month_first;
    if (!days || std::abs(other) < std::abs(*days)) days = other;
  }
  return on_clock + seconds_per_day * days.value_or(on_clock < -seconds_per_day / 2 ? 1 : 0);
}

}  // namespace knudsen

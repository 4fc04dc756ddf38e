#include "tables/read/timestamp.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <vector>

#include "base/text.hpp"
#include "base/units.hpp"
#include "tables/read/words.hpp"

namespace knudsen {
namespace {

constexpr double seconds_per_day = 86400;

struct StampScanner {
  std::string_view rest;

  /// Passes over one of the characters, and gives it; 0 if none is next.
  char take(std::string_view characters) {
    if (rest.empty() || std::count(characters.begin(), characters.end(), rest[0]) == 0) return 0;
    const char taken = rest[0];
    rest.remove_prefix(1);
    return taken;
  }

  std::optional<int> digits(int most) {
    std::optional<int> value;
    for (; most > 0 && !rest.empty() && is_ascii_digit(rest[0]); --most) {
      value = value.value_or(0) * 10 + (rest[0] - '0');
      rest.remove_prefix(1);
    }
    return value;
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

Timestamp numbered_date(int a, int b, int c) {
  if (a > 31) return {.day_first = days_since_1970(a, b, c), .month_first = days_since_1970(a, b, c)};
  return {.day_first = days_since_1970(c, b, a), .month_first = days_since_1970(c, a, b)};
}

Timestamp scan_date(StampScanner& scanner) {
  StampScanner ahead = scanner;
  const auto a = ahead.digits(4);
  const char separator = ahead.take("-/.");
  if (!a || separator == 0) return {};
  const auto b = ahead.digits(2);
  const bool repeated = ahead.take({&separator, 1}) != 0;
  const auto c = ahead.digits(4);
  if (!b || !c || !repeated) return {};
  scanner = ahead;
  return numbered_date(*a, *b, *c);
}

double scan_utc_offset(StampScanner& scanner) {
  // After a space, only an offset in full is not the next cell's number.
  if (scanner.rest.size() >= 6 && (scanner.rest.starts_with(" +0") || scanner.rest.starts_with(" -0") ||
                                   (scanner.rest.starts_with(" +1") && scanner.rest.ends_with("00"))))
    scanner.take(" ");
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
  StampScanner ahead = scanner;
  ahead.take(" ");
  if (const char half = ahead.take("AaPp"); half != 0 && ahead.take("Mm") != 0) {
    scanner = ahead;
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

/// In digits and in the usual order, as nearly all loggers write it.
std::optional<Timestamp> numeric_stamp(std::string_view text) {
  StampScanner scanner{text};
  if (const auto clock = minutes_and_seconds(scanner)) return Timestamp{.clock = clock, .hourless = true};
  Timestamp stamp = scan_date(scanner);
  if (!stamp.dated() && scanner.rest.size() != text.size()) return std::nullopt;
  if (stamp.dated() && scanner.rest.empty()) return stamp;
  if (stamp.dated() && scanner.take("T ,_") == 0) return std::nullopt;
  scanner.rest = trim(scanner.rest);
  stamp.clock = scan_clock(scanner);
  return stamp.clock && scanner.rest.empty() ? std::optional(stamp) : std::nullopt;
}

/// "20240305234000"
bool is_compact_stamp(std::string_view text) {
  return text.size() == 14 && text.starts_with("20") && is_all_digits(text);
}

/// "20240305T234000", "2024-03-05_23-40-00", "5.3.2024 23.40.00" and Japanese, with the usual marks.
std::string with_usual_marks(std::string_view text) {
  std::string usual = respelt(lowercase(text), {{"年", "-"},
                                                {"月", "-"},
                                                {"日", " "},
                                                {"時", ":"},
                                                {"分", ":"},
                                                {"秒", ""},
                                                {"a.m.", "am"},
                                                {"p.m.", "pm"},
                                                {"\u202F", " "}});
  const auto shaped = [&](std::size_t at, std::string_view shape) {
    return usual.size() >= at + shape.size() &&
           std::equal(shape.begin(), shape.end(), usual.begin() + static_cast<std::ptrdiff_t>(at),
                      [](char wanted, char c) { return (wanted == '0') == is_ascii_digit(c); });
  };
  if (is_compact_stamp(usual)) usual.insert(8, "_");
  if (shaped(0, "00000000_000000") && usual[8] != '.' && usual[8] != ',')
    usual.insert(13, ":").insert(11, ":").insert(6, "-").insert(4, "-");
  if (usual.size() >= 17 && usual.find(':') == std::string::npos && shaped(usual.size() - 9, "_00-00-00"))
    usual[usual.size() - 6] = usual[usual.size() - 3] = ':';
  return usual;
}

/// The place, from 1, of the group that has a word of which `word` is the start; 0 if none has.
int group_of_word(std::string_view groups, std::string_view word) {
  const std::size_t at = word.size() < 3 ? std::string_view::npos : groups.find(" " + std::string(word));
  if (at == std::string_view::npos) return 0;
  return 1 +
         static_cast<int>(std::count(groups.begin(), groups.begin() + static_cast<std::ptrdiff_t>(at), '|'));
}

constexpr std::string_view month_words =
    " january januar janvier| february februar février| march märz mrz mars| april avril| may mai| june juni "
    "juin| july juli juillet| august août| september septembre| october oktober octobre| november novembre|"
    " december dezember décembre";
constexpr std::string_view weekday_words =
    " monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag"
    " samstag sonntag";

/// Zones matter only where summer time begins or ends, so each is given by its hours of summer time.
std::optional<int> summer_hours(std::string_view word) {
  if (is_listed(" cest mesz bst eest edt cdt mdt pdt aedt ", word)) return 1;
  constexpr std::string_view others =
      " utc gmt z cet mez eet est cst mst pst aest jst ist t at of uhr st nd rd th mo di mi do fr sa so ";
  return is_listed(others, word) ? std::optional(0) : std::nullopt;
}

/// A clock, numbers and words in any order: "Tue Mar 5 23:40:00 2024", "5. März 2024, 23:40 Uhr".
std::optional<Timestamp> worded_stamp(std::string_view text) {
  StampScanner scanner{text};
  std::optional<double> clock;
  std::vector<int> numbers;
  int month = 0;
  int summer = 0;
  while (!scanner.rest.empty()) {
    if (scanner.take(month > 0 ? " ,.-/_:" : " ,.-/_") != 0) continue;
    StampScanner ahead = scanner;
    if (const auto found = clock ? std::nullopt : scan_clock(ahead)) {
      clock = found;
      scanner = ahead;
    } else if (const auto number = scanner.digits(4)) {
      numbers.push_back(*number);
    } else {
      const std::string_view word = scanner.rest.substr(0, scanner.rest.find_first_of(" ,.-/_0123456789"));
      scanner.rest.remove_prefix(word.size());
      const int named = group_of_word(month_words, word);
      const auto hours = named > 0 ? std::nullopt : summer_hours(word);
      if (named > 0 ? month > 0 : !hours && group_of_word(weekday_words, word) == 0) return std::nullopt;
      month = std::max(month, named);
      summer += hours.value_or(0);
    }
  }
  Timestamp stamp;
  if (month > 0 && numbers.size() == 1 && clock) numbers.push_back(2000);  // a leap year, for want of one
  if (month > 0 && numbers.size() == 2) {
    if (numbers[0] > 31) std::swap(numbers[0], numbers[1]);
    stamp.day_first = stamp.month_first = days_since_1970(numbers[1], month, numbers[0]);
  } else if (month == 0 && numbers.size() == 3 && clock) {
    stamp = numbered_date(numbers[0], numbers[1], numbers[2]);
  }
  if (!stamp.dated() && (!clock || month > 0 || !numbers.empty())) return std::nullopt;
  if (clock) stamp.clock = *clock - 3600.0 * summer;
  return stamp;
}

/// "1h 5m 3s", "PT5M3S", "2 days 01:05:03" or "2.01:05:03". One part alone is a number with a unit.
std::optional<Timestamp> duration_stamp(std::string_view text) {
  const bool marked = text.starts_with('p');
  StampScanner scanner{text.substr(marked ? 1 : 0)};
  double seconds = 0;
  int parts = marked || text.ends_with('m') ? 1 : 0;
  for (; !scanner.rest.empty(); ++parts) {
    while (scanner.take(" ,t") != 0) continue;
    StampScanner ahead = scanner;
    if (const auto clock = scan_clock(ahead); clock && ahead.rest.empty()) {
      seconds += *clock;
      scanner = ahead;
      continue;
    }
    const auto whole = scanner.digits(9);
    if (!whole) return std::nullopt;
    const bool point = scanner.take(".,") != 0;
    if (point && scanner.rest.find(':') == 2) {
      seconds += seconds_per_day * *whole;
      continue;
    }
    const double count = *whole + (point ? scanner.fraction() : 0);
    scanner.take(" ");
    std::string_view word = scanner.rest.substr(0, scanner.rest.find_first_of(" ,0123456789"));
    if (word == "dt") word = "d";
    scanner.rest.remove_prefix(word.size());
    const auto unit = find_unit(word == "m" ? "min" : word, Dimension::time);
    if (!unit) return std::nullopt;
    seconds += unit->to_si(count);
  }
  return parts > 1 ? std::optional(Timestamp{.clock = seconds, .duration = true}) : std::nullopt;
}

}  // namespace

std::optional<Timestamp> parse_timestamp(std::string_view text) {
  if (text.size() > 60 || std::none_of(text.begin(), text.end(), is_ascii_digit)) return std::nullopt;
  const bool may_be_number = text.size() < 15 && !is_compact_stamp(text) &&
                             text.find_first_not_of("0123456789.,+-eE") == std::string_view::npos;
  if (const auto stamp = numeric_stamp(text); stamp || may_be_number) return stamp;
  const std::string usual = with_usual_marks(text);
  if (const auto stamp = worded_stamp(usual)) return stamp;
  return duration_stamp(usual);
}

double seconds_between(const Timestamp& earlier, const Timestamp& later) {
  const double on_clock = later.clock.value_or(0) - earlier.clock.value_or(0);
  if (earlier.duration || later.duration) return on_clock;
  if (earlier.hourless && later.hourless) return on_clock < -1800 ? on_clock + 3600 : on_clock;
  std::optional<int> days;
  if (earlier.day_first && later.day_first) days = *later.day_first - *earlier.day_first;
  if (earlier.month_first && later.month_first) {
    const int other = *later.month_first - *earlier.month_first;
    if (!days || std::abs(other) < std::abs(*days)) days = other;
  }
  // A clock without a date may also have gone back over midnight.
  const bool back = on_clock > seconds_per_day - 7200 && on_clock < seconds_per_day;
  return on_clock + seconds_per_day * days.value_or(on_clock < -seconds_per_day / 2 ? 1 : back ? -1 : 0);
}

}  // namespace knudsen

#include "daq/safety/gas_warning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"
#include "daq/recording/live_status.hpp"
#include "guard/gas_mark.hpp"
#include "guard/guard_protocol.hpp"

namespace knudsen {
namespace {

std::vector<GasMark> alarming_marks(const std::filesystem::path& store) {
  auto marks = read_gas_marks(store);
  std::erase_if(marks, [](const GasMark& mark) { return mark.deliberate; });
  return marks;
}

std::optional<std::string> doubt_about_live_run(const std::filesystem::path& store, pid_t process) {
  const auto status = read_live_status(store);
  if (!status) return std::nullopt;
  if (!status->unsafe.empty())
    return fmt::format("the live run cannot shut it off: {}. Close the cylinders by hand", status->unsafe);
  const double age = live_status_age(store);
  if (age < 2 * hang_limit) return std::nullopt;
  return fmt::format(
      "the live run has given no sign for {:.0f} s, and no guard has ended it. Run `kill -9 {}`, then "
      "`knudsen safe`",
      age, process);
}

std::optional<std::string> doubt_about_mark(const std::filesystem::path& store, const GasMark& mark) {
  if (!mark.failure.empty()) {
    return fmt::format("close the cylinders by hand, or mend this and run `knudsen safe`: {}", mark.failure);
  }
  if (mark.held) return doubt_about_live_run(store, mark.process);
  return fmt::format("it was turned on{}, and never confirmed off. Run `knudsen safe`",
                     mark.rig_text.empty() ? "" : fmt::format(" at {} with {}", mark.since, mark.rig_file));
}

}  // namespace

std::optional<std::string> gas_warning(const std::filesystem::path& store) {
  for (const GasMark& mark : alarming_marks(store)) {
    if (const auto doubt = doubt_about_mark(store, mark)) return "GAS MAY STILL BE FLOWING: " + *doubt;
  }
  return std::nullopt;
}

void await_shut_off(const std::filesystem::path& store) {
  const auto undecided = [&] {
    const auto marks = alarming_marks(store);
    return std::any_of(marks.begin(), marks.end(), [](const GasMark& mark) { return mark.failure.empty(); });
  };
  for (const Clock wall; wall.now() < rescue_limit + 1 && undecided();) wall.sleep_until(wall.now() + 0.05);
}

bool gas_is_marked(const std::filesystem::path& store) { return !alarming_marks(store).empty(); }

}  // namespace knudsen

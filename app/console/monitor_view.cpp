#include "app/console/monitor_view.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

#include "app/output/output.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr double monitor_redraw_period = 0.1;  // s of wall time

std::string drift_per_minute(const Display& display, const Drifts& drifts) {
  const auto drift = drifts.of(display.channel);
  return drift ? fmt::format("{:+.{}f}", *drift * 60 / display.scale.scale, display.decimals) : "-";
}

}  // namespace

MonitorView::MonitorView(const Rig& rig)
    : displays_(rig_displays(rig)), simulated_(rig.simulated()), terminal_(isatty(STDOUT_FILENO) == 1) {}

void MonitorView::show(const Snapshot& snapshot, const Drifts& drifts, double elapsed) {
  if (!terminal_) {
    append(snapshot, drifts, elapsed);
  } else if (wall_.now() >= next_redraw_) {
    next_redraw_ = wall_.now() + monitor_redraw_period;
    redraw(snapshot, drifts, elapsed);
  }
}

void MonitorView::interject(std::string_view line) {
  print_progress(line);
  if (terminal_) lines_shown_ = 0;
}

void MonitorView::redraw(const Snapshot& snapshot, const Drifts& drifts, double elapsed) {
  std::vector<std::string> lines{
      fmt::format("{}{:.0f} s; Ctrl-C ends", simulated_ ? "Simulated rig, " : "", elapsed),
      fmt::format("{:<18} {:>11} {:<4} {:>11}", "", "value", "", "per minute")};
  for (const auto& display : displays_) {
    lines.push_back(fmt::format("{:<18} {:>11} {:<4} {:>11}  {}", display.label,
                                display.number(snapshot.value(display.channel)), display.unit,
                                drift_per_minute(display, drifts), controller_remark(snapshot, display)));
  }
  // Back to the top of the last table, with wrapping off so that the count of lines holds.
  std::string frame = lines_shown_ > 0 ? fmt::format("\r\x1b[{}A\x1b[?7l", lines_shown_) : "\x1b[?7l";
  for (const auto& line : lines) frame += "\x1b[2K" + printable(line) + "\n";
  frame += "\x1b[?7h";
  std::fputs(frame.c_str(), stdout);
  std::fflush(stdout);
  lines_shown_ = lines.size();
}

void MonitorView::append(const Snapshot& snapshot, const Drifts& drifts, double elapsed) {
  if (lines_shown_++ == 0) {
    std::string header = fmt::format("#{:>8}", "t[s]");
    for (const auto& display : displays_)
      header += fmt::format(" {:>10}", display.symbol + "[" + display.unit + "]");
    for (const auto& display : displays_) header += fmt::format(" {:>10}", "d" + display.symbol + "/min");
    print_line(simulated_ ? "# Simulated rig.\n" + header : header);
  }
  std::string line = fmt::format("{:9.1f}", elapsed);
  for (const auto& display : displays_)
    line += fmt::format(" {:>10}", display.number(snapshot.value(display.channel)));
  for (const auto& display : displays_) line += fmt::format(" {:>10}", drift_per_minute(display, drifts));
  print_line(line);
}

}  // namespace knudsen

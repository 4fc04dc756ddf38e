#include "app/console/campaign_console.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <utility>

#include "app/output/output.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

// A line that wrapped could not be drawn over.
std::string cut_to_terminal(std::string line) {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return line;
  const auto characters = characters_of(line);
  if (characters.size() >= size.ws_col)
    line.resize(static_cast<std::size_t>(characters[size.ws_col - 1U].data() - line.data()));
  return line;
}

// A job in the background would be stopped for reading its terminal, with the gas on.
bool stdin_has_input() {
  const pid_t foreground = tcgetpgrp(STDIN_FILENO);
  if (foreground >= 0 && foreground != getpgrp()) return false;
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, 0) > 0;
}

std::optional<Request> typed_request(const std::string& word, bool manual) {
  if (word.empty() && manual) return Request::accept;
  if (word == "p") return Request::pause;
  if (word == "c") return Request::proceed;
  if (word == "a") return Request::abort;
  return find_request(word);
}

}  // namespace

std::string format_duration(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", seconds);
  const auto minutes = std::llround(seconds / 60);
  return minutes < 90 ? fmt::format("{} min", minutes)
                      : fmt::format("{} h {:02} min", minutes / 60, minutes % 60);
}

std::string progress_line(const LiveStatus& status) {
  std::vector<std::string> parts{fmt::format("run {}/{}", status.run_number, status.run_count),
                                 fmt::format("{}, {}", status.step, status.state),
                                 format_duration(status.time_left) + " left"};
  if (status.alpha) parts.push_back("α " + plus_minus(*status.alpha, status.u_alpha.value_or(0)));
  if (const auto pressure = status.readings.find(channel::pressure); pressure != status.readings.end()) {
    parts.push_back(fmt::format("{:.4f} Pa", pressure->second));
  }
  parts.push_back(status.composition + (status.simulated ? " (simulated)" : ""));
  return join(parts, " | ");
}

CampaignConsole::CampaignConsole() : terminal_(isatty(STDERR_FILENO) == 1) {}

CampaignObserver CampaignConsole::observer() {
  return {.progress = [this](const LiveStatus& status) { show_progress(status); },
          .notice = [this](const Notice& notice) { show_notice(notice); },
          .keyboard = [this](const LiveStatus& status) { return read_keyboard(status.manual); }};
}

void CampaignConsole::show_progress(const LiveStatus& status) {
  if (status.step.empty()) return;
  if (status.state == "finishing") return erase_progress();
  if (!terminal_) {
    const std::string step = fmt::format("{} {}", status.run_number, status.step);
    if (step != std::exchange(shown_, step)) print_progress(progress_line(status));
    return;
  }
  if (!std::exchange(greeted_, true) && isatty(STDIN_FILENO) == 1) {
    print_progress(fmt::format("Type p to pause, c to continue or a to abort, then Enter.{}",
                               status.manual ? " Enter alone accepts." : ""));
  }
  const std::string line = cut_to_terminal(printable(progress_line(status)));
  if (line != std::exchange(shown_, line)) std::fputs(("\r" + line + "\x1b[K").c_str(), stderr);
}

void CampaignConsole::erase_progress() {
  if (terminal_ && !std::exchange(shown_, {}).empty()) std::fputs("\r\x1b[K", stderr);
}

void CampaignConsole::show_notice(const Notice& notice) {
  erase_progress();
  if (notice.kind == Notice::Kind::warning) return print_warning(notice.text);
  print_progress(notice.kind == Notice::Kind::prompt ? ">>> " + notice.text : notice.text);
}

// Whole lines, so that the terminal's modes need no restoring and a stray key aborts nothing.
std::optional<Request> CampaignConsole::read_keyboard(bool manual) {
  if (listening_ && typed_.find('\n') == std::string::npos && stdin_has_input()) {
    std::array<char, 256> bytes{};
    const ssize_t count = read(STDIN_FILENO, bytes.data(), bytes.size());
    listening_ = count > 0;
    if (typed_.size() > bytes.size()) typed_ = "?";
    if (listening_) typed_.append(bytes.data(), static_cast<std::size_t>(count));
  }
  const auto end = typed_.find('\n');
  if (end == std::string::npos) return std::nullopt;
  const std::string word = lowercase(trim(typed_.substr(0, end)));
  typed_.erase(0, end + 1);
  return typed_request(word, manual);
}

}  // namespace knudsen

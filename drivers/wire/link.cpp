#include "drivers/wire/link.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace knudsen {
namespace {

constexpr std::size_t most_bytes_shown = 160;
constexpr int most_layout_tries = 5;
constexpr char ascii_enq = '\x05';
constexpr char ascii_ack = '\x06';
constexpr char ascii_nak = '\x15';

std::string with_bytes_escaped(std::string_view bytes) {
  std::string text;
  for (const char c : bytes)
    text += is_printing(c) ? std::string(1, c) : fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
  return text;
}

/// Keeps one byte more than is shown, to tell that there were more.
void keep_excerpt(std::string& excerpt, std::string_view bytes) {
  excerpt += bytes.substr(0, most_bytes_shown + 1 - excerpt.size());
}

void keep_frame(std::string& excerpt, const Frame& frame) {
  keep_excerpt(excerpt, (excerpt.empty() ? "" : " ") + frame.text);
}

std::string quote_excerpt(std::string_view excerpt) {
  if (excerpt.empty()) return "nothing";
  return quote_bytes(excerpt.substr(0, most_bytes_shown)) + (excerpt.size() > most_bytes_shown ? "..." : "");
}

}  // namespace

Link::Link(const InstrumentSettings& settings, InstrumentContext context, const Protocol& protocol)
    : Connection(settings, std::move(context), with_options(protocol, settings.options)),
      protocol_(with_options(protocol, settings.options)),
      timeout_is_given_(settings.options.contains("timeout")),
      framer_(protocol_.reply_terminator,
              protocol_.sends_xon_xoff || protocol_.serial.handshake == SerialSettings::Handshake::xon_xoff,
              protocol_.padding) {}

void Link::set_closing_command(std::string_view command, bool is_answered) {
  set_closing_bytes(std::string(command) + protocol_.send_terminator, is_answered);
}

void Link::revive() {
  // Where units share the port, one of them may merely be switched off.
  if (failures_in_a_row_ >= (protocol_.replies_are_addressed ? 2 : 1)) {
    failures_in_a_row_ = 0;
    hang_up();
  }
  open();
}

void Link::take_over(int descriptor) {
  adopt(descriptor);
  seen_opening_ = openings();
  in_step_ = false;
  if (!timeout_is_given_) protocol_.timeout = 0.25;
  set_connect_wait(0.5);
  most_tries_ = 2;
}

std::string Link::exchange(std::string_view command, const FrameTest& accept, const QueryOptions& how) {
  const auto is_confirmed = [&](std::string_view frame) {
    if (how.layout_is_confirmed) return how.layout_is_confirmed(frame);
    return !how.confirm_layout || layouts_[std::string(command)].confirms(digit_layout(frame));
  };
  std::vector<std::string> unconfirmed;
  for (int i = 0; i < most_layout_tries; ++i) {
    auto frame = try_exchange(command, accept, how);
    if (!frame) {
      if (!attempts_.refusal) ++failures_in_a_row_;
      throw failure(command, how);
    }
    if (!is_confirmed(*frame)) {
      unconfirmed.push_back(std::move(*frame));
      continue;
    }
    for (const std::string& other : unconfirmed) {
      if (digit_layout(other) != digit_layout(*frame)) keep_excerpt(noise_, other);
    }
    report_noise(command);
    return std::move(*frame);
  }
  throw fault(InstrumentFault::Kind::garbled,
              fmt::format("no two replies to {} look alike; the last was {}", quoted(command),
                          quote_excerpt(attempts_.received)),
              "bytes are being lost or added; check the cable and the line settings");
}

std::optional<std::string> Link::try_exchange(std::string_view command, const FrameTest& accept,
                                              const QueryOptions& how) {
  attempts_ = {};
  const int tries = std::min(how.tries, most_tries_);
  for (int i = 1; i <= tries; ++i) {
    auto frame = ask_once(command, accept, how, i == tries);
    report_noise(command);
    if (frame || attempts_.refusal) failures_in_a_row_ = 0;
    if (frame) return frame;
    if (i < tries) report("retry", fmt::format("no good reply to {}; trying again", quoted(command)));
  }
  return {};
}

std::string Link::ask_name(std::string_view command, const FrameTest& accept) {
  std::string last;
  const auto repeats = [&last](std::string_view name) { return std::exchange(last, name) == name; };
  return exchange(command, accept, {.free_text = true, .layout_is_confirmed = repeats});
}

std::optional<std::string> Link::try_ask_name(std::string_view command, const FrameTest& accept) {
  auto name = try_exchange(command, accept, {.tries = 1, .free_text = true});
  if (name && name != try_exchange(command, accept, {.free_text = true})) name.reset();
  return name;
}

std::optional<std::string> Link::ask_once(std::string_view command, const FrameTest& accept,
                                          const QueryOptions& how, bool last_try) {
  attempts_.refusal.reset();
  discard_unasked();
  const bool is_marker = !protocol_.marker_query.empty() && command == protocol_.marker_query;
  const bool step_is_unproven =
      !in_step_ && protocol_.marker_query.empty() && !protocol_.replies_are_addressed;
  if (!in_step_ && !how.is_write && !is_marker && !resynchronise()) return {};

  transmit(command);
  const double start = wall_.now();
  const double wait = protocol_.timeout + how.working_time / clock_rate();
  // Noise may be all that is left of the reply, and then the rest of the timeout would be wasted.
  const double wait_after_noise = last_try ? wait : std::max(longest_gap(), 3 * slowest_reply_);
  std::optional<std::string> frame;
  if (!protocol_.needs_enquiry || enquire(command))
    frame = await_reply(command, accept, wait, wait_after_noise, how);
  // If that was a very late reply, the right one is close behind.
  if (frame && step_is_unproven) framer_.feed(read(longest_gap()));
  if (frame && (how.is_write || !has_conflicting_reply(*frame, accept))) {
    slowest_reply_ = std::max(0.99 * slowest_reply_, wall_.now() - start);
    return frame;
  }
  in_step_ = false;  // Even a refusal may have been meant for an earlier command.
  restart_output();
  return {};
}

/// False unless the command is acknowledged. Nothing that comes before that is its reply.
bool Link::enquire(std::string_view command) {
  const auto never = [](std::string_view) { return false; };
  Deadline deadline{wall_.now() + protocol_.timeout};
  while (auto frame = next_frame(deadline)) {
    const std::string bytes = frame->stray + frame->text;
    if (bytes.ends_with(ascii_nak)) {
      attempts_.refusal = "this model does not know the command, or lacks that channel; check `input`";
      return false;
    }
    if (bytes.ends_with(ascii_ack)) {
      framer_.flush();
      write(std::string(1, ascii_enq), protocol_.timeout);
      return true;
    }
    passes(*frame, command, never, {});  // takes an echo off
    if (frame->text.empty()) continue;
    attempts_.heard_more_than_echo = true;
    keep_frame(noise_, *frame);
  }
  return false;
}

std::optional<std::string> Link::await_reply(std::string_view command, const FrameTest& accept, double wait,
                                             double wait_after_noise, const QueryOptions& how) {
  Deadline deadline{wall_.now() + wait};
  while (auto frame = next_frame(deadline)) {
    if (protocol_.needs_enquiry) std::erase(frame->stray, ascii_enq);  // its echo
    keep_excerpt(noise_, frame->stray);
    if (passes(*frame, command, accept, how)) return std::move(frame->text);
    if (frame->text.empty()) continue;
    attempts_.heard_more_than_echo = true;
    if (frame->intact && protocol_.explain_refusal) {
      attempts_.refusal = protocol_.explain_refusal(frame->text);
      if (attempts_.refusal) return {};
    }
    keep_frame(noise_, *frame);
    deadline.time = std::min(deadline.time, wall_.now() + wait_after_noise);
  }
  return {};
}

std::optional<Frame> Link::next_frame(Deadline& deadline) {
  for (;;) {
    if (auto frame = framer_.next()) return frame;
    if (deadline.passed) return {};
    // One more read when the time is up, so that a stall of this process is not taken for silence.
    const double left = deadline.time - wall_.now();
    deadline.passed = left <= 0;
    const std::string bytes = read(std::max(left, 1e-3));
    if (bytes.empty()) return {};
    keep_excerpt(attempts_.received, bytes);
    framer_.feed(bytes);
    quiet_until_ = wall_.now() + protocol_.pause_after_reply / clock_rate();
  }
}

/// An echo that does not end as a reply does runs into the reply, and is cut off its front.
bool Link::passes(Frame& frame, std::string_view command, const FrameTest& accept, const QueryOptions& how) {
  const auto is_reply = [&] {
    if (how.free_text && !frame.intact) frame = {.text = with_bytes_escaped(frame.text)};
    return frame.intact && (how.is_write || !frame.text.empty()) && accept(frame.text);
  };
  const std::string echo = std::string(command) + protocol_.send_terminator;
  const bool is_echo = frame.text == command;
  if (!is_echo && !frame.text.starts_with(echo)) return is_reply();
  if (!is_echo && frame.intact && is_reply()) return true;
  if (!std::exchange(echo_reported_, true)) report("noise", "commands are echoed; the echoes are skipped");
  frame = is_echo ? Frame{} : make_frame(std::string_view(frame.text).substr(echo.size()));
  return !is_echo && is_reply();
}

/// Of two different replies that came together, neither can be trusted to be the one that was asked for.
bool Link::has_conflicting_reply(const std::string& reply, const FrameTest& accept) {
  if (protocol_.replies_are_addressed) return false;
  bool found = false;
  while (const auto frame = framer_.next()) {
    if (frame->text.empty()) continue;
    keep_frame(noise_, *frame);
    in_step_ = false;
    found = found || (frame->intact && frame->text != reply && accept(frame->text));
  }
  attempts_.heard_more_than_echo = attempts_.heard_more_than_echo || found;
  return found;
}

/// A gateway may greet each session, or pass on what it has kept from the last.
void Link::begin_session() {
  framer_.flush();
  if (over_network()) await_quiet(longest_gap());
  noise_.clear();
  in_step_ = true;
  markers_due_ = 0;
  for (auto& [command, layout] : layouts_) layout.forget_unconfirmed();
}

void Link::discard_unasked() {
  open();
  if (std::exchange(seen_opening_, openings()) != openings()) begin_session();
  for (int i = 0; i < 16; ++i) {  // bounded, for a line that never stops
    const std::string bytes = read(0);
    if (bytes.empty()) break;
    framer_.feed(bytes);
  }
  const std::string unasked = framer_.flush();
  if (unasked.find_first_not_of("\r\n ") == std::string::npos) return;
  keep_excerpt(noise_, unasked);
  // The rest of it may still be coming, and the tail of a number is a number.
  if (std::any_of(unasked.begin(), unasked.end(), is_printing)) in_step_ = false;
}

bool Link::resynchronise() {
  if (protocol_.replies_are_addressed) return in_step_ = true;
  if (protocol_.marker_query.empty()) {
    await_quiet(protocol_.timeout);
    return in_step_ = true;
  }
  transmit(protocol_.marker_query);
  markers_due_ = std::min(markers_due_ + 1, 3);
  const auto marker_comes = [this] {
    Deadline deadline{wall_.now() + protocol_.timeout};
    while (auto frame = next_frame(deadline)) {
      if (passes(*frame, protocol_.marker_query, protocol_.is_marker_reply, {.free_text = true})) return true;
      if (frame->text.empty()) continue;
      attempts_.heard_more_than_echo = true;
      keep_frame(noise_, *frame);
    }
    return false;
  };
  if (!marker_comes()) {
    restart_output();
    return false;
  }
  // That may have been the reply to an earlier marker. The others are either close behind or lost.
  while (--markers_due_ > 0 && marker_comes()) continue;
  markers_due_ = 0;
  framer_.flush();
  return in_step_ = true;
}

void Link::await_quiet(double quiet) {
  keep_excerpt(noise_, framer_.flush());
  const double deadline = wall_.now() + 4 * quiet;
  while (wall_.now() < deadline) {
    const std::string bytes = read(quiet);
    if (bytes.empty()) return;
    keep_excerpt(noise_, bytes);
  }
}

std::vector<std::string> Link::ask_table(std::string_view command, const FrameTest& accept,
                                         const FrameTest& is_last) {
  constexpr std::size_t most_rows = 100;
  std::vector<std::string> rows;
  const QueryOptions how{.tries = 1, .free_text = true};
  auto row = try_exchange(command, accept, how);
  while (row && rows.size() < most_rows) {
    rows.push_back(std::move(*row));
    if (is_last(rows.back())) break;
    // At a low baud rate one row takes longer than any gap between bytes.
    const double wait = longest_gap() + 10.0 * 80 / protocol_.serial.baud / clock_rate();
    row = await_reply(command, accept, wait, wait, how);
  }
  report_noise(command);
  return rows;
}

void Link::send(std::string_view command) {
  discard_unasked();
  transmit(command);
}

void Link::transmit(std::string_view command) {
  if (protocol_.pause_after_reply > 0) wall_.sleep_until(quiet_until_);
  write(std::string(command) + protocol_.send_terminator, protocol_.timeout);
}

void Link::report_noise(std::string_view command) {
  if (noise_.empty()) return;
  report("noise",
         fmt::format("skipped {} around {}", quote_excerpt(std::exchange(noise_, {})), quoted(command)));
}

double Link::longest_gap() const { return std::max(0.1 / clock_rate(), 0.02); }

std::string Link::quoted(std::string_view command) const {
  return quote_bytes(std::string(command) + protocol_.send_terminator);
}

InstrumentFault Link::failure(std::string_view command, const QueryOptions& how) const {
  using Kind = InstrumentFault::Kind;
  const std::string received = quote_excerpt(attempts_.received);
  if (attempts_.refusal) {
    return fault(Kind::refused, fmt::format("{} was refused, received {}", quoted(command), received),
                 *attempts_.refusal);
  }
  const bool silent = attempts_.received.empty();
  const int tries = std::min(how.tries, most_tries_);
  return fault(silent ? Kind::silent : Kind::garbled,
               fmt::format("no {}reply to {} in {} {} of {:.3g} s, received {}", silent ? "" : "valid ",
                           quoted(command), tries, tries == 1 ? "try" : "tries",
                           protocol_.timeout + how.working_time / clock_rate(), received),
               likely_cause());
}

std::string Link::likely_cause() const {
  const std::string& received = attempts_.received;
  if (received.empty()) {
    return fmt::format("check that it is switched on, {}and {}",
                       over_network() || protocol_.gpib
                           ? ""
                           : fmt::format("that it is set to {} baud, ", protocol_.serial.baud),
                       protocol_.silence_hint);
  }
  const auto damaged = std::count_if(received.begin(), received.end(),
                                     [](char c) { return !is_printing(c) && c != '\r' && c != '\n'; });
  if (5 * static_cast<std::size_t>(damaged) > received.size()) {
    return "the baud rate or parity is probably not the instrument's; compare them with its menu";
  }
  if (attempts_.heard_more_than_echo) {
    return "the line is noisy, replies come later than `timeout`, or this is another kind of instrument";
  }
  return echo_reported_ ? "only the echo of the command came back; check " + protocol_.silence_hint
                        : "no whole reply came; check `reply_terminator` and the baud rate";
}

}  // namespace knudsen

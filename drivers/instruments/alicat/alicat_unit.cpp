#include "drivers/instruments/alicat/alicat_unit.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <utility>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/setpoint.hpp"

namespace knudsen {
namespace {

constexpr std::string_view analog_source_hint =
    "its set-point source is probably analog; choose Serial/Front Panel in its control menu";

constexpr double longest_ramp_pause = 1;  // s in which a ramp must move the set-point by a digit

bool is_held(const AlicatFrame& frame) { return frame.has_flag("HLD"); }

}  // namespace

AlicatUnit::AlicatUnit(Link& link, char id, AlicatStatement stated, std::function<void()> stop_streaming)
    : link_(link),
      id_(id),
      profile_(link, id, std::move(stated)),
      stop_streaming_(std::move(stop_streaming)) {}

std::optional<AlicatFrame> AlicatUnit::own_frame(std::string_view line) const {
  auto frame = parse_alicat_frame(line, id_);
  // With a column lost, the next one would take its place.
  if (frame && number_count_ != 0 && frame->numbers.size() != number_count_) return {};
  return frame;
}

bool AlicatUnit::answers() {
  const auto parse = [this](std::string_view line) { return parse_alicat_frame(line, id_); };
  return link_.try_ask(std::string(1, id_), parse, {.tries = 2, .free_text = true}).has_value();
}

bool AlicatUnit::confirms_layout(std::string_view line) {
  return layout_.confirms(alicat_layout(line, profile_.setpoint_column()));
}

AlicatFrame AlicatUnit::poll() {
  return ask_frame({.free_text = true,
                    .layout_is_confirmed = [this](std::string_view line) { return confirms_layout(line); }});
}

AlicatFrame AlicatUnit::ask_frame(const QueryOptions& how) {
  int streamed = 0;
  const auto parse = [&](std::string_view line) {
    auto frame = own_frame(line);
    if (frame) last_line_ = line;
    if (!frame && is_alicat_stream(line)) ++streamed;
    return frame;
  };
  try {
    return link_.ask(std::string(1, id_), parse, how);
  } catch (const InstrumentFault& fault) {
    known_on_ = -1;
    if (fault.kind == InstrumentFault::Kind::unavailable || streamed < 2) throw;
  }
  stop_streaming_();
  return link_.ask(std::string(1, id_), parse, how);
}

void AlicatUnit::learn_unit_once() {
  link_.revive();
  if (known_on_ == link_.openings()) return;
  number_count_ = 0;
  columns_are_known_ = false;
  const std::vector<Decimal> numbers = ask_frame({.free_text = true}).numbers;
  const std::string line = last_line_;
  profile_.learn_identity();
  profile_.learn_columns(line, numbers.size());
  columns_are_known_ = true;
  number_count_ = numbers.size();
  flow_digit_ = numbers[profile_.flow_column()].last_digit;
  layout_ = LayoutMemory();
  confirms_layout(line);  // No number is taken from this frame; the next must look like it.
  profile_.learn_scale(line);
  known_on_ = link_.openings();
}

FlowUnitInfo AlicatUnit::info() {
  learn_unit_once();
  return profile_.info();
}

FlowReading AlicatUnit::read() {
  learn_unit_once();
  AlicatFrame frame = poll();
  if (frame.numbers.at(profile_.flow_column()).last_digit != flow_digit_) {
    known_on_ = -1;  // The point has moved, as when someone chooses another unit on the front panel.
    profile_.forget_flow_unit();
    learn_unit_once();
    frame = poll();
  }
  const double unit = profile_.flow_unit();
  FlowReading reading{.flow = frame.numbers.at(profile_.flow_column()).value * unit,
                      .setpoint = setpoint_in(frame) * unit,
                      .gas = frame.gas,
                      .flags = frame.flags,
                      .problem = alicat_flag_problem(frame)};
  follow_ramp(reading);
  return reading;
}

void AlicatUnit::follow_ramp(FlowReading& reading) {
  if (!ramp_) return;
  const double distance = std::abs(reading.setpoint.value_or(0) - ramp_->aim);
  const bool has_moved = distance < ramp_->distance;
  if (distance == 0 || (!has_moved && ramp_->since_moved.now() > 2 * longest_ramp_pause))
    return ramp_.reset();
  if (has_moved) ramp_ = {ramp_->aim, distance, Clock(link_.clock_rate())};
  reading.setpoint = ramp_->aim;
  reading.ramping = true;
}

bool AlicatUnit::shows_no_flow() {
  if (!columns_are_known_) return false;
  try {
    const Decimal flow = poll().numbers.at(profile_.flow_column());
    return flow.value < 2.5 * flow.last_digit;
  } catch (const InstrumentFault&) {
    return false;
  }
}

double AlicatUnit::setpoint_in(const AlicatFrame& frame) const {
  return profile_.setpoint_column() < frame.numbers.size() ? frame.numbers[profile_.setpoint_column()].value
                                                           : std::numeric_limits<double>::infinity();
}

bool AlicatUnit::ramps_to(double aim, double full_scale) {
  if (profile_.is_at_least(9, 0)) {
    const auto parse = [this](std::string_view line) { return parse_alicat_requested_setpoint(line, id_); };
    if (const auto requested = link_.try_ask(fmt::format("{}LS", id_), parse, {.tries = 2}))
      return shows_setpoint(*requested, aim, full_scale);
  }
  // Older units can only be watched. The noise of an analog source does not keep to one direction.
  constexpr int convincing_moves = 4;
  constexpr int most_still_looks = 5;
  const Clock clock(link_.clock_rate());
  double distance = std::numeric_limits<double>::infinity();
  for (int moves = -1, still = 0; still < most_still_looks;) {
    const Decimal shown = poll().numbers.at(profile_.setpoint_column());
    if (shows_setpoint(shown, aim, full_scale)) return true;
    const double before = std::exchange(distance, std::abs(shown.value - aim));
    if (distance > before) return false;
    if (distance < before && ++moves == convincing_moves) return true;
    still = distance < before ? 0 : still + 1;
    clock.sleep_until(clock.now() + longest_ramp_pause / most_still_looks);
  }
  return false;
}

std::vector<std::string> AlicatUnit::spellings(const std::string& body) const {
  const std::string plain = id_ + body;
  return {plain, profile_.may_be_gp() ? fmt::format("{}$${}", id_, body) : plain};
}

AlicatFrame AlicatUnit::command(const std::vector<std::string>& spellings, const Check& done) {
  const auto accept = [this](std::string_view line) { return own_frame(line).has_value(); };
  AlicatFrame frame;
  // Twice through, because a command can be lost like anything else.
  for (std::size_t i = 0; i < 2 * spellings.size(); ++i) {
    if (const auto line =
            link_.try_exchange(spellings[i % spellings.size()], accept, {.tries = 1, .free_text = true})) {
      const bool is_first = layout_.is_blank();  // as in an emergency, with nothing to compare it with
      const auto reply = own_frame(*line);
      if ((confirms_layout(*line) || is_first) && reply && done(*reply)) return *reply;
    }
    // The reply may have been damaged, an older frame, or made before the command took effect.
    frame = poll();
    if (done(frame)) break;
  }
  return frame;
}

InstrumentFault AlicatUnit::not_done(const std::string& body, std::string cause) const {
  return link_.fault(
      InstrumentFault::Kind::refused,
      fmt::format("unit {0} did not take \"{0}{1}\", received {2}", id_, body, quote_bytes(last_line_)),
      std::move(cause));
}

double AlicatUnit::set_flow(double flow) {
  learn_unit_once();
  const double unit = profile_.flow_unit();
  ramp_.reset();
  const std::string body =
      (profile_.is_basis() ? "S " : "S") + plain_decimal(flow / unit, unit > 10 * sccm ? 6 : 4);
  auto forms = spellings(body);
  const double full_scale = profile_.info().full_scale.value_or(0);
  if (profile_.may_be_gp() && full_scale > 0)
    forms.push_back(fmt::format("{}{:.0f}", id_, 64000 * flow / full_scale));
  const Check taken = [&](const AlicatFrame& frame) {
    return shows_setpoint(frame.numbers.at(profile_.setpoint_column()), flow / unit, full_scale / unit);
  };
  const AlicatFrame frame = command(forms, taken);
  if (!taken(frame)) {
    if (!ramps_to(flow / unit, full_scale / unit)) throw not_done(body, std::string(analog_source_hint));
    ramp_ = {flow, std::numeric_limits<double>::infinity(), Clock()};
  }

  if (flow == 0 && ramp_) {
    is_held_by_us_ = hold_closed();
  } else if (is_held(frame)) {
    if (!std::exchange(is_held_by_us_, false))
      link_.report("notice", fmt::format("the valve of unit {} was held; releasing it", id_));
    if (is_held(command(spellings("C"), std::not_fn(is_held)))) {
      throw not_done("C", "its valve is held; cancel the hold on its front panel");
    }
  }
  return ramp_ ? flow : setpoint_in(frame) * unit;
}

std::string AlicatUnit::setpoint_obstacle() {
  learn_unit_once();
  if (!profile_.is_at_least(10, 5) && !profile_.is_basis()) return {};
  const auto accept = [this](std::string_view line) {
    const auto words = split_words(line);
    return line.front() == id_ && words.size() == 2 && words[0].size() == 1 && words[1].size() == 1;
  };
  const auto reply = link_.try_exchange(fmt::format("{}LSS", id_), accept, {.tries = 1});
  return reply && (reply->back() == 'A' || reply->back() == 'a') ? std::string(analog_source_hint) : "";
}

void AlicatUnit::select_gas(std::string_view formula) {
  learn_unit_once();
  const auto number = alicat_gas_number(formula, profile_.is_basis());
  if (!number) {
    throw InputError(fmt::format("{}: no gas number is known for {}", link_.description(), formula));
  }
  const std::string body = fmt::format("{}{}", profile_.is_basis() ? "GS " : "G", *number);
  const Check selected = [formula](const AlicatFrame& frame) {
    return equal_ignoring_case(frame.gas, formula);
  };
  if (profile_.is_basis()) {  // It answers with the gas alone.
    link_.try_exchange(id_ + body, [this](std::string_view line) { return line.front() == id_; },
                       {.tries = 2});
  }
  if (!selected(profile_.is_basis() ? poll() : command(spellings(body), selected))) {
    throw not_done(body, fmt::format("select {} on its front panel", formula));
  }
}

void AlicatUnit::tare() {
  learn_unit_once();
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  bool answered = false;
  for (const std::string& form : spellings(profile_.is_basis() ? "V 100" : "V")) {
    answered = link_.try_ask(form, parse) || answered;
    // Old firmware may answer a spelling that it does not know with an ordinary frame.
    if (answered && !profile_.may_be_gp()) break;
  }
  if (answered) return;
  // Not every firmware is known to answer a tare, so judge it by its effect.
  const Decimal flow = poll().numbers.at(profile_.flow_column());
  if (std::abs(flow.value) > 2.5 * flow.last_digit) throw not_done("V", "tare it on its front panel");
}

bool AlicatUnit::hold_closed() {
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  const auto reply = link_.try_ask(fmt::format("{}{}", id_, profile_.is_basis() ? "HPUR 0" : "HC"), parse,
                                   {.tries = 2, .free_text = true});
  return reply && is_held(*reply);
}

void AlicatUnit::shut_off() {
  ramp_.reset();
  std::optional<double> first;
  const Check zero_or_falling = [&](const AlicatFrame& frame) {
    if (!first) first = setpoint_in(frame);
    return setpoint_in(frame) == 0 || setpoint_in(frame) < *first;
  };
  auto forms = spellings(profile_.is_basis() ? "S 0" : "S0");
  if (profile_.may_be_gp()) forms.push_back(fmt::format("{}0", id_));
  const AlicatFrame frame = command(forms, zero_or_falling);
  if (setpoint_in(frame) == 0 && !is_held(frame)) return;

  // A held valve may be held open, a ramp may take minutes, and a unit with an analog set-point obeys this.
  const bool closed = hold_closed();
  if (setpoint_in(frame) == 0) {
    if (closed || !is_held(command(spellings("C"), std::not_fn(is_held)))) return;
    throw not_done("HC", "its valve is held and may be open; close the cylinder");
  }
  const bool was_basis = profile_.is_basis();
  try {
    learn_unit_once();  // That may not have been the set-point's column.
  } catch (const InstrumentFault& fault) {
    // It may be one that knows only this spelling, although no frame of it can confirm anything.
    if (!columns_are_known_ && fault.kind == InstrumentFault::Kind::refused)
      link_.send(fmt::format("{}S 0", id_));
    if (!columns_are_known_) throw;
  }
  if (profile_.is_basis() && !was_basis) return shut_off();
  if (!ramps_to(0, 0)) {
    throw not_done("S0",
                   fmt::format("{}; {}", closed ? "its valve is held closed instead" : "close the cylinder",
                               analog_source_hint));
  }
  ramp_ = {0, std::numeric_limits<double>::infinity(), Clock()};
}

}  // namespace knudsen

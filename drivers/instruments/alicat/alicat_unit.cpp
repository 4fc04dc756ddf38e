#include "drivers/instruments/alicat/alicat_unit.hpp"

#include <fmt/format.h>

#include <algorithm>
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

/// GP firmware has shorter labels.
std::string alicat_row_value(const std::vector<AlicatRow>& rows, std::string_view label,
                             std::string_view on_gp) {
  for (const AlicatRow& row : rows) {
    for (const std::string_view start : {label, on_gp}) {
      if (row.text.starts_with(start))
        return std::string(trim(std::string_view(row.text).substr(start.size())));
    }
  }
  return {};
}

bool is_held(const AlicatFrame& frame) { return frame.has_flag("HLD"); }

}  // namespace

AlicatUnit::AlicatUnit(Link& link, char id, AlicatStatement stated, std::function<void()> stop_streaming)
    : link_(link),
      id_(id),
      stated_(std::move(stated)),
      stop_streaming_(std::move(stop_streaming)),
      columns_(stated_.columns.value_or(AlicatColumns{})),
      full_scale_(stated_.full_scale) {}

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
  return layout_.confirms(alicat_layout(line, columns_.setpoint));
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
  learn_identity();
  learn_columns(line);
  if (std::max(columns_.mass_flow, columns_.setpoint) >= numbers.size()) {
    columns_ = {};
    columns_are_listed_ = false;
    throw link_.fault(InstrumentFault::Kind::garbled,
                      fmt::format("unit {} should have columns that {} lacks", id_, quote_bytes(line)),
                      "restore the default data frame on the unit, or check flow_column and setpoint_column");
  }
  columns_are_known_ = true;
  number_count_ = numbers.size();
  flow_digit_ = numbers[columns_.mass_flow].last_digit;
  layout_ = LayoutMemory();
  confirms_layout(line);  // No number is taken from this frame; the next must look like it.
  learn_scale(line);
  known_on_ = link_.openings();
}

std::vector<AlicatRow> AlicatUnit::table(char letter) {
  const auto parse = [&](std::string_view line) { return parse_alicat_row(line, id_, letter); };
  const auto lines = link_.ask_table(
      fmt::format("{}??{}*", id_, letter), [&](std::string_view line) { return parse(line).has_value(); },
      [&](std::string_view line) { return letter == 'M' && parse(line).value_or(AlicatRow{}).number == 9; });
  std::vector<AlicatRow> rows;
  rows.reserve(lines.size());
  for (const std::string& line : lines) rows.push_back(parse(line).value_or(AlicatRow{}));
  return rows;
}

void AlicatUnit::learn_identity() {
  const auto parse = [this](std::string_view line) { return parse_alicat_firmware(line, id_); };
  firmware_ =
      link_.try_ask(fmt::format("{}VE", id_), parse, {.tries = 1, .free_text = true}).value_or(firmware_);
  if (is_basis()) return;  // It has no tables.

  auto rows = table('M');
  const auto serial = [&rows] { return alicat_row_value(rows, "Serial Number", "Serial No."); };
  if (!serial_.empty()) {
    for (int i = 0; i < 2 && serial() != serial_; ++i) rows = table('M');
    if (serial().empty()) {
      throw link_.fault(
          InstrumentFault::Kind::garbled,
          fmt::format("unit {0} no longer gives its serial number in reply to \"{0}??M*\"", id_),
          "the line is noisy, or this is another unit");
    }
    if (serial() != serial_) {
      throw link_.replaced(fmt::format("unit {} serial {}", id_, serial_), "serial " + serial());
    }
  }
  serial_ = serial();
  if (model_.empty()) model_ = alicat_row_value(rows, "Model Number", "Mdl");
  if (firmware_.empty()) firmware_ = alicat_row_value(rows, "Software Revision", "Software");
}

void AlicatUnit::learn_columns(const std::string& line) {
  std::optional<AlicatColumns> listed;
  std::vector<AlicatRow> rows;
  if (is_basis()) {
    listed = {.mass_flow = 1, .setpoint = 3};  // temperature, flow, total, set-point, valve drive
  } else {
    rows = table('D');
    // A table that was damaged, or lost on a unit that should have it, is worth asking for again.
    const bool is_whole =
        alicat_flow_unit(parse_alicat_columns(rows).value_or(AlicatColumns{}).flow_unit).has_value();
    if (!is_whole && (!rows.empty() || !may_be_gp())) rows = table('D');
    listed = parse_alicat_columns(rows);
  }
  if (listed) {
    columns_ = *listed;
    columns_are_listed_ = true;
  }
  if (columns_are_listed_) return;

  const AlicatHints hints = alicat_table_hints(rows);
  if (!hints.flow_unit.empty()) {
    columns_.flow_unit = hints.flow_unit;
    columns_.setpoint_unit = hints.setpoint_unit;
  }
  if (stated_.columns) return;
  const AlicatLook look = alicat_frame_look(line);
  if (hints.suit_usual_columns && look == AlicatLook::doubtful) {
    link_.report("notice",
                 fmt::format("unit {} does not list its columns; taking number 4 in {} for its mass flow "
                             "and 5 for its set-point. Confirm that with flow_column and setpoint_column",
                             id_, quote_bytes(line)));
  }
  if (hints.suit_usual_columns && look != AlicatLook::other) return;
  throw link_.fault(
      InstrumentFault::Kind::refused,
      fmt::format("unit {} does not say which numbers in {} are its mass flow and its set-point", id_,
                  quote_bytes(line)),
      "if it is a flow controller, give flow_column and setpoint_column in its [instrument] table");
}

void AlicatUnit::learn_scale(const std::string& line) {
  const auto parse = [this](std::string_view reply) { return parse_alicat_full_scale(reply, id_); };
  auto reported = link_.try_ask(fmt::format("{}FPF {}", id_, is_basis() ? 0 : 5), parse);
  if (const auto unit = alicat_flow_unit(columns_.flow_unit); !reported && unit && columns_.full_scale)
    reported = {*columns_.full_scale * *unit, columns_.flow_unit};
  if (reported) {
    if (full_scale_ && std::abs(*full_scale_ / reported->flow - 1) > 0.01) {
      link_.report("notice", fmt::format("unit {} has a full scale of {:.6g} sccm, not {:.6g} sccm", id_,
                                         reported->flow / sccm, *full_scale_ / sccm));
    }
    full_scale_ = reported->flow;
    if (!columns_are_listed_ || is_basis()) columns_.flow_unit = columns_.setpoint_unit = reported->unit;
  }
  if (columns_.flow_unit.empty()) return assume_scale(line);
  if (!stated_.flow_unit.empty() &&
      alicat_flow_unit(stated_.flow_unit) != alicat_flow_unit(columns_.flow_unit)) {
    link_.report("notice", fmt::format("unit {} gives its flow in {}, so flow_unit does not apply to it", id_,
                                       columns_.flow_unit));
  }
}

void AlicatUnit::assume_scale(const std::string& line) {
  const auto refusal = [this](const std::string& why) {
    return link_.fault(
        InstrumentFault::Kind::refused,
        fmt::format("unit {} does not tell its unit of flow, and {}", id_, why),
        R"(give flow_unit = "sccm" or "slpm" in its [instrument] table, and check its gas's full_scale)");
  };
  const auto ordered = alicat_model_range(model_);
  if (ordered && !full_scale_) full_scale_ = ordered->flow;
  std::string unit = stated_.flow_unit;
  if (unit.empty()) unit = ordered ? ordered->unit : "SCCM";

  if (full_scale_) {
    const std::string scale = fmt::format("a full scale of {:.6g} sccm", *full_scale_ / sccm);
    if (ordered && std::abs(*full_scale_ / ordered->flow - 1) > 0.01 && stated_.flow_unit.empty()) {
      const std::string clash = fmt::format("its model, {}, contradicts {}", model_, scale);
      // Between two ranges in sccm, only the range is in doubt.
      if (alicat_flow_unit(unit) != sccm || *full_scale_ > 999 * sccm) throw refusal(clash);
      link_.report("notice", fmt::format("unit {}: {}; check its gas's full_scale", id_, clash));
    }
    if (!suits_alicat_column(line, columns_.mass_flow, *full_scale_ / alicat_flow_unit(unit).value_or(1)))
      throw refusal(fmt::format("in {} the digits of {} do not suit {}", unit, quote_bytes(line), scale));
    // Large ones come in either unit, and digits without padding have room for any full scale.
    if (stated_.flow_unit.empty() && !ordered && *full_scale_ > 999 * sccm &&
        suits_alicat_column(line, columns_.mass_flow, *full_scale_ / (1000 * sccm)))
      throw refusal(fmt::format("the digits of {} suit {} in SLPM", quote_bytes(line), scale));
  }
  if (stated_.flow_unit.empty()) {
    const std::string_view test = full_scale_ ? "which suits its full scale"
                                              : "with no full_scale to test that by: one in SLPM would pass "
                                                "a thousand times the flow";
    link_.report("notice",
                 fmt::format("unit {} does not tell its units; taking {}, {}. Compare that with its "
                             "display, and confirm it with flow_unit",
                             id_, unit, test));
  }
  columns_.flow_unit = columns_.setpoint_unit = unit;
}

double AlicatUnit::flow_unit() const {
  const auto unit = alicat_flow_unit(columns_.flow_unit);
  if (unit && alicat_flow_unit(columns_.setpoint_unit) == unit) return *unit;
  throw link_.fault(InstrumentFault::Kind::refused,
                    fmt::format("unit {} gives its flow in {} and its set-point in {}", id_,
                                columns_.flow_unit, columns_.setpoint_unit),
                    "in its menu, have it control mass flow, in SCCM or SLPM");
}

FlowUnitInfo AlicatUnit::info() {
  learn_unit_once();
  std::string identity = "Alicat";
  if (!model_.empty()) identity += ' ' + model_;
  if (!serial_.empty()) identity += ", serial " + serial_;
  if (!firmware_.empty()) identity += ", firmware " + firmware_;
  return {identity, full_scale_};
}

FlowReading AlicatUnit::read() {
  learn_unit_once();
  AlicatFrame frame = poll();
  if (frame.numbers.at(columns_.mass_flow).last_digit != flow_digit_) {
    known_on_ = -1;  // The point has moved, as when someone chooses another unit on the front panel.
    columns_.flow_unit.clear();
    columns_are_listed_ = false;
    learn_unit_once();
    frame = poll();
  }
  const double unit = flow_unit();
  FlowReading reading{.flow = frame.numbers.at(columns_.mass_flow).value * unit,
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
    const Decimal flow = poll().numbers.at(columns_.mass_flow);
    return flow.value < 2.5 * flow.last_digit;
  } catch (const InstrumentFault&) {
    return false;
  }
}

double AlicatUnit::setpoint_in(const AlicatFrame& frame) const {
  return columns_.setpoint < frame.numbers.size() ? frame.numbers[columns_.setpoint].value
                                                  : std::numeric_limits<double>::infinity();
}

bool AlicatUnit::ramps_to(double aim, double full_scale) {
  if (alicat_is_at_least(firmware_, 9, 0)) {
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
    const Decimal shown = poll().numbers.at(columns_.setpoint);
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
  return {plain, may_be_gp() ? fmt::format("{}$${}", id_, body) : plain};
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
  const double unit = flow_unit();
  ramp_.reset();
  const std::string body = (is_basis() ? "S " : "S") + plain_decimal(flow / unit, unit > 10 * sccm ? 6 : 4);
  auto forms = spellings(body);
  if (may_be_gp() && full_scale_) forms.push_back(fmt::format("{}{:.0f}", id_, 64000 * flow / *full_scale_));
  const Check taken = [&](const AlicatFrame& frame) {
    return shows_setpoint(frame.numbers.at(columns_.setpoint), flow / unit, full_scale_.value_or(0) / unit);
  };
  const AlicatFrame frame = command(forms, taken);
  if (!taken(frame)) {
    if (!ramps_to(flow / unit, full_scale_.value_or(0) / unit))
      throw not_done(body, std::string(analog_source_hint));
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
  if (!alicat_is_at_least(firmware_, 10, 5) && !is_basis()) return {};
  const auto accept = [this](std::string_view line) {
    const auto words = split_words(line);
    return line.front() == id_ && words.size() == 2 && words[0].size() == 1 && words[1].size() == 1;
  };
  const auto reply = link_.try_exchange(fmt::format("{}LSS", id_), accept, {.tries = 1});
  return reply && (reply->back() == 'A' || reply->back() == 'a') ? std::string(analog_source_hint) : "";
}

void AlicatUnit::select_gas(std::string_view formula) {
  learn_unit_once();
  const auto number = alicat_gas_number(formula, is_basis());
  if (!number) {
    throw InputError(fmt::format("{}: no gas number is known for {}", link_.description(), formula));
  }
  const std::string body = fmt::format("{}{}", is_basis() ? "GS " : "G", *number);
  const Check selected = [formula](const AlicatFrame& frame) {
    return equal_ignoring_case(frame.gas, formula);
  };
  if (is_basis()) {  // It answers with the gas alone.
    link_.try_exchange(id_ + body, [this](std::string_view line) { return line.front() == id_; },
                       {.tries = 2});
  }
  if (!selected(is_basis() ? poll() : command(spellings(body), selected))) {
    throw not_done(body, fmt::format("select {} on its front panel", formula));
  }
}

void AlicatUnit::tare() {
  learn_unit_once();
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  bool answered = false;
  for (const std::string& form : spellings(is_basis() ? "V 100" : "V")) {
    answered = link_.try_ask(form, parse) || answered;
    // Old firmware may answer a spelling that it does not know with an ordinary frame.
    if (answered && !may_be_gp()) break;
  }
  if (answered) return;
  // Not every firmware is known to answer a tare, so judge it by its effect.
  const Decimal flow = poll().numbers.at(columns_.mass_flow);
  if (std::abs(flow.value) > 2.5 * flow.last_digit) throw not_done("V", "tare it on its front panel");
}

bool AlicatUnit::hold_closed() {
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  const auto reply = link_.try_ask(fmt::format("{}{}", id_, is_basis() ? "HPUR 0" : "HC"), parse,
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
  auto forms = spellings(is_basis() ? "S 0" : "S0");
  if (may_be_gp()) forms.push_back(fmt::format("{}0", id_));
  const AlicatFrame frame = command(forms, zero_or_falling);
  if (setpoint_in(frame) == 0 && !is_held(frame)) return;

  // A held valve may be held open, a ramp may take minutes, and a unit with an analog set-point obeys this.
  const bool closed = hold_closed();
  if (setpoint_in(frame) == 0) {
    if (closed || !is_held(command(spellings("C"), std::not_fn(is_held)))) return;
    throw not_done("HC", "its valve is held and may be open; close the cylinder");
  }
  const bool was_basis = is_basis();
  try {
    learn_unit_once();  // That may not have been the set-point's column.
  } catch (const InstrumentFault& fault) {
    // It may be one that knows only this spelling, although no frame of it can confirm anything.
    if (!columns_are_known_ && fault.kind == InstrumentFault::Kind::refused)
      link_.send(fmt::format("{}S 0", id_));
    if (!columns_are_known_) throw;
  }
  if (is_basis() && !was_basis) return shut_off();
  if (!ramps_to(0, 0)) {
    throw not_done("S0",
                   fmt::format("{}; {}", closed ? "its valve is held closed instead" : "close the cylinder",
                               analog_source_hint));
  }
  ramp_ = {0, std::numeric_limits<double>::infinity(), Clock()};
}

}  // namespace knudsen

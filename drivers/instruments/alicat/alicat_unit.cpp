#include "drivers/instruments/alicat/alicat_unit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/instruments/setpoint.hpp"

namespace knudsen {
namespace {

constexpr std::string_view analog_source_hint =
    "its set-point source is probably analog; choose Serial/Front Panel in its control menu";

std::string alicat_row_value(const std::vector<AlicatRow>& rows, std::string_view label) {
  for (const AlicatRow& row : rows) {
    if (row.text.starts_with(label))
      return std::string(trim(std::string_view(row.text).substr(label.size())));
  }
  return {};
}

bool is_held(const AlicatFrame& frame) { return frame.has_flag("HLD"); }

}  // namespace

AlicatUnit::AlicatUnit(Link& link, char id, std::optional<double> full_scale,
                       std::function<void()> stop_streaming)
    : link_(link), id_(id), stop_streaming_(std::move(stop_streaming)), full_scale_(full_scale) {}

std::optional<AlicatFrame> AlicatUnit::own_frame(std::string_view line) const {
  auto frame = parse_alicat_frame(line, id_);
  // With a column lost, the next one would take its place.
  if (frame && number_count_ != 0 && frame->numbers.size() != number_count_) return {};
  return frame;
}

bool AlicatUnit::answers() {
  const auto parse = [this](std::string_view line) { return parse_alicat_frame(line, id_); };
  return link_.try_ask(std::string(1, id_), parse, {.tries = 2}).has_value();
}

bool AlicatUnit::confirms_layout(std::string_view line) {
  return layout_.confirms(alicat_layout(line, columns_.setpoint));
}

AlicatFrame AlicatUnit::poll() {
  return ask_frame({.layout_is_confirmed = [this](std::string_view line) { return confirms_layout(line); }});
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
  link_.open();
  if (known_on_ == link_.openings()) return;
  number_count_ = 0;
  const std::size_t count = ask_frame({}).numbers.size();
  learn_identity();
  learn_scale();
  if (std::max(columns_.mass_flow, columns_.setpoint) >= count) {
    columns_ = {};
    throw link_.fault(InstrumentFault::Kind::garbled,
                      fmt::format("unit {} lists columns that {} lacks", id_, quote_bytes(last_line_)),
                      "restore the default data frame on the unit");
  }
  number_count_ = count;
  layout_ = LayoutMemory();
  confirms_layout(last_line_);  // No number is taken from this frame; the next must look like it.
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
  firmware_ = link_.try_ask(fmt::format("{}VE", id_), parse).value_or(firmware_);

  auto rows = table('M');
  const auto serial = [&rows] { return alicat_row_value(rows, "Serial Number"); };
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
  if (model_.empty()) model_ = alicat_row_value(rows, "Model Number");
}

void AlicatUnit::learn_scale() {
  auto rows = table('D');
  // A table that was damaged, or lost on a unit that should have it, is worth asking for again.
  if (!parse_alicat_columns(rows) && (!rows.empty() || !may_be_gp())) rows = table('D');
  const auto columns = parse_alicat_columns(rows);
  if (columns) columns_ = *columns;

  const auto parse = [this](std::string_view line) { return parse_alicat_full_scale(line, id_); };
  if (const auto reported = link_.try_ask(fmt::format("{}FPF 5", id_), parse)) {
    if (full_scale_ && std::abs(*full_scale_ / reported->flow - 1) > 0.01) {
      link_.report("notice", fmt::format("unit {} has a full scale of {:.6g} sccm, not {:.6g} sccm", id_,
                                         reported->flow / sccm, *full_scale_ / sccm));
    }
    full_scale_ = reported->flow;
    full_scale_reported_ = true;
    if (!columns) columns_.flow_unit = columns_.setpoint_unit = reported->unit;
  } else if (!columns) {
    link_.report("notice",
                 fmt::format("unit {} does not tell its units; taking {}", id_, columns_.flow_unit));
  }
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
  return {identity, full_scale_, full_scale_reported_};
}

FlowReading AlicatUnit::read() {
  learn_unit_once();
  const double unit = flow_unit();
  const AlicatFrame frame = poll();
  return {.flow = frame.numbers.at(columns_.mass_flow).value * unit,
          .setpoint = frame.numbers.at(columns_.setpoint).value * unit,
          .gas = frame.gas,
          .flags = frame.flags,
          .problem = alicat_flag_problem(frame)};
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
    if (const auto line = link_.try_exchange(spellings[i % spellings.size()], accept, {.tries = 1})) {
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
  const std::string body = "S" + plain_decimal(flow / unit, unit > 10 * sccm ? 6 : 4);
  auto forms = spellings(body);
  if (may_be_gp() && full_scale_) forms.push_back(fmt::format("{}{:.0f}", id_, 64000 * flow / *full_scale_));
  const Check taken = [&](const AlicatFrame& frame) {
    return shows_setpoint(frame.numbers.at(columns_.setpoint), flow / unit, full_scale_.value_or(0) / unit);
  };
  const AlicatFrame frame = command(forms, taken);
  if (!taken(frame)) throw not_done(body, std::string(analog_source_hint));

  if (is_held(frame)) {
    link_.report("notice", fmt::format("the valve of unit {} was held; releasing it", id_));
    if (is_held(command(spellings("C"), std::not_fn(is_held)))) {
      throw not_done("C", "its valve is held; cancel the hold on its front panel");
    }
  }
  return frame.numbers.at(columns_.setpoint).value * unit;
}

std::string AlicatUnit::setpoint_obstacle() {
  learn_unit_once();
  if (!alicat_tells_setpoint_source(firmware_)) return {};
  const auto accept = [this](std::string_view line) {
    const auto words = split_words(line);
    return line.front() == id_ && words.size() == 2 && words[0].size() == 1 && words[1].size() == 1;
  };
  const auto reply = link_.try_exchange(fmt::format("{}LSS", id_), accept, {.tries = 1});
  return reply && reply->back() == 'A' ? std::string(analog_source_hint) : "";
}

void AlicatUnit::select_gas(std::string_view formula) {
  const auto number = alicat_gas_number(formula);
  if (!number) {
    throw InputError(fmt::format("{}: no gas number is known for {}", link_.description(), formula));
  }
  learn_unit_once();
  const std::string body = fmt::format("G{}", *number);
  const Check selected = [formula](const AlicatFrame& frame) {
    return equal_ignoring_case(frame.gas, formula);
  };
  if (!selected(command(spellings(body), selected))) {
    throw not_done(body, fmt::format("select {} on its front panel", formula));
  }
}

void AlicatUnit::tare() {
  learn_unit_once();
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  bool answered = false;
  for (const std::string& form : spellings("V")) {
    answered = link_.try_ask(form, parse) || answered;
    // Old firmware may answer a spelling that it does not know with an ordinary frame.
    if (answered && !may_be_gp()) break;
  }
  if (answered) return;
  // Not every firmware is known to answer a tare, so judge it by its effect.
  const Decimal flow = poll().numbers.at(columns_.mass_flow);
  if (std::abs(flow.value) > 2.5 * flow.last_digit) throw not_done("V", "tare it on its front panel");
}

void AlicatUnit::shut_off() {
  const Check at_zero = [this](const AlicatFrame& frame) {
    return columns_.setpoint < frame.numbers.size() && frame.numbers[columns_.setpoint].value == 0;
  };
  auto forms = spellings("S0");
  if (may_be_gp()) forms.push_back(fmt::format("{}0", id_));
  const AlicatFrame frame = command(forms, at_zero);
  if (at_zero(frame) && !is_held(frame)) return;

  // A held valve may be held open, and a unit with an analog set-point still obeys this.
  const auto parse = [this](std::string_view line) { return own_frame(line); };
  const auto reply = link_.try_ask(fmt::format("{}HC", id_), parse, {.tries = 2});
  const bool closed = reply && is_held(*reply);
  if (at_zero(frame)) {
    if (closed || !is_held(command(spellings("C"), std::not_fn(is_held)))) return;
    throw not_done("HC", "its valve is held and may be open; close the cylinder");
  }
  throw not_done("S0",
                 fmt::format("{}; {}", closed ? "its valve is held closed instead" : "close the cylinder",
                             analog_source_hint));
}

}  // namespace knudsen

#include "drivers/instruments/alicat/alicat_profile.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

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

}  // namespace

AlicatProfile::AlicatProfile(Link& link, char id, AlicatStatement stated)
    : link_(link),
      id_(id),
      stated_(std::move(stated)),
      columns_(stated_.columns.value_or(AlicatColumns{})),
      full_scale_(stated_.full_scale) {}

std::vector<AlicatRow> AlicatProfile::table(char letter) {
  const auto parse = [&](std::string_view line) { return parse_alicat_row(line, id_, letter); };
  const auto lines = link_.ask_table(
      fmt::format("{}??{}*", id_, letter), [&](std::string_view line) { return parse(line).has_value(); },
      [&](std::string_view line) { return letter == 'M' && parse(line).value_or(AlicatRow{}).number == 9; });
  std::vector<AlicatRow> rows;
  rows.reserve(lines.size());
  for (const std::string& line : lines) rows.push_back(parse(line).value_or(AlicatRow{}));
  return rows;
}

void AlicatProfile::learn_identity() {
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

void AlicatProfile::learn_columns(const std::string& line, std::size_t count) {
  find_columns(line);
  if (std::max(columns_.mass_flow, columns_.setpoint) < count) return;
  columns_ = {};
  columns_are_listed_ = false;
  throw link_.fault(InstrumentFault::Kind::garbled,
                    fmt::format("unit {} should have columns that {} lacks", id_, quote_bytes(line)),
                    "restore the default data frame on the unit, or check flow_column and setpoint_column");
}

void AlicatProfile::find_columns(const std::string& line) {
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

void AlicatProfile::learn_scale(const std::string& line) {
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

void AlicatProfile::assume_scale(const std::string& line) {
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

double AlicatProfile::flow_unit() const {
  const auto unit = alicat_flow_unit(columns_.flow_unit);
  if (unit && alicat_flow_unit(columns_.setpoint_unit) == unit) return *unit;
  throw link_.fault(InstrumentFault::Kind::refused,
                    fmt::format("unit {} gives its flow in {} and its set-point in {}", id_,
                                columns_.flow_unit, columns_.setpoint_unit),
                    "in its menu, have it control mass flow, in SCCM or SLPM");
}

void AlicatProfile::forget_flow_unit() {
  columns_.flow_unit.clear();
  columns_are_listed_ = false;
}

FlowUnitInfo AlicatProfile::info() const {
  std::string identity = "Alicat";
  if (!model_.empty()) identity += ' ' + model_;
  if (!serial_.empty()) identity += ", serial " + serial_;
  if (!firmware_.empty()) identity += ", firmware " + firmware_;
  return {identity, full_scale_};
}

}  // namespace knudsen

#include "sim/fault.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace knudsen::sim {
namespace {

struct FaultType {
  std::string_view name;
  Fault::Kind kind;
  std::optional<Dimension> size_dimension;
  double size = 0;
  std::optional<double> share;
};

constexpr std::array<FaultType, 11> fault_types{{
    {.name = "silence", .kind = Fault::Kind::silence, .share = 1},
    {.name = "garbage", .kind = Fault::Kind::garbage, .share = 0.02},
    {.name = "late", .kind = Fault::Kind::late, .size_dimension = Dimension::time, .size = 1, .share = 0.005},
    {.name = "unplug", .kind = Fault::Kind::unplug},
    {.name = "deaf", .kind = Fault::Kind::deaf},
    {.name = "overload", .kind = Fault::Kind::overload},
    {.name = "stuck-valve", .kind = Fault::Kind::stuck_valve},
    {.name = "empty-cylinder", .kind = Fault::Kind::empty_cylinder},
    {.name = "air-leak", .kind = Fault::Kind::air_leak, .size_dimension = Dimension::flow, .size = 2 * sccm},
    {.name = "bath-drift",
     .kind = Fault::Kind::bath_drift,
     .size_dimension = Dimension::temperature_difference,
     .size = 2},
    {.name = "surface-drift",
     .kind = Fault::Kind::surface_drift,
     .size_dimension = Dimension::ratio,
     .size = 0.005},
}};

const FaultType& fault_type_named(std::string_view name) {
  std::vector<std::string> names;
  for (const FaultType& type : fault_types) {
    if (equal_ignoring_case(type.name, name)) return type;
    names.emplace_back(type.name);
  }
  throw InputError(fmt::format("unknown fault \"{}\"; choose from {}", printable(name), join(names, ", ")));
}

void apply_fault_setting(Fault& fault, const FaultType& type, std::string_view setting) {
  const auto parts = split(setting, '=');
  const std::string_view key = parts.size() == 2 ? trim(parts[0]) : "";
  if (key == "at") {
    fault.start = parse_quantity(parts[1], Dimension::time);
  } else if (key == "for") {
    fault.duration = parse_quantity(parts[1], Dimension::time);
  } else if (key == "on") {
    fault.target = trim(parts[1]);
  } else if (key == "size" && type.size_dimension) {
    fault.size = parse_quantity(parts[1], *type.size_dimension);
  } else if (key == "share" && type.share) {
    fault.share = parse_quantity(parts[1], Dimension::ratio);
  } else {
    throw InputError(fmt::format("\"{}\" is no setting of {}; it takes at=TIME, for=TIME, on=NAME{}{}",
                                 printable(setting), type.name, type.size_dimension ? ", size=X" : "",
                                 type.share ? ", share=X" : ""));
  }
}

}  // namespace

Fault parse_fault(std::string_view text) {
  const auto fields = split(text, ',');
  const FaultType& type = fault_type_named(fields.empty() ? "" : trim(fields.front()));
  Fault fault{.kind = type.kind, .size = type.size, .share = type.share.value_or(1)};
  if (type.kind == Fault::Kind::unplug) fault.duration = 120;
  for (std::size_t i = 1; i < fields.size(); ++i) apply_fault_setting(fault, type, fields[i]);

  if (fault.start < 0) throw InputError("at= must not be negative");
  if (fault.duration <= 0) throw InputError("for= must be above zero");
  if (fault.share <= 0 || fault.share > 1) throw InputError("share= must be above 0 and at most 1");
  const bool drifts = fault.kind == Fault::Kind::bath_drift || fault.kind == Fault::Kind::surface_drift;
  if (fault.size < 0 && !drifts) throw InputError("size= must not be negative");
  return fault;
}

std::string_view fault_name(Fault::Kind kind) {
  return std::find_if(fault_types.begin(), fault_types.end(),
                      [&](const FaultType& type) { return type.kind == kind; })
      ->name;
}

const Fault* FaultSchedule::active(Fault::Kind kind, std::string_view name, double time) const {
  for (const Fault& fault : faults_) {
    if (fault.kind == kind && fault.applies_to(name) && fault.start <= time && time < fault.end())
      return &fault;
  }
  return nullptr;
}

double FaultSchedule::next_change(double time) const {
  double next = std::numeric_limits<double>::infinity();
  for (const Fault& fault : faults_) {
    if (fault.start > time) next = std::min(next, fault.start);
    if (fault.end() > time) next = std::min(next, fault.end());
  }
  return next;
}

}  // namespace knudsen::sim

#include "app/options/setup_options.hpp"

#include <fmt/format.h>

#include "app/options/model_options.hpp"
#include "base/encoding.hpp"
#include "base/text.hpp"
#include "daq/rig/checked_rig.hpp"
#include "model/rig_file.hpp"

namespace knudsen {
namespace {

Stated parse_stated(const SourceInfo& info, std::string_view text) {
  const bool sized = info.dimension == Dimension::area || info.dimension == Dimension::length;
  const bool share = sized && trim(text).ends_with('%');
  const double u = parse_quantity(text, share ? Dimension::ratio : info.dimension);
  if (u < 0) throw InputError("an uncertainty cannot be negative");
  return {u, share};
}

std::string uncertainty_help(const SourceInfo& info) {
  const auto kind = [&]() -> std::string {
    if (info.source == Source::transpiration) return "as a share of the correction, such as 15%";
    if (info.source == Source::composition) return "as a mole fraction";
    if (info.unit == "%") return "as a share, such as 0.15%";
    if (info.dimension == Dimension::area || info.dimension == Dimension::length)
      return "with a unit, or in %";
    return info.unit.empty() ? "absolute" : fmt::format("in {}", info.unit);
  };
  return fmt::format("standard uncertainty: {}, {}", info.label, kind());
}

double parse_head_temperature(std::string_view text) {
  const double temperature = parse_quantity(text, Dimension::temperature);
  if (temperature < 200 || temperature > 700) {
    throw InputError(
        fmt::format("a manometer's head is not at {:g} K; write a temperature such as "
                    "\"45 degC\", or off",
                    temperature));
  }
  return temperature;
}

/// A misspelt driver would change what a channel means, so a whole rig is checked as at the bench.
std::string read_correcting_rig(const std::string& file) {
  std::string text = read_text_file(file);
  if (names_instruments(parse_toml(text, file))) parse_checked_rig(text, file);
  return text;
}

}  // namespace

std::vector<Option> correction_options() {
  return {{"--rig", "FILE",
           "a whole rig file, or one that names no instruments and gives only the keys to change"},
          {"--transpiration", "T_HEAD|off", "correct the pressure for a manometer head at this temperature"},
          {"--tube-diameter", "D", "of the manometer's tube, for that correction; default 4.6 mm"}};
}

std::vector<Option> uncertainty_options() {
  std::vector<Option> options;
  for (const SourceInfo& info : all_sources()) {
    if (!info.flag.empty()) options.push_back({std::string(info.flag), "U", uncertainty_help(info)});
  }
  return options;
}

std::vector<Option> amendment_options() {
  return combine({{{"--gas", "G", "the gas, in place of the recorded one and of the measured flows"},
                   {"--surface", "S", "the heater's surface"},
                   {"--t-hot", "T", "the heater's temperature, in place of any reading"},
                   {"--t-cold", "T", "the bath's temperature, likewise"}},
                  geometry_options(),
                  correction_options(),
                  uncertainty_options()});
}

SetupChange read_setup_change(const Arguments& arguments) {
  SetupChange change{
      .rig_name = arguments.text("--rig").value_or(""),
      .gas = arguments.gas("--gas"),
      .surface = arguments.text("--surface"),
      .t_hot = arguments.positive("--t-hot", Dimension::temperature),
      .t_cold = arguments.positive("--t-cold", Dimension::temperature),
      .geometry = read_geometry_flags(arguments),
      .transpiration_off = equal_ignoring_case(arguments.text("--transpiration").value_or(""), "off"),
      .tube_diameter = arguments.positive("--tube-diameter", Dimension::length)};
  if (arguments.has("--rig")) change.rig_text = read_correcting_rig(change.rig_name);
  if (arguments.has("--alpha-wall") && !change.geometry.like_walls)
    change.alpha_wall = read_alpha_wall(arguments);
  if (!change.transpiration_off)
    change.head_temperature = arguments.parsed("--transpiration", parse_head_temperature);
  for (const SourceInfo& info : all_sources()) {
    const auto stated =
        arguments.parsed(info.flag, [&](const auto& text) { return parse_stated(info, text); });
    if (stated) change.uncertainties[info.source] = *stated;
  }
  return change;
}

}  // namespace knudsen

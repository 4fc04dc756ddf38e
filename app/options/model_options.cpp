#include "app/options/model_options.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace knudsen {
namespace {

bool asks_for_like_walls(const Arguments& arguments) {
  return equal_ignoring_case(arguments.text("--alpha-wall").value_or(""), "same");
}

/// No other size bounds these, so nothing else would catch millimetres that were typed without their unit.
std::optional<double> read_long_size(const Arguments& arguments, std::string_view flag) {
  const auto size = arguments.positive(flag, Dimension::length);
  if (size > 1.0 && parse_number(arguments.text(flag).value_or(""))) {
    throw InputError(
        fmt::format("{0}: a bare number is in metres; write {1}mm, or {1}m if that is meant", flag, *size));
  }
  return size;
}

}  // namespace

std::vector<Option> geometry_options() {
  return {
      {"--geometry", "SHAPE",
       "sphere (assumed if none is given), flat (a plate in a sphere), wire or plates"},
      {"--size", "AxBxC", "flat: the plate's edges, as 11.8x12x0.4mm"},
      {"--r-hot", "R", "sphere, wire: the heater's radius"},
      {"--r-cold", "R", "sphere, flat, wire: the radius of the chamber or tube"},
      {"--length", "L", "wire: its length"},
      {"--wire-conductivity", "K", "wire: its thermal conductivity in W/(m K), to correct the end losses"},
      {"--gap", "D", "plates: the distance between them"},
      {"--area", "A", "the heater's area, which turns power into q; default from its size"},
      {"--alpha-wall", "A|same", "the cold wall's α; default 1; `same` for two like plates"}};
}

std::vector<Option> model_options() {
  return combine({{{"--model", "M", "1/q (default; also called sherman), free-molecular or kinetic"},
                   {"--conductivity", "LAW", "published (default) or chapman-enskog"}},
                  geometry_options()});
}

GeometryChange read_geometry_flags(const Arguments& arguments) {
  return {.r_hot = arguments.positive("--r-hot", Dimension::length),
          .r_cold = arguments.positive("--r-cold", Dimension::length),
          .area = arguments.positive("--area", Dimension::area),
          .shape = arguments.parsed("--geometry", parse_shape),
          .size = arguments.parsed("--size", parse_size),
          .length = read_long_size(arguments, "--length"),
          .wire_conductivity = arguments.positive("--wire-conductivity", Dimension::thermal_conductivity),
          .gap = read_long_size(arguments, "--gap"),
          .like_walls = asks_for_like_walls(arguments)};
}

std::string reference_geometry_note() {
  const Geometry reference;
  return fmt::format(
      "Geometry: the reference rig's, R_H = {:g} mm and R_C = {:g} mm (set yours with --r-hot and --r-cold, "
      "or --geometry).",
      reference.r_hot * 1e3, reference.r_cold * 1e3);
}

Model read_model(const Arguments& arguments) {
  return arguments.parsed("--model", parse_model).value_or(Model::sherman);
}

double read_alpha_wall(const Arguments& arguments) {
  if (asks_for_like_walls(arguments)) return 1;
  const double alpha = arguments.positive("--alpha-wall", Dimension::ratio).value_or(1);
  if (alpha > 1) throw InputError(fmt::format("--alpha-wall: {:g} must be at most 1", alpha));
  return alpha;
}

ConductivityLaw read_conductivity(const Arguments& arguments) {
  const bool published = arguments.choice("--conductivity", {"published", "chapman-enskog"}) == "published";
  return published ? ConductivityLaw::published : ConductivityLaw::chapman_enskog;
}

std::vector<Option> combine(std::initializer_list<std::vector<Option>> lists) {
  std::vector<Option> options;
  for (const auto& list : lists) options.insert(options.end(), list.begin(), list.end());
  return options;
}

}  // namespace knudsen

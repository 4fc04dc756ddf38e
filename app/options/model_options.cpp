#include "app/options/model_options.hpp"

#include <fmt/core.h>

namespace knudsen {

std::vector<Option> geometry_options() {
  return {{"--r-hot", "R", "the heater's radius, as a sphere"},
          {"--r-cold", "R", "the chamber's radius"},
          {"--area", "A", "the heater's area, which turns power into q; default 4πR_H²"},
          {"--alpha-wall", "A", "the chamber wall's α; default 1"}};
}

std::vector<Option> model_options() {
  return combine({{{"--model", "M", "sherman (the 1/q model, default), free-molecular or kinetic"},
                   {"--conductivity", "LAW", "published (default) or chapman-enskog"}},
                  geometry_options()});
}

GeometryChange read_geometry_flags(const Arguments& arguments) {
  return {.r_hot = arguments.positive("--r-hot", Dimension::length),
          .r_cold = arguments.positive("--r-cold", Dimension::length),
          .area = arguments.positive("--area", Dimension::area)};
}

std::string reference_geometry_note() {
  const Geometry reference;
  return fmt::format(
      "Geometry: the reference rig's, R_H = {:g} mm and R_C = {:g} mm (set yours with --r-hot and --r-cold).",
      reference.r_hot * 1e3, reference.r_cold * 1e3);
}

Model read_model(const Arguments& arguments) {
  return arguments.parsed("--model", parse_model).value_or(Model::sherman);
}

double read_alpha_wall(const Arguments& arguments) {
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

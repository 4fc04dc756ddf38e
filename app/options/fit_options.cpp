#include "app/options/fit_options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "app/options/model_options.hpp"
#include "base/text.hpp"
#include "model/rig.hpp"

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

ReductionChoices read_reduction_choices(const Arguments& arguments) {
  ReductionChoices choices{.r_hot = arguments.positive("--r-hot", Dimension::length),
                           .r_cold = arguments.positive("--r-cold", Dimension::length),
                           .area = arguments.positive("--area", Dimension::area),
                           .tube_diameter = arguments.positive("--tube-diameter", Dimension::length)};
  if (const auto file = arguments.text("--rig")) choices.rig_text = load_rig(*file).text;
  choices.transpiration_off = equal_ignoring_case(arguments.text("--transpiration").value_or(""), "off");
  if (!choices.transpiration_off) {
    choices.head_temperature = arguments.parsed("--transpiration", parse_head_temperature);
  }
  return choices;
}

}  // namespace

std::vector<Option> fit_options() {
  return combine(
      {model_options(),
       {{"--alpha", "He=A,Ar=B", "the pure gases' α, whose ratio the kinetic model needs for a mixture"},
        {"--weights", "W",
         "auto (default: measured if the points carry uncertainties), none, relative or measured"},
        {"--p-max", "P", "leave out points above this pressure"},
        {"--fit-baseline", "", "fit a constant in q too, for a vacuum power that is in doubt"},
        {"--robust", "", "limit the pull of outliers (Huber's loss)"},
        {"--transpiration", "T_HEAD|off", "correct the pressure for a manometer head at this temperature"},
        {"--tube-diameter", "D", "of the manometer's tube, for that correction; default 4.6 mm"},
        {"--rig", "FILE", "a corrected rig file, in place of the run's own"}}});
}

std::vector<Option> uncertainty_options() {
  std::vector<Option> options;
  for (const SourceInfo& info : all_sources()) {
    if (!info.flag.empty()) options.push_back({std::string(info.flag), "U", uncertainty_help(info)});
  }
  return options;
}

FitRequest read_fit_request(const Arguments& arguments) {
  FitRequest request{
      .options = {.model = read_model(arguments),
                  .weights = arguments.parsed("--weights", parse_weights).value_or(Weights::automatic),
                  .p_max = arguments.positive("--p-max", Dimension::pressure),
                  .fit_baseline = arguments.has("--fit-baseline"),
                  .robust = arguments.has("--robust"),
                  .conductivity = read_conductivity(arguments),
                  .pure_alphas = arguments.parsed("--alpha", parse_species_values).value_or(SpeciesValues{})},
      .reduction = read_reduction_choices(arguments)};
  if (arguments.has("--alpha-wall")) request.alpha_wall = read_alpha_wall(arguments);
  for (const auto& [species, alpha] : request.options.pure_alphas) {
    if (alpha <= 0) throw InputError(fmt::format("--alpha: the α of {} must be above 0", species));
  }
  for (const SourceInfo& info : all_sources()) {
    const auto stated =
        arguments.parsed(info.flag, [&](const auto& text) { return parse_stated(info, text); });
    if (stated) request.uncertainties[info.source] = *stated;
  }
  return request;
}

std::vector<Option> filter_options() {
  return {{"--surface", "S", "only runs on this surface"},
          {"--since", "DATE", "only runs begun on or after this UTC date or time"},
          {"--until", "DATE", "only runs begun on or before it"},
          {"--only", "KIND", "only measured or only simulated runs"}};
}

RunFilter read_run_filter(const Arguments& arguments) {
  RunFilter filter{.gas = arguments.gas("--gas"),
                   .surface = arguments.text("--surface"),
                   .since = arguments.parsed("--since", parse_utc_limit).value_or(""),
                   .until = arguments.parsed("--until", parse_utc_limit).value_or("")};
  if (arguments.has("--only")) {
    filter.simulated = arguments.choice("--only", {"measured", "simulated"}) == "simulated";
  }
  return filter;
}

Option pool_option() {
  return {"--pool", "", "take runs on different surfaces, or simulated and measured ones, together"};
}

Pooling read_pooling(const Arguments& arguments) {
  return arguments.has("--pool") ? Pooling::warn : Pooling::refuse;
}

void refuse_options(const Arguments& arguments, const std::vector<Option>& options, std::string_view why,
                    const std::vector<std::string>& except) {
  for (const Option& option : options) {
    if (!arguments.has(option.name) || std::count(except.begin(), except.end(), option.name) > 0) continue;
    throw InputError(fmt::format("{} {}", option.name, why));
  }
}

}  // namespace knudsen

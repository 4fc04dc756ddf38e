#include "app/options/fit_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/options/model_options.hpp"

namespace knudsen {

std::vector<Option> fit_options() {
  return combine(
      {model_options(),
       {
           {"--alpha", "He=A,Ar=B", "the pure gases' α, whose ratio divides a mixture's α among its species"},
           {"--weights", "W",
            "auto (default: measured if the points carry uncertainties), none, relative or measured"},
           {"--p-max", "P", "leave out points above this pressure"},
           {"--fit-baseline", "", "fit a constant in q too, for a vacuum power that is in doubt"},
           {"--fit-resistance", "",
            "fit a factor on the gas's resistance too, which is 1 if the model holds"},
           {"--robust", "", "limit the pull of outliers (Huber's loss)"},
       },
       correction_options()});
}

FitRequest read_fit_request(const Arguments& arguments) {
  FitRequest request{
      .options = {.model = read_model(arguments),
                  .weights = arguments.parsed("--weights", parse_weights).value_or(Weights::automatic),
                  .p_max = arguments.positive("--p-max", Dimension::pressure),
                  .fit_baseline = arguments.has("--fit-baseline"),
                  .fit_resistance = arguments.has("--fit-resistance"),
                  .robust = arguments.has("--robust"),
                  .conductivity = read_conductivity(arguments),
                  .pure_alphas = arguments.parsed("--alpha", parse_species_values).value_or(SpeciesValues{})},
      .flags = read_setup_change(arguments)};
  request.flags.surface.reset();  // with stored runs these two choose among them
  if (arguments.has("--all")) request.flags.gas.reset();
  for (const auto& [species, alpha] : request.options.pure_alphas) {
    if (alpha <= 0) throw InputError(fmt::format("--alpha: the α of {} must be above 0", species));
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
  return {"--pool", "",
          "take together runs that differ in surface, shape or T_H, or simulated and measured ones"};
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

#include "analysis/compare/choices.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/refit/fit_record.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// What a fit was given that acts on α. Uncertainties and budgets do not.
struct Choices {
  std::vector<std::string> method;  // as typed: "--model kinetic"
  SetupChange flags;

  [[nodiscard]] bool empty() const { return method.empty() && flags.empty(); }
  [[nodiscard]] std::string text() const {
    std::vector<std::string> words = method;
    if (!flags.empty()) words.push_back(change_flags(flags));
    return join(words, " ");
  }
  bool operator==(const Choices&) const = default;
};

std::vector<std::string> method_flags(const FitOptions& options, bool baseline_fitted) {
  std::vector<std::string> flags;
  if (options.model != Model::sherman) flags.push_back(fmt::format("--model {}", model_name(options.model)));
  if (options.weights != Weights::automatic)
    flags.push_back(fmt::format("--weights {}", weights_name(options.weights)));
  if (options.p_max) flags.push_back(fmt::format("--p-max {:.9g}Pa", *options.p_max));
  if (baseline_fitted) flags.emplace_back("--fit-baseline");
  if (options.fit_resistance) flags.emplace_back("--fit-resistance");
  if (options.robust) flags.emplace_back("--robust");
  if (options.conductivity != ConductivityLaw::published) flags.emplace_back("--conductivity chapman-enskog");
  return flags;
}

/// `overruling` is in the Setup already, and wins over the flags.
bool moves_alpha(const Setup& setup, const SetupChange& flags, const SetupChange& overruling = {}) {
  if (flags.empty()) return false;
  std::vector<SetupDifference> changes;
  const bool refused =
      !failure_of([&] {
         changes = setup_differences(setup, changed_setup(changed_setup(setup, flags), overruling));
       }).empty();
  return refused ||
         std::any_of(changes.begin(), changes.end(), [](const auto& change) { return change.moves_alpha; });
}

Choices choices_of(const Run& run, const FitRequest& request) {
  Choices choices{method_flags(request.options, request.options.fit_baseline && !run.baseline_unknown),
                  request.flags};
  choices.flags.uncertainties.clear();
  if (!choices.flags.empty() && !moves_alpha(make_setup(run), choices.flags)) choices.flags = {};
  return choices;
}

/// Those of the choices that this fit of the run goes without.
Choices lacking_in(Choices choices, const Run& run, const FitOptions& options, const Setup& setup) {
  const auto own = method_flags(options, options.fit_baseline || run.baseline_unknown);
  std::erase_if(choices.method,
                [&](const std::string& flag) { return std::count(own.begin(), own.end(), flag) > 0; });
  if (!moves_alpha(setup, choices.flags)) choices.flags = {};
  return choices;
}

using RunsByChoices = std::vector<std::pair<Choices, std::vector<RunId>>>;

void file_under_choices(RunsByChoices& groups, const Choices& choices, RunId run) {
  auto group =
      std::find_if(groups.begin(), groups.end(), [&](const auto& other) { return other.first == choices; });
  if (group == groups.end()) group = groups.insert(group, {choices, {}});
  group->second.push_back(run);
}

std::optional<std::string> difference_among(const std::vector<const RunRequest*>& fitted) {
  RunsByChoices groups;
  for (const RunRequest* one : fitted)
    file_under_choices(groups, choices_of(one->run, one->request), one->run.id);
  const auto lacks_a_choice = [&](const RunRequest* one) {
    const Setup setup = make_setup(one->run, one->request.flags);
    return std::any_of(groups.begin(), groups.end(), [&](const auto& group) {
      return !lacking_in(group.first, one->run, one->request.options, setup).empty();
    });
  };
  if (groups.size() < 2 || std::none_of(fitted.begin(), fitted.end(), lacks_a_choice)) return std::nullopt;
  std::vector<std::string> parts;
  for (const auto& [choices, runs] : groups) {
    parts.push_back(
        fmt::format("{} with {}", runs_label(runs), choices.empty() ? "no flags" : choices.text()));
  }
  return fmt::format(
      "different choices: the latest fits are of {}; fit the runs alike, or make a correction last "
      "with `knudsen amend`",
      join(parts, ", and of "));
}

}  // namespace

std::vector<std::string> different_choices(std::span<const RunRequest> fitted, std::set<RunId>& affected) {
  std::map<std::pair<std::string, bool>, std::vector<const RunRequest*>> comparable;
  for (const RunRequest& one : fitted)
    comparable[{as_amended(one.run).surface, one.run.simulated}].push_back(&one);
  std::vector<std::string> warnings;
  for (const auto& [key, group] : comparable) {
    auto warning = difference_among(group);
    if (!warning) continue;
    warnings.push_back(std::move(*warning));
    for (const RunRequest* one : group) affected.insert(one->run.id);
  }
  return warnings;
}

std::vector<std::string> choices_left_out(Database& db, std::span<const RunFit> fits) {
  RunsByChoices groups;
  for (const RunFit& fit : fits) {
    const Run run = load_run(db, fit.run.id);
    const Choices left = lacking_in(choices_of(run, latest_request(db, run)), run, fit.options, fit.setup);
    if (!left.empty()) file_under_choices(groups, left, run.id);
  }
  std::vector<std::string> warnings;
  for (const auto& [choices, runs] : groups) {
    warnings.push_back(fmt::format(
        "different choices: the latest fit of {} was given {}, which this comparison leaves out; {}",
        runs_label(runs), choices.text(),
        choices.flags.empty() ? "give `knudsen mix` the same"
                              : fmt::format("if that is what the apparatus was, make it last with `{}`",
                                            amend_command_line(runs, choices.flags))));
  }
  return warnings;
}

std::optional<std::string> flags_lost_by_amending(const RunRequest& before, const Run& after) {
  const SetupChange flags = choices_of(before.run, before.request).flags;
  const bool added = after.amendments.size() > before.run.amendments.size();
  if (!moves_alpha(make_setup(after), flags, added ? after.amendments.back().change : SetupChange{}))
    return std::nullopt;
  return fmt::format(
      "different choices: the fit before was given {}, which counted for that fit alone and is left out of "
      "the new one; amend that too, if it is what the apparatus was",
      change_flags(flags));
}

std::string amend_command_line(const std::vector<RunId>& runs, const SetupChange& flags) {
  return fmt::format("knudsen amend {} {} --reason TEXT", format_ranges(runs), change_flags(flags));
}

}  // namespace knudsen

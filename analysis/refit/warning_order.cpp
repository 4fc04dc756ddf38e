#include "analysis/refit/warning_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.hpp"

namespace knudsen {
namespace {

/// What a warning has seen in the points, or what its cause would make them show.
enum Sign : unsigned {
  no_sign = 0,
  wrong_scale = 1,  // of flow over pressure
  wrong_bend = 2,   // of q(p)
  large_alpha = 4,
  misfit = 8,    // a pattern in the residuals
  scatter = 16,  // more than the points' uncertainties
  odd_t_hot = 32,
};

struct WarningKind {
  std::string_view start;
  unsigned shows = no_sign;
  unsigned explains = no_sign;
  std::string_view as_symptom = start.substr(0, start.find(':'));
};

// First what makes α wrong by any amount, then what makes it doubtful, then what makes it imprecise.
// A cause stands above its symptoms.
constexpr auto warning_kinds = std::to_array<WarningKind>({
    {"the file"},  // a doubt about a table that is being read, which begins with its name
    {"swapped:", no_sign, wrong_scale | wrong_bend | large_alpha | misfit | scatter},
    {"changed controller:"},
    {"pressure scale:", wrong_scale, wrong_bend | large_alpha | misfit | scatter},
    {"gas resistance:", wrong_bend, odd_t_hot | large_alpha | misfit | scatter},
    {"alpha above 1:", large_alpha},
    {"T_H = ", odd_t_hot, no_sign, "T_H outside the heater's calibration"},
    {"not repeated:"},
    {"transient:"},
    {"end losses:"},
    {"convection:", no_sign, misfit | scatter},
    {"systematic residuals:", misfit, scatter},
    {"hysteresis:", no_sign, scatter},
    {"outlier:"},
    {"excess scatter:", scatter, no_sign, "excess scatter, as the model does not describe the points"},
    {"far from the free-molecular regime:"},
    {"model bias:"},
    {"heater shape:"},
    {"incomplete:"},
    {""},  // any other, such as what the run itself doubted
    {"unsettled:"},
    {"Monte Carlo:"},
    {"gas data:"},
    {"polyatomic gas:"},
    {"equal alphas assumed:"},
    {"specular wall:"},
    {"few points:"},
    {"unweighted:"},
});

bool is_about_file(std::string_view warning, std::string_view file) {
  return !file.empty() && warning.starts_with(file) &&
         warning.find_first_of(",:", file.size()) == file.size();
}

/// Lower is more serious.
std::size_t warning_rank(std::string_view warning, std::string_view file = {}) {
  if (is_about_file(warning, file)) return 0;
  std::size_t other = 0;
  for (std::size_t rank = 0; rank < warning_kinds.size(); ++rank) {
    const std::string_view start = warning_kinds[rank].start;
    if (start.empty()) other = rank;
    if (!start.empty() && warning.starts_with(start)) return rank;
  }
  return other;
}

}  // namespace

void tidy_warnings(std::vector<std::string>& warnings, std::string_view file) {
  if (warnings.size() < 2) return;
  std::stable_sort(warnings.begin(), warnings.end(), [&](const std::string& a, const std::string& b) {
    return warning_rank(a, file) < warning_rank(b, file);
  });
  std::vector<std::string> kept;
  std::map<std::size_t, std::vector<std::string>> symptoms;  // by their cause's place in `kept`
  for (std::string& warning : warnings) {
    if (std::find(kept.begin(), kept.end(), warning) != kept.end()) continue;
    const WarningKind& kind = warning_kinds[warning_rank(warning)];
    const auto cause = std::find_if(kept.begin(), kept.end(), [&](const std::string& earlier) {
      return (warning_kinds[warning_rank(earlier)].explains & kind.shows) != 0;
    });
    if (cause == kept.end()) {
      kept.push_back(std::move(warning));
    } else {
      symptoms[static_cast<std::size_t>(cause - kept.begin())].emplace_back(kind.as_symptom);
    }
  }
  for (const auto& [cause, names] : symptoms) {
    kept[cause].append(" (also seen, perhaps for the same cause: ").append(join(names, "; ")).append(")");
  }
  warnings = std::move(kept);
}

RunWarnings::RunWarnings(std::span<const RunFit> fits) {
  for (const RunFit& fit : fits) add(fit);
}

void RunWarnings::add(const RunFit& fit) {
  const Run& run = fit.run;
  for (const std::string& warning : fit.warnings) {
    const std::size_t rank = warning_rank(warning, run.source_name);
    if (run.id == 0) {
      const bool names_its_file = is_about_file(warning, run.source_name);
      shared_.push_back(
          {names_its_file ? warning : fmt::format("{}: {}", run_label(run), warning), {}, rank});
      continue;
    }
    // One campaign has one rig file, so its runs have the same cause, though their numbers differ.
    const WarningKind& kind = warning_kinds[rank];
    const bool of_rig =
        run.campaign && ((kind.shows | kind.explains) & (wrong_scale | wrong_bend | odd_t_hot)) != 0;
    const auto [place, is_new] = places_.try_emplace(
        of_rig ? fmt::format("{} {}", kind.start, *run.campaign) : warning, shared_.size());
    if (is_new) shared_.push_back({warning, {}, rank});
    Shared& shared = shared_[place->second];
    shared.runs.push_back(run.id);
    shared.alike = shared.alike && shared.text == warning;
  }
}

std::vector<std::string> RunWarnings::lines(bool only_serious) const {
  std::vector<std::string> lines;
  const std::size_t ranks = only_serious ? warning_rank("unsettled:") + 1 : warning_kinds.size();
  for (std::size_t rank = 0; rank < ranks; ++rank) {
    for (const auto& [text, runs, its_rank, alike] : shared_) {
      if (its_rank != rank) continue;
      if (runs.empty()) {
        lines.push_back(text);
      } else if (alike) {
        lines.push_back(fmt::format("{}: {}", runs_label(runs), text));
      } else {
        lines.push_back(fmt::format("run {}: {}. Likewise {}", runs.front(), text,
                                    runs_label({runs.begin() + 1, runs.end()})));
      }
    }
  }
  return lines;
}

}  // namespace knudsen

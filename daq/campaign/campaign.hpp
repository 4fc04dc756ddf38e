// A campaign from start to stored fits: one run per composition and repeat of the plan.
#pragma once

#include <exception>
#include <filesystem>

#include "analysis/compare/comparison.hpp"
#include "daq/recording/observer_link.hpp"

namespace knudsen {

struct CampaignFiles {
  std::string plan_text;
  std::string rig_text;
  std::string plan_name = "plan.toml";  // for messages
  std::string rig_name = "rig.toml";    // also where `resume` looks for the ports
};

struct CampaignResult {
  std::vector<RunId> runs;           // all of the campaign's so far
  std::vector<Run> states;           // the same runs, as the store has them
  std::vector<RunFit> fits;          // of the complete ones, and stored
  std::optional<Comparison> mixing;  // if there are mixtures among them
  std::exception_ptr failure;        // why it stopped short, as one of base/error.hpp; null if it did not
};

/// Throws if it cannot start; nothing has then moved, except that an instrument's failure shuts off the gas.
/// Once it has started, it returns with the gas off.
CampaignResult run_campaign(const CampaignFiles& files, const std::filesystem::path& store,
                            const CampaignObserver& observer = {});

/// Carries on with the campaign that `run` belongs to. A rig file, if given, may name other ports.
CampaignResult resume_campaign(RunId run, const std::optional<std::filesystem::path>& rig_file,
                               const std::filesystem::path& store, const CampaignObserver& observer = {});

}  // namespace knudsen

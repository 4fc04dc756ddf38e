#include "daq/safety/known_rigs.hpp"

#include "daq/rig/checked_rig.hpp"
#include "db/campaigns.hpp"
#include "db/store.hpp"
#include "guard/gas_mark.hpp"

namespace knudsen {
namespace {

void add_known_rig(std::vector<RigVersions>& rigs, const std::string& text, const std::string& file) {
  RigVersions versions;
  const auto add = [&](const auto& read) {
    try {
      Rig rig = read();
      if (versions.empty() || (rig.text != text && rig.simulated() == versions.front().simulated()))
        versions.push_back(std::move(rig));
    } catch (const InputError&) {
      return;  // the other version may do
    }
  };
  add([&] { return parse_checked_rig(text, file); });
  add([&] { return load_checked_rig(file); });
  if (!versions.empty()) rigs.push_back(std::move(versions));
}

}  // namespace

std::vector<RigVersions> known_rigs(const std::filesystem::path& store) {
  std::vector<RigVersions> rigs;
  for (const GasMark& mark : read_gas_marks(store)) {
    if (!mark.rig_text.empty()) add_known_rig(rigs, mark.rig_text, mark.rig_file);
  }
  std::error_code unreadable;
  if (!rigs.empty() || !std::filesystem::exists(store, unreadable)) return rigs;

  Database db = open_store(store);
  Statement last =
      db.query("SELECT id FROM runs WHERE campaign IS NOT NULL ORDER BY started DESC, id DESC LIMIT 1");
  if (!last.next()) return rigs;
  const Run run = load_run(db, last.integer(0));
  add_known_rig(rigs, run.rig, campaign_rig_path(db, run.campaign.value_or(0)));
  return rigs;
}

}  // namespace knudsen

#include "app/serve/launcher.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <future>
#include <system_error>
#include <thread>

#include "app/output/campaign_output.hpp"
#include "base/encoding.hpp"
#include "base/files.hpp"
#include "base/scratch_folder.hpp"
#include "base/subprocess.hpp"
#include "base/text.hpp"
#include "daq/rig/checked_rig.hpp"
#include "daq/safety/safety.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

const std::string& served_rig(const Launcher& launcher) {
  if (!launcher.rig)
    throw NoRigServed("this server cannot move a rig; start it as `knudsen serve --rig FILE`");
  return *launcher.rig;
}

CampaignFiles served_files(const Launcher& launcher, std::size_t plan) {
  const std::string& rig = served_rig(launcher);
  if (plan < 1 || plan > launcher.plans.size())
    throw InputError(fmt::format("there is no plan {}; `serve` was given {}", plan, launcher.plans.size()));
  const std::string& file = launcher.plans[plan - 1];
  return {read_text_file(file), read_text_file(rig), file, rig};
}

std::string digest_of(const CampaignFiles& files) {
  const std::hash<std::string> hash;
  return fmt::format("{:x}-{:x}", hash(files.plan_text), hash(files.rig_text));
}

/// Throws the line in which a command gave its failure.
void require_command_success(int exit_code, std::string_view output) {
  if (exit_code == 0) return;
  constexpr std::string_view prefix = "knudsen: ";
  std::string message = "the command was killed";
  for (const std::string_view line : split(output, '\n')) {
    if (line.starts_with(prefix)) message = line.substr(prefix.size());
  }
  if (exit_code == 2) throw InputError(message);
  throw std::runtime_error(message);
}

SubprocessOutcome run_own_command(const Launcher& launcher, std::vector<std::string> words) {
  words.insert(words.begin(), {launcher.program, "--db=" + launcher.store.string()});
  const auto outcome = run_subprocess(std::move(words), ".");
  if (!outcome) throw std::runtime_error(launcher.program + " is gone; start the server again");
  return *outcome;
}

void launch_campaign(const Launcher& launcher, const std::string& command, const std::string& subject) {
  const auto& store = launcher.store;
  std::vector<std::string> words{launcher.program, command, subject, "--rig=" + served_rig(launcher),
                                 "--db=" + store.string()};
  if (launcher.notify) words.insert(words.end(), {"--notify", *launcher.notify});
  if (is_live(store)) throw std::runtime_error("a run is recording already; let it end, or abort it");

  const auto log_file = beside_store(store, "-log");
  const Descriptor log(open(log_file.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0666));
  if (log.get() < 0)
    throw std::system_error(errno, std::generic_category(), "cannot write " + log_file.string());
  const pid_t child = start_detached(std::move(words), input_file("").get(), -1, log.get());

  // The thread takes the exit code whenever it comes, so that no zombie is left.
  std::packaged_task<int(pid_t)> await(await_exit_code);
  std::future<int> exit_code = await.get_future();
  std::thread(std::move(await), child).detach();
  while (exit_code.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
    if (read_live_status(store)) return;
    if (stop_reason()) throw std::runtime_error("the server is stopping; the run starts without it");
  }
  require_command_success(exit_code.get(), read_file(log_file));
}

}  // namespace

Json Launcher::dry_run(std::size_t plan) const {
  const CampaignFiles files = served_files(*this, plan);
  const Plan parsed = parse_plan(files.plan_text, files.plan_name);
  const Rig checked = parse_checked_rig(files.rig_text, files.rig_name);
  const Preview preview = preview_campaign(parsed, checked);
  Json answer = dry_run_json(preview);
  answer.update({{"totals", dry_run_totals(preview)},
                 {"surface", parsed.surface},
                 {"simulated", checked.simulated()},
                 {"digest", digest_of(files)}});
  return answer;
}

void Launcher::start(std::size_t plan, const std::string& digest) const {
  const CampaignFiles files = served_files(*this, plan);
  if (digest.empty()) throw InputError("digest: give that of the plan's dry run");
  if (digest != digest_of(files))
    throw std::runtime_error("the plan or the rig file has changed since that dry run; look at it again");
  launch_campaign(*this, "run", std::filesystem::absolute(files.plan_name));
}

void Launcher::resume(RunId run) const { launch_campaign(*this, "resume", std::to_string(run)); }

Json Launcher::make_safe() const {
  const auto [exit_code, output] = run_own_command(*this, {"safe", "--rig=" + served_rig(*this)});
  return {{"safe", exit_code == 0}, {"message", trim(output)}};
}

std::string Launcher::report(const std::vector<RunId>& runs) const {
  const ScratchFolder folder(std::filesystem::temp_directory_path());
  std::vector<std::string> words{"report", "--out=" + folder.path};
  for (const RunId run : runs) words.push_back(std::to_string(run));
  const auto [exit_code, output] = run_own_command(*this, std::move(words));
  require_command_success(exit_code, output);
  return read_file(folder.path + "/report.html", std::size_t{1} << 30);
}

}  // namespace knudsen

#include "tests/support/simulator.hpp"

#include <algorithm>
#include <csignal>
#include <stdexcept>

namespace knudsen::test {
namespace {

std::string unused_rig_path(const TempDir& dir) {
  std::string path = dir / "sim.toml";
  for (int number = 2; std::filesystem::exists(path); ++number) {
    path = dir / ("sim" + std::to_string(number) + ".toml");
  }
  return path;
}

std::vector<std::string> simulator_arguments(const std::string& rig, std::vector<std::string> flags) {
  if (std::find(flags.begin(), flags.end(), "--speed") == flags.end())
    flags.insert(flags.end(), {"--speed", "500"});
  flags.insert(flags.begin(), {"sim", "--rig-out", rig});
  return flags;
}

}  // namespace

Simulator::Simulator(const TempDir& dir, const std::vector<std::string>& flags)
    : rig_(unused_rig_path(dir)), process_(dir, simulator_arguments(rig_, flags)) {
  eventually([&] { return std::filesystem::exists(rig_) || !process_.running(); });
  if (!std::filesystem::exists(rig_))
    throw std::runtime_error("the simulator did not start: " + process_.err());
}

// A plain kill would leave the ports' names pointing at terminals that other tests may come to own.
Simulator::~Simulator() {
  if (process_.running()) process_.signal(SIGTERM);
  eventually([&] { return !process_.running(); }, 10);
}

std::string Simulator::ask(const std::string& command) {
  const std::size_t seen = process_.out().size();
  process_.type(command + '\n');
  std::string reply;
  const bool answered = eventually([&] {
    reply = process_.out().substr(seen);
    return reply.ends_with('\n');
  });
  if (!answered) throw std::runtime_error("the simulator did not answer " + command + ": " + process_.err());
  return reply;
}

void Simulator::operate(const std::string& command) {
  const std::string reply = ask(command);
  if (reply != "ok\n") throw std::runtime_error("the simulator refused " + command + ": " + reply);
}

nlohmann::json Simulator::status() { return nlohmann::json::parse(ask("status")); }

}  // namespace knudsen::test

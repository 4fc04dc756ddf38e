// A campaign with the gas on, for accidents to happen to.
#pragma once

#include <csignal>
#include <sstream>

#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {

struct AccidentBench : CampaignBench {
  /// Its notifications go to the file `told`.
  void launch_run(const std::function<void()>& prepare = {}) {
    auto words = endless_words(plan);
    words.insert(words.end(), {"--notify", script("tell me", "cat >> told")});
    run = std::make_unique<Process>(dir, words, prepare);
  }
  void await_flow() {
    REQUIRE(eventually([&] { return helium() > 0.01; }));
  }
  void start_run(const std::function<void()>& prepare = {}) {
    launch_run(prepare);
    await_flow();
  }

  [[nodiscard]] std::string script(const std::string& name, const std::string& body) const {
    std::string file = dir.write(name, "#!/bin/sh\n" + body + "\n");
    std::filesystem::permissions(file, std::filesystem::perms::owner_all);
    return file;
  }

  /// Its true flow, in Pa m³/s.
  double helium() { return sim().status()["flows"]["He"]; }

  /// 0 while there is none.
  [[nodiscard]] pid_t guard() const {
    const std::string process = std::to_string(run->pid());
    std::istringstream children(slurp("/proc/" + process + "/task/" + process + "/children"));
    for (pid_t child = 0; children >> child;) {
      if (slurp("/proc/" + std::to_string(child) + "/comm") == "knudsen-guard\n") return child;
    }
    return 0;
  }
  pid_t signal_guard(int number) const {
    const pid_t found = guard();
    REQUIRE(found > 0);
    kill(found, number);
    return found;
  }
  void kill_both() const {
    run->signal(SIGSTOP);
    signal_guard(SIGKILL);
    run->signal(SIGKILL);
    run->wait();
  }

  [[nodiscard]] Outcome command(const std::vector<std::string>& words) const {
    return run_knudsen(dir, words);
  }
  [[nodiscard]] bool unconfirmed() const { return command({"runs", "--json"}).json().at("gas_unconfirmed"); }
  [[nodiscard]] int events(const std::string& kind) const {
    return value("SELECT count(*) FROM v_events WHERE kind = '" + kind + "'");
  }

  /// Waits for the notification of that event.
  [[nodiscard]] nlohmann::json told(const std::string& event) const {
    nlohmann::json found;
    REQUIRE(eventually([&] {
      std::istringstream lines(slurp(dir / "told"));
      for (std::string line; std::getline(lines, line);) {
        found = nlohmann::json::parse(line, nullptr, false);
        if (found.is_object() && found.at("event") == event) return true;
      }
      return false;
    }));
    return found;
  }

  std::string plan = "[purge]\ntime = \"100 h\"";  // so that the gas stays on
  std::unique_ptr<Process> run;
};

}  // namespace knudsen::test

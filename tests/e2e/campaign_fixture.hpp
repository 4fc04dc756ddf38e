// A simulated rig and a folder with a plan and a store, for the tests of `run`.
#pragma once

#include <csignal>
#include <filesystem>

#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen::test {

struct CampaignBench {
  /// At this speed a point takes a tenth of a second.
  void start_sim(std::vector<std::string> flags = {}, const std::string& speed = "2000") {
    flags.insert(flags.end(), {"--speed", speed});
    if (sim_) std::filesystem::remove(sim_->rig());
    sim_.reset();
    sim_.emplace(dir, flags);
  }
  Simulator& sim() { return sim_.value(); }  // NOLINT(bugprone-unchecked-optional-access): it throws

  /// Replaces the first `from` in the rig file.
  void edit_rig(const std::string& from, const std::string& to) {
    std::string text = slurp(sim().rig());
    REQUIRE(text.find(from) != std::string::npos);
    dir.write(sim().rig(), text.replace(text.find(from), from.size(), to));
  }

  std::vector<std::string> run_words(const std::string& more = "", const std::string& gases = R"("He")") {
    const std::string plan = "compositions = [" + gases + "]\npressures = [0.2, 0.6, 1.2]\n" + more;
    return {"run", dir.write("plan.toml", plan), "--rig", sim().rig(), "--json"};
  }
  /// A campaign that goes on for longer than any test.
  std::vector<std::string> endless_words(const std::string& more = "") {
    return run_words("repeats = 1000\n" + more);
  }

  [[nodiscard]] nlohmann::json value(const std::string& expression) const {
    return sql(store, "SELECT (" + expression + ") AS v").at(0).at("v");
  }
  [[nodiscard]] nlohmann::json last_run() const {
    return sql(store, "SELECT * FROM v_runs ORDER BY id DESC").at(0);
  }

  /// An empty object while there is none.
  [[nodiscard]] nlohmann::json live() const {
    if (!std::filesystem::exists(store + "-live/status.json")) return nlohmann::json::object();
    const auto status = nlohmann::json::parse(slurp(store + "-live/status.json"), nullptr, false);
    return status.is_object() ? status : nlohmann::json::object();
  }
  void await_points(int count) const {
    REQUIRE(eventually([&] { return live().value("run", 0) > 0; }));
    REQUIRE(eventually([&] { return value("SELECT count(*) FROM v_points") >= count; }));
  }
  void await_gas() {
    REQUIRE(eventually([&] { return !sim().gas_off(); }));
  }
  void await_state(const std::string& state) const {
    REQUIRE(eventually([&] { return live().value("state", "") == state; }));
  }

  /// Leaves run 1 to be resumed. At this speed it is minutes from its first point.
  void interrupt_at_start(const std::string& more, const std::string& gases = R"("He")") {
    start_sim({}, "1");
    Process run(dir, run_words(more, gases));
    await_points(0);
    run.signal(SIGINT);
    run.wait();
  }

  /// Every stored fit of helium gives the simulator's truth.
  void check_helium_fits() const {
    for (const auto& fit : sql(store, "SELECT alpha FROM v_fits"))
      CHECK(fit.at("alpha").get<double>() == within(0.3, 0.01));
  }

  TempDir dir;
  std::string store = dir / "knudsen.db";

 private:
  std::optional<Simulator> sim_;
};

}  // namespace knudsen::test

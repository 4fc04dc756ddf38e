#include <sqlite3.h>
#include <sys/resource.h>

#include <csignal>

#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

auto lock_whole_store(const std::string& store) {
  sqlite3* handle = nullptr;
  sqlite3_open(store.c_str(), &handle);
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection(handle, sqlite3_close);
  sqlite3_busy_timeout(handle, 30000);
  REQUIRE(sqlite3_exec(handle, "BEGIN EXCLUSIVE", nullptr, nullptr, nullptr) == SQLITE_OK);
  return connection;
}

TEST_CASE_METHOD(CampaignBench, "a signal shuts off the gas and marks the run", "[campaign]") {
  const auto [number, name] =
      GENERATE(table<int, std::string>({{SIGINT, "SIGINT"}, {SIGTERM, "SIGTERM"}, {SIGHUP, "SIGHUP"}}));
  start_sim({}, "100");
  Process run(dir, endless_words());
  await_gas();
  run.signal(number);
  run.signal(number);
  CHECK(run.wait().exit_code == 130);
  CHECK(sim().gas_off());
  CHECK(last_run()["status"] == "interrupted");
  CHECK(last_run()["reason"] == "stopped by " + name);
  CHECK_FALSE(std::filesystem::exists(store + "-live"));
}

TEST_CASE_METHOD(CampaignBench, "after kill -9 the campaign resumes, and takes no point twice",
                 "[campaign]") {
  start_sim({}, "300");
  {
    Process run(dir, run_words("repeats = 3\norder = \"random\""));
    await_points(1);
    await_gas();
    CHECK(run_knudsen(dir, {"resume", "1"}).exit_code == 1);
    run.signal(SIGKILL);
    run.wait();
  }
  CHECK(eventually([&] { return sim().gas_off(); }));
  CHECK(run_knudsen(dir, {"runs", "--json"}).json()["runs"].back()["status"] == "interrupted");
  const auto crashed = last_run()["id"].dump();
  const auto taken = sql(store, "SELECT * FROM windows ORDER BY run, start");

  start_sim();
  edit_rig("lead_resistance = ", "lead_resistance = 0.5 # ");
  CHECK_THAT(run_knudsen(dir, {"resume", crashed}).err, ContainsSubstring("calibration"));
  start_sim();
  CHECK(run_knudsen(dir, {"resume", crashed, "--json"}).json()["runs"].size() == 3);
  CHECK(value("SELECT count(*) FROM events WHERE message LIKE 'changed controller%'") == 0);

  CHECK(value("SELECT count(*) FROM v_runs WHERE status = 'complete'") == 3);
  CHECK(value("SELECT count(*) FROM v_points") == 9);
  CHECK(value("SELECT count(DISTINCT run || ' ' || target_pressure) FROM windows WHERE kind = 'point'") == 9);
  CHECK(sql(store, "SELECT * FROM windows ORDER BY run, start LIMIT " + std::to_string(taken.size())) ==
        taken);
  CHECK(value("SELECT kind FROM windows WHERE segment = 1 ORDER BY start") == "baseline");
  CHECK(value("SELECT count(*) FROM v_fits") == 3);
  check_helium_fits();
}

TEST_CASE_METHOD(CampaignBench, "a run with points from two flow controllers says so in every fit",
                 "[campaign]") {
  const bool has_point = GENERATE(true, false);
  if (has_point) {
    start_sim({}, "500");
    Process run(dir, run_words("order = 'both'\n[averaging]\nmin_time = 600\nmax_time = 600", R"("Ar")"));
    await_points(1);
    run.signal(SIGINT);
    run.wait();
  } else {
    interrupt_at_start("", R"("Ar")");
  }
  start_sim();
  edit_rig(R"(unit = "B")", R"(unit = 'A')");
  edit_rig(R"(unit = "A")", R"(unit = 'B')");
  const Outcome resumed = run_knudsen(dir, {"resume", "1"});
  CHECK(resumed.exit_code == 0);
  CHECK_THAT(resumed.err, !ContainsSubstring("with He"));
  for (const std::string& told : {resumed.err, run_knudsen(dir, {"fit", "1"}).err}) {
    CAPTURE(told);
    CHECK((told.find("changed controller: the run began with Ar from unit B") != std::string::npos) ==
          has_point);
  }
}

TEST_CASE_METHOD(CampaignBench, "a transient run whose control disagrees gets no second attempt",
                 "[campaign]") {
  interrupt_at_start(R"(method = "transient")");
  // As if an earlier run had learnt a slow lag, which this heater does not have.
  sql(store, R"(INSERT INTO events(run, utc, time, kind, message) VALUES (1, '', 0, 'transient',
      '{"segment":0,"lag":15,"u_lag":0.02,"slow_share":0.2,"u_slow_share":1e-4,
        "slow_lag":120,"u_slow_lag":1}'))");
  start_sim();
  CHECK(run_knudsen(dir, {"resume", "1"}).exit_code == 0);
  CHECK(value("SELECT count(*) FROM events WHERE kind = 'fallback'") == 1);
  // A busy machine may spoil an attempt in other ways, and that one is rightly taken again.
  CHECK(value("SELECT count(*) FROM events WHERE message LIKE '%disagree%taken again'") == 0);
}

TEST_CASE_METHOD(CampaignBench, "a pause says that the gas is off only once that is confirmed",
                 "[campaign]") {
  start_sim({}, "100");
  Process run(dir, run_words("dwell = \"100 h\"\n[checks]\noutage = \"100 h\"", R"("Ar")"));
  await_gas();
  sim().operate("fault silence,on=He");
  const Outcome pause = run_knudsen(dir, {"pause"});
  CHECK(pause.exit_code == 3);
  CHECK_THAT(pause.err, ContainsSubstring("GAS MAY STILL BE FLOWING"));
  CHECK(sim().gas_off());
  CHECK(eventually([&] { return run.err().find("GAS MAY STILL BE FLOWING") != std::string::npos; }));
  CHECK_THAT(run.err(), !ContainsSubstring("the gas is off"));

  sim().operate("repair");
  CHECK(eventually([&] { return run.err().find("the gas is off") != std::string::npos; }));
  CHECK(run_knudsen(dir, {"pause"}).exit_code == 0);
}

TEST_CASE_METHOD(CampaignBench, "a run that an instrument keeps from starting shuts off the gas",
                 "[campaign]") {
  start_sim();
  REQUIRE(run_knudsen(dir, {"set", "--gas", "He", "--flow", "20 sccm", "--rig", sim().rig()}).exit_code == 0);
  sim().operate("fault overload");
  auto dry_run = run_words();
  dry_run.emplace_back("--dry-run");
  CHECK(run_knudsen(dir, dry_run).exit_code == 0);
  CHECK(run_knudsen(dir, run_words("", R"("He=0.01,Ar=0.99")")).exit_code == 2);
  CHECK_FALSE(sim().gas_off());
  CHECK(run_knudsen(dir, run_words()).exit_code == 3);
  CHECK(sim().gas_off());
}

TEST_CASE_METHOD(CampaignBench, "a rig that another run holds is no cause for alarm", "[campaign]") {
  start_sim(GENERATE(std::vector<std::string>{}, std::vector<std::string>{"--tcp"}), "100");
  auto words = endless_words();
  const Process run(dir, words);
  await_gas();
  words.insert(words.end(), {"--db", "other.db"});
  const Outcome second = run_knudsen(dir, words);
  CHECK(second.exit_code == 3);
  CHECK_THAT(second.err,
             ContainsSubstring("in use") && !ContainsSubstring("GAS MAY") && !ContainsSubstring("shut off"));
}

TEST_CASE_METHOD(CampaignBench, "resuming takes again the points that a leak spoilt, and no others",
                 "[campaign]") {
  // At a hand valve the run waits for the test, so the leak opens at the third point however slow that is.
  const auto follow_prompts = [&](const std::vector<std::string>& pressures) {
    for (const std::string& pressure : pressures) {
      const std::string prompt = "Open the leak valve to " + pressure + " Pa of He";
      REQUIRE(eventually([&] { return live().value("prompt", "") == prompt; }));
      sim().operate("valve " + pressure + " Pa");
    }
  };
  start_sim({"--control", "manual"});
  Process run(dir, run_words("order = \"both\"\n[checks]\nbase_pressure = 0.05"));
  follow_prompts({"0.2", "0.6"});
  await_points(2);
  sim().operate("fault air-leak");
  follow_prompts({"1.2", "0.6", "0.2"});
  REQUIRE(run.wait().exit_code == 1);
  REQUIRE(value("SELECT count(*) FROM v_points WHERE excluded") == 5);
  REQUIRE(run_knudsen(dir, {"exclude", "1", "2", "--reason", "the door slammed"}).exit_code == 0);

  start_sim({"--control", "manual"});
  Process resume(dir, {"resume", "1", "--json"});
  follow_prompts({"0.2", "1.2", "0.6", "0.2"});
  const Outcome resumed = resume.wait();
  CHECK(resumed.json()["runs"][0]["status"] == "complete");
  CHECK_THAT(resumed.err, !ContainsSubstring("cut short"));
  CHECK(value("SELECT group_concat(target_pressure, ' ') FROM (SELECT target_pressure FROM windows "
              "WHERE kind = 'point' AND segment = 1 ORDER BY start)") == "0.2 1.2 0.6 0.2");
  CHECK(value("SELECT min(point) FROM v_points WHERE NOT excluded") == 6);
  CHECK(value("SELECT count(*) FROM v_fits") == 1);
  check_helium_fits();
}

TEST_CASE_METHOD(CampaignBench, "a lock on the store holds up neither sampling nor the next run",
                 "[campaign]") {
  start_sim();
  Process run(dir, endless_words());
  await_points(1);
  auto other = lock_whole_store(store);
  const int later = live().value("run_number", 0) + 2;
  REQUIRE(eventually([&] { return live().value("run_number", 0) >= later; }));
  CHECK(run_knudsen(dir, {"pause", "--json"}).json()["state"] == "paused");

  const bool killed = GENERATE(false, true);
  if (killed) {
    const double paused_at = live().at("time");
    REQUIRE(eventually([&] {
      return slurp(store + "-live/spool").find("paused on request") != std::string::npos &&
             live().value("time", 0.0) > paused_at;
    }));
    run.signal(SIGKILL);
    run.wait();
  }
  other.reset();
  run_knudsen(dir, {killed ? "runs" : "abort"});
  run.wait();

  CHECK(last_run()["id"] >= later);
  CHECK(last_run()["status"] == (killed ? "interrupted" : "aborted"));
  const auto fit = run_knudsen(dir, {"fit", std::to_string(later - 1), "--json"}).json();
  CHECK(fit["fits"][0]["alpha"].get<double>() == within(0.3, 0.01));
  CHECK_FALSE(std::filesystem::exists(store + "-live"));
}

TEST_CASE_METHOD(CampaignBench, "a backup made during a run is a sound store", "[campaign]") {
  start_sim();
  const Process run(dir, endless_words());
  await_points(3);
  CHECK(run_knudsen(dir, {"backup", "it's a copy.db", "--json"}).json()["bytes"] > 0);
  CHECK(run_knudsen(dir, {"backup", "it's a copy.db"}).exit_code == 2);
  CHECK(run_knudsen(dir, {"backup", "knudsen.db"}).exit_code == 2);

  CHECK(sql(dir / "it's a copy.db", "PRAGMA integrity_check").at(0)["integrity_check"] == "ok");
  const auto fit = run_knudsen(dir, {"fit", "1", "--db", "it's a copy.db", "--json"}).json();
  CHECK(fit["fits"][0]["alpha"].get<double>() == within(0.3, 0.01));
  // Between two runs none is running.
  CHECK(eventually([&] {
    return run_knudsen(dir, {"runs", "--json"}).json()["runs"].back()["status"] == "running";
  }));
}

TEST_CASE_METHOD(CampaignBench, "a full disk shuts off the gas and leaves a sound store", "[campaign]") {
  start_sim();
  Process run(dir, endless_words());
  await_points(1);
  const rlim_t size = std::filesystem::file_size(store) + 100000;
  const rlimit limit{size, size};
  REQUIRE(prlimit(run.pid(), RLIMIT_FSIZE, &limit, nullptr) == 0);
  const Outcome outcome = run.wait();
  CHECK(outcome.exit_code == 1);
  CHECK_THAT(outcome.err, ContainsSubstring("free some space"));
  CHECK(sim().gas_off());
  CHECK(sql(store, "PRAGMA integrity_check").at(0)["integrity_check"] == "ok");

  const auto before = value("SELECT count(*) FROM samples");
  CHECK(run_knudsen(dir, {"runs", "--json"}).json()["runs"].back()["status"] == "failed");
  CHECK(value("SELECT count(*) FROM samples") > before);
}

}  // namespace
}  // namespace knudsen::test

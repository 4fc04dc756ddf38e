#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

TEST_CASE_METHOD(CampaignBench, "a campaign goes from a plan to fits and the mixing comparison",
                 "[campaign]") {
  start_sim(GENERATE(std::vector<std::string>{"--pumping-speed", "He=120L/s,Ar=38L/s"},
                     std::vector<std::string>{"--control", "controller"}));
  const auto result = run_knudsen(dir, run_words("", R"("Ar", "He=0.5,Ar=0.5", "He")")).json();

  // The mixture: (0.3/√4.003 + 0.85/√39.95) / (1/√4.003 + 1/√39.95).
  const std::vector<double> truth{0.85, 0.4322, 0.3};
  REQUIRE(result["runs"].size() == 3);
  for (std::size_t i = 0; i < truth.size(); ++i) {
    CHECK(result["runs"][i]["status"] == "complete");
    CHECK(result["runs"][i]["alpha"].get<double>() == within(truth[i], 0.01));
  }
  CHECK(result["mixing"]["rows"].size() == 3);
  CHECK(value("SELECT count(*) FROM v_fits") == 3);
  CHECK(value("SELECT count(*) FROM windows WHERE kind = 'baseline'") == 6);
  CHECK(value("SELECT count(*) FROM v_points WHERE settled AND u_q > 0") == 9);
  CHECK(value("SELECT max(p) FROM v_points").get<double>() == within(1.2, 0.06));
  CHECK(value("SELECT count(DISTINCT run) FROM instruments") == 3);
  CHECK(run_knudsen(dir, {"fit", "3", "--json"}).json()["fits"][0]["alpha"] == result["runs"][2]["alpha"]);
  CHECK(sim().gas_off());
  CHECK_FALSE(std::filesystem::exists(store + "-live"));
  CHECK(run_knudsen(dir, {"resume", "1"}).exit_code == 2);
}

TEST_CASE_METHOD(CampaignBench, "the flow loop finds a pumping speed that is misstated or unknown",
                 "[campaign]") {
  start_sim();
  const std::string stated = GENERATE("", "pumping_speed = \"60 L/s\"");
  for (int table = 0; table < 3; ++table) edit_rig("pumping_speed = \"120 L/s\"", stated);
  REQUIRE(run_knudsen(dir, run_words("order = \"both\"")).exit_code == 0);
  const auto points = sql(store, "SELECT p, direction FROM v_points ORDER BY point");
  const std::vector<double> targets{0.2, 0.6, 1.2, 0.6, 0.2};
  REQUIRE(points.size() == targets.size());
  for (std::size_t i = 0; i < targets.size(); ++i) {
    CHECK(points[i]["p"].get<double>() == within(targets[i], 0.06));
    CHECK(points[i]["direction"] == (i < 3 ? 1 : -1));
  }
  check_helium_fits();
}

TEST_CASE_METHOD(CampaignBench, "in manual mode the run prompts and finds each plateau", "[campaign]") {
  start_sim({"--control", "manual"});
  Process run(dir, run_words());
  for (const std::string pressure : {"0.2", "0.6", "1.2"}) {
    const std::string prompt = "Open the leak valve to " + pressure + " Pa of He";
    REQUIRE(eventually([&] { return live().value("prompt", "") == prompt; }));
    // The second is set wide of the mark, which takes a word from the person.
    sim().operate("valve " + (pressure == "0.6" ? "0.4" : pressure) + " Pa");
    if (pressure == "0.6") run.type("\n");
  }
  REQUIRE(eventually([&] { return live().value("prompt", "") == "Close the leak valve" || !run.running(); }));
  sim().operate("valve 0 Pa");
  const Outcome outcome = run.wait();
  CHECK(outcome.json()["runs"][0]["alpha"].get<double>() == within(0.3, 0.01));
  CHECK_THAT(outcome.err, ContainsSubstring(">>> Open the leak valve to 0.2 Pa of He"));
  CHECK(value("SELECT p FROM v_points WHERE point = 2").get<double>() == within(0.4, 0.02));
}

TEST_CASE_METHOD(CampaignBench, "a step that never settles is stored and flagged", "[campaign]") {
  start_sim({}, "200");
  const Outcome outcome = run_knudsen(dir, run_words("dwell = 60"));
  CHECK(outcome.json()["runs"][0]["status"] == "complete");
  CHECK(value("SELECT count(*) FROM v_points WHERE NOT settled") > 0);
  CHECK_THAT(outcome.err, ContainsSubstring("settle"));
}

TEST_CASE_METHOD(CampaignBench, "a transient run gets a second attempt, and then the steady method",
                 "[campaign]") {
  start_sim();
  // No attempt can meet this target, however the samples fall.
  const auto words =
      run_words("method = \"transient\"\naveraging = {target_uncertainty = 1e-9, max_time = 60}");
  CHECK(run_knudsen(dir, words).json()["runs"][0]["status"] == "complete");
  CHECK(value("SELECT count(*) FROM events WHERE message LIKE 'transient:%taken again'") == 1);
  CHECK(value("SELECT count(*) FROM events WHERE kind = 'fallback'") == 1);
  CHECK(value("SELECT group_concat(point, ' ') FROM (SELECT point FROM v_points ORDER BY point)") == "7 8 9");
  check_helium_fits();
}

TEST_CASE_METHOD(CampaignBench, "a dry run or a refusal moves nothing and makes no store", "[campaign]") {
  start_sim();
  auto words = run_words();
  words.emplace_back("--dry-run");
  const auto preview = run_knudsen(dir, words).json();
  CHECK(preview["points"] == 3);
  CHECK(preview["runs"][0]["steps"][0]["regime"] == "free-molecular");
  CHECK(preview["runs"][0]["steps"][2]["flows"]["He"].get<double>() == Approx(1.2 * 0.12));
  CHECK(preview["gas"]["He"] > 0);

  CHECK(run_knudsen(dir, run_words("", R"("He=0.01,Ar=0.99")")).exit_code == 2);
  sim().operate("bridge off");
  REQUIRE(eventually([&] { return sim().status()["heater_temperature"] < 293.5; }));
  const Outcome cold = run_knudsen(dir, run_words());
  CHECK(cold.exit_code == 3);
  CHECK_THAT(cold.err, ContainsSubstring("bridge"));
  edit_rig("port = \"", "port = \"" + dir / "absent");
  CHECK(run_knudsen(dir, run_words()).exit_code == 3);
  CHECK(run_knudsen(dir, {"pause"}).exit_code == 1);

  CHECK(sim().status()["flows"]["He"] == 0);
  CHECK_FALSE(std::filesystem::exists(store));
  CHECK_FALSE(std::filesystem::exists(store + "-live"));
}

TEST_CASE_METHOD(CampaignBench, "pause, continue and abort work from the keyboard and from elsewhere",
                 "[campaign]") {
  start_sim();
  Process run(dir, endless_words());
  const bool keyboard = GENERATE(false, true);
  const auto say = [&](const std::string& word) {
    if (keyboard) return run.type(word.substr(0, 1) + "\n");
    CHECK(run_knudsen(dir, {word}).exit_code == 0);
  };
  await_points(1);
  say("pause");
  await_state("paused");
  const auto paused = live();
  REQUIRE(eventually([&] { return live().value("time", 0.0) > paused["time"].get<double>() + 1000; }));
  CHECK(sim().gas_off());
  CHECK(live()["step"] == paused["step"]);

  say("continue");
  REQUIRE(eventually(
      [&] { return value("SELECT count(*) FROM v_runs WHERE status = 'complete'") >= paused["run"]; }));
  say("abort");
  CHECK(run.wait().exit_code == 1);
  CHECK(last_run()["status"] == "aborted");
  CHECK(sim().gas_off());
  CHECK(value("SELECT count(*) FROM v_fits") >= 1);
  check_helium_fits();
}

TEST_CASE_METHOD(CampaignBench, "a limit aborts or pauses, and the reason is stored", "[campaign]") {
  start_sim();
  const bool pauses = GENERATE(false, true);
  edit_rig("[uncertainty]", std::string("[limits]\nbath_drift = 0.5\nbath_drift_action = ") +
                                (pauses ? "\"pause\"" : "\"abort\"") + "\n[uncertainty]");
  // One long run, since each run measures the drift from its own start.
  Process run(dir, run_words("dwell = \"100 h\""));
  await_gas();
  sim().operate("bath 22 degC");
  if (pauses) {
    await_state("paused");
    CHECK_THAT(live()["alarms"].dump(), ContainsSubstring("bath"));
    CHECK(eventually([&] { return sim().gas_off(); }));
    sim().operate("bath 20 degC");
    CHECK(eventually([&] { return value("SELECT count(*) FROM v_events WHERE kind = 'continue'") == 1; }));
    CHECK_THAT(value("SELECT message FROM v_events WHERE kind = 'pause'").dump(), ContainsSubstring("bath"));
  } else {
    CHECK(run.wait().exit_code == 1);
    CHECK(last_run()["status"] == "aborted");
    CHECK_THAT(last_run()["reason"].dump(), ContainsSubstring("bath"));
    CHECK(sim().gas_off());
  }
}

TEST_CASE_METHOD(CampaignBench, "a lasting fault ends in a clear stop", "[campaign]") {
  const auto [fault, code, cause] = GENERATE(table<std::string, int, std::string>({
      {"empty-cylinder,on=He", 3, "cylinder"},
      {"stuck-valve,on=He", 3, "stuck"},
      {"air-leak", 1, "leak"},
      {"overload,on=pressure", 3, "overload"},
  }));
  start_sim();
  Process run(dir, endless_words("[checks]\noutage = 10"));
  await_points(1);
  sim().operate("fault " + fault);
  const Outcome outcome = run.wait();
  CHECK(outcome.exit_code == code);
  CHECK_THAT(last_run()["reason"].dump(), ContainsSubstring(cause));
  CHECK(sim().gas_off());
  check_helium_fits();
  if (fault == "air-leak")
    CHECK(value("SELECT count(*) FROM v_points WHERE NOT excluded AND run = " + last_run()["id"].dump()) ==
          0);
}

TEST_CASE_METHOD(CampaignBench, "a point that a passing leak has spoilt is taken again", "[campaign]") {
  start_sim();
  Process run(dir, endless_words("[settling]\ntimeout = \"100 h\""));
  const auto say = [&](const std::string& word) { return run_knudsen(dir, {word, "--json"}).json(); };
  await_points(1);
  while (!say("pause")["step"].get<std::string>().starts_with("point")) say("continue");
  sim().operate("fault air-leak,size=10sccm");
  const auto spoilt = say("continue")["run"].dump();
  REQUIRE(eventually([&] { return run.err().find("taking it again") != std::string::npos; }));
  sim().operate("repair");
  REQUIRE(eventually([&] { return value("SELECT status FROM v_runs WHERE id = " + spoilt) == "complete"; }));
  say("abort");
  CHECK(value("SELECT alpha FROM v_fits WHERE run = " + spoilt).get<double>() == within(0.3, 0.002));
}

TEST_CASE_METHOD(CampaignBench, "an instrument that vanishes is retried, and the gap is marked",
                 "[campaign]") {
  start_sim();
  Process run(dir, endless_words());
  await_points(1);
  sim().operate("fault unplug,for=1000h");
  REQUIRE(eventually([&] { return value("SELECT count(*) FROM v_events WHERE kind = 'gap'") > 0; }));
  sim().operate("repair");
  REQUIRE(eventually([&] {
    return value(
               "SELECT status FROM v_runs WHERE id = (SELECT run FROM v_events WHERE kind = 'recovered')") ==
           "complete";
  }));
  run_knudsen(dir, {"abort"});
  CHECK(value("SELECT count(*) FROM v_fits") >= 1);
  check_helium_fits();
}

}  // namespace
}  // namespace knudsen::test

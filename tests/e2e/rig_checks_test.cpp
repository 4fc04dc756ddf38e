// A rig file that misdescribes the simulated rig.
#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

std::string warnings_of_refit(const TempDir& dir, const std::string& run) {
  return run_knudsen(dir, {"fit", run, "--json"}).json()["fits"][0]["warnings"].dump();
}

TEST_CASE_METHOD(CampaignBench, "a run does not start on what check knows cannot work", "[rig checks]") {
  const bool analog = GENERATE(false, true);
  start_sim({"--mixer", analog ? "analog" : "10v"});
  if (!analog) edit_rig("shunt = \"10 ohm\"", "shunt = \"100 ohm\"");
  const Outcome outcome = run_knudsen(dir, run_words());
  CHECK(outcome.exit_code == 3);
  CHECK_THAT(outcome.err, ContainsSubstring(analog ? "would ignore a set-point" : "check the shunt"));
  CHECK_FALSE(std::filesystem::exists(store));
}

TEST_CASE_METHOD(CampaignBench, "a wrong gauge is told of at once, and until it is amended", "[rig checks]") {
  start_sim();
  const std::string right = dir.write("right.toml", slurp(sim().rig()));
  edit_rig("\"0.1 Torr\"", "\"1 Torr\"");
  const Outcome outcome = run_knudsen(dir, run_words("[checks]\nbase_pressure = 0.1"));
  const nlohmann::json warnings = outcome.json()["fits"][0]["warnings"];
  CHECK(outcome.err.find("pressure scale:") < outcome.err.find("point 1 of 3:"));
  CHECK_THAT(warnings.at(0).get<std::string>(), ContainsSubstring("10 times too large"));
  CHECK_THAT(warnings_of_refit(dir, "1"), ContainsSubstring("pressure scale:"));
  CHECK_THAT(run_knudsen(dir, {"fit", "--repeat", "1"}).err, ContainsSubstring("pressure scale:"));

  REQUIRE(run_knudsen(dir, {"amend", "1", "--rig", right, "--reason", "a 0.1 Torr head"}).exit_code == 0);
  CHECK_THAT(warnings_of_refit(dir, "1"), !ContainsSubstring("pressure scale:"));
}

TEST_CASE_METHOD(CampaignBench, "swapped controllers are told of until the file is mended", "[rig checks]") {
  start_sim();
  const std::string right = slurp(sim().rig());
  edit_rig("unit = \"B\"", "unit = 'A'");
  edit_rig("unit = \"A\"", "unit = 'B'");
  const nlohmann::json result = run_knudsen(dir, run_words("", R"("He", "Ar")")).json();
  CHECK(result.value("pumping_speed", nlohmann::json()).empty());
  CHECK(result["fits"].size() == 2);
  for (const auto& fit : result["fits"])
    CHECK(fit["warnings"].at(0).get<std::string>().starts_with("swapped:"));
  CHECK_THAT(run_knudsen(dir, {"check", "--rig", sim().rig()}).out, ContainsSubstring("swapped"));
  CHECK_THAT(warnings_of_refit(dir, "2"), ContainsSubstring("swapped:"));
  REQUIRE(run_knudsen(dir, {"amend", "2", "--gas", "He", "--reason", "swapped"}).exit_code == 0);
  CHECK_THAT(warnings_of_refit(dir, "2"), !ContainsSubstring("swapped:"));

  dir.write(sim().rig(), right);
  CHECK_THAT(run_knudsen(dir, {"check", "--rig", sim().rig()}).out, !ContainsSubstring("suspect"));
}

TEST_CASE_METHOD(CampaignBench, "a campaign's pure runs test the pumping speeds", "[rig checks]") {
  start_sim({"--pumping-speed", "He=132L/s"});
  edit_rig("\"132 L/s\"", "\"120 L/s\"");
  const nlohmann::json result = run_knudsen(dir, run_words("", R"("He", "Ar")")).json();
  CHECK(result["pumping_speed"]["He"].get<double>() == within(0.132, 0.01));
  CHECK(result["pumping_speed"]["Ar"].get<double>() == within(0.120, 0.01));
  CHECK_THAT(result["warnings"].dump(), ContainsSubstring("contradict the rig file"));
}

TEST_CASE_METHOD(CampaignBench, "a gas that agrees with the rig file clears the gauge", "[rig checks]") {
  const bool argon_agrees = GENERATE(true, false);
  start_sim({"--pumping-speed", "He=240L/s,Ar=90L/s"});
  edit_rig("\"240 L/s\"", "\"120 L/s\"");
  if (!argon_agrees) edit_rig("\"90 L/s\"", "\"60 L/s\"");
  const Outcome outcome = run_knudsen(dir, run_words("", R"("He", "Ar")"));
  CHECK_THAT(outcome.json()["fits"][0]["warnings"].dump(), ContainsSubstring("pressure scale:"));
  const std::size_t conflict = outcome.err.find("warning: pumping speeds:");
  REQUIRE(conflict != std::string::npos);
  CHECK((outcome.err.find("pressure scale:", conflict) == std::string::npos) == argon_agrees);
}

TEST_CASE_METHOD(CampaignBench, "calibrate pumping measures each speed, and ends with the gas off",
                 "[rig checks]") {
  start_sim({"--pumping-speed", "He=150L/s,Ar=38L/s"});
  edit_rig("pumping_speed = \"150 L/s\"", "");
  edit_rig("pumping_speed = \"38 L/s\"", "");
  const std::vector<std::string> words{"calibrate", "pumping", "--rig", sim().rig(), "--json"};
  const nlohmann::json result = run_knudsen(dir, words).json();
  CHECK(result["pumping_speed"]["He"].get<double>() == within(0.150, 0.01));
  CHECK(result["pumping_speed"]["Ar"].get<double>() == within(0.038, 0.01));
  CHECK(result["u_pumping_speed"]["Ar"].get<double>() < 0.01 * 0.038);
  CHECK(result["warnings"].empty());
  CHECK(sim().gas_off());

  sim().operate("fault empty-cylinder,on=He");
  const Outcome empty = run_knudsen(dir, words);
  CHECK(empty.exit_code == 3);
  CHECK_THAT(empty.err, ContainsSubstring("cylinder is empty"));
  CHECK(sim().gas_off());
}

}  // namespace
}  // namespace knudsen::test

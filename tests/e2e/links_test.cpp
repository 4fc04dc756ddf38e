// Whole ramps and shut-offs over each kind of link, on the simulator.
#include <csignal>

#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

TEST_CASE_METHOD(CampaignBench, "A ramp runs with a TPG, and with meters that share a GPIB adapter",
                 "[links]") {
  start_sim(GENERATE(values<std::vector<std::string>>(
      {{"--readout", "pfeiffer-tpg", "--meter", "keithley-2700"},
       {"--adapter", "prologix", "--meter", "keysight-34401a"},
       {"--adapter", "prologix", "--readout", "pfeiffer-tpg", "--mixer", "ramp", "--tcp"}})));
  const auto result = run_knudsen(dir, run_words());
  INFO(result.err);
  REQUIRE(result.exit_code == 0);
  CHECK(value("SELECT count(*) FROM v_fits") == 1);
  check_helium_fits();
  CHECK(sim().gas_off());
}

TEST_CASE_METHOD(CampaignBench, "The guard shuts the gas off beside a GPIB adapter and a TPG, and frees them",
                 "[links]") {
  std::vector<std::string> flags{"--adapter", "prologix", "--meter", "scpi", "--readout", "pfeiffer-tpg"};
  if (GENERATE(false, true)) flags.insert(flags.end(), {"--tcp", "--mixer", "ramp"});
  start_sim(flags, "100");
  Process campaign(dir, endless_words());
  await_gas();
  campaign.signal(SIGSTOP);
  sim().operate("fault deaf,on=mixer");
  campaign.signal(SIGKILL);
  CHECK(eventually([&] { return sim().gas_off(); }));
  CHECK(eventually([&] { return run_knudsen(dir, {"check", "--rig", sim().rig()}).exit_code == 0; }));
}

}  // namespace
}  // namespace knudsen::test

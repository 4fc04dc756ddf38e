#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

const InstrumentSettings tpg_settings{.driver = "pfeiffer-tpg", .inputs = {{"", Dimension::pressure}}};

std::string tpg_gives(const std::string& mnemonic, const std::string& data, int times = 1) {
  std::string script;
  for (int i = 0; i < times; ++i)
    script.append("> ")
        .append(mnemonic)
        .append("\\r\\n\n< \\x06\\r\\n\n> \\x05\n< ")
        .append(data)
        .append("\\r\\n\n");
  return script;
}

std::string hello_tpg(const std::string& gauges = "CMR,noSEn") {
  return tpg_gives("PNR", "302-510-A", 2) + tpg_gives("TID", gauges, 2);
}

TEST_CASE("A TPG is read in two steps, in the unit that it is set to", "[pfeiffer]") {
  const auto [code, pascal] = GENERATE(
      table<std::string, double>({{"0", 100}, {"1", 133.3224}, {"2", 1}, {"3", 0.1333224}, {"4", 100}}));
  Transcript readout(tpg_settings, hello_tpg() + tpg_gives("UNI", code) + R"(
    > PR1\r\n
    < 0,+7.0000E-02\r\n\x06\r\n
    > \x05
    < 0,+1.2300E-02\r\n
    > PR1\r\n
    < \x06\r\n
    > \x05
    < 0,+1.2300E-02\r\n
  )" + tpg_gives("FSR", "5,5"));
  CHECK(value_of(readout->read().at(0)) == within(0.0123 * pascal, 1e-6));
  CHECK(readout->full_scale(tpg_settings.inputs[0]) == 1e5);
  CHECK(readout.logged("doubt").empty());
}

TEST_CASE("A TPG's number with a bad status is no reading, and nor are volts", "[pfeiffer]") {
  const std::string status = std::to_string(GENERATE(range(1, 9)));
  Transcript readout(tpg_settings, hello_tpg() + tpg_gives("UNI", "0") +
                                       tpg_gives("PR1", status + ",2.0000E-2", 2) + tpg_gives("UNI", "5"));
  const Reading reading = readout->read().at(0);
  CHECK_FALSE(reading.value);
  CHECK_THAT(reading.problem, ContainsSubstring("status " + status));
  CHECK_THAT(fault_of([&] { readout->read(); }).symptom, ContainsSubstring("volts"));
}

TEST_CASE("Only a gauge that depends on the gas is doubted", "[pfeiffer]") {
  const auto [gauges, doubted] = GENERATE(table<std::string, bool>({{"TPR,CMR", true},
                                                                    {"TPR/PCR", true},
                                                                    {"PKR,noSEn", true},
                                                                    {"PSG,CDG,CDG", true},
                                                                    {"CMR/APR,IKR", false},
                                                                    {"CDG,PSG,noSEn", false},
                                                                    {"noSEn,TPR", false}}));
  Transcript readout(tpg_settings, hello_tpg(gauges));
  readout->connect();
  CHECK((readout.logged("doubt").find("depends on the gas") != std::string::npos) == doubted);
}

TEST_CASE("A channel that a TPG lacks is refused, and its error word is not fetched", "[pfeiffer]") {
  const std::string refused = "> PR3\\r\\n\n< \\x15\\r\\n\n";
  Transcript readout({.driver = "pfeiffer-tpg", .inputs = {{"3", Dimension::pressure}}},
                     hello_tpg() + tpg_gives("UNI", "0") + refused + refused + refused);
  CHECK_THAT(fault_of([&] { readout->read(); }).likely_cause, ContainsSubstring("lacks that channel"));
}

}  // namespace
}  // namespace knudsen::test

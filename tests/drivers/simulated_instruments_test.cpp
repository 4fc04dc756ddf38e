// The drivers against the simulator, which shares no parser with them.
#include "sim/simulator.hpp"
#include "tests/drivers/stand_ins.hpp"
#include "tests/drivers/transcript.hpp"
#include "tests/support/program.hpp"

namespace knudsen::test {
namespace {

constexpr double simulated_speed = 5000;

std::unique_ptr<Instrument> attach(const sim::Simulator& rig, InstrumentSettings settings,
                                   int* events = nullptr) {
  settings.port = rig.port(settings.name);
  settings.options.emplace("timeout", "5 s");  // for a busy machine
  const auto count = [events](const WireEvent& event) {
    if (events != nullptr && event.kind == "noise") ++*events;
  };
  return make_instrument(settings, {.clock_rate = simulated_speed, .on_event = count});
}

InstrumentSettings simulated_alicats() {
  return {.name = "mixer", .driver = "alicat", .flow_units = {{"A", 100 * sccm}, {"B", 100 * sccm}}};
}

void let_settle(sim::Simulator& rig) {
  const double settled = rig.state().time + 600;
  REQUIRE(eventually([&] { return rig.state().time > settled; }));
}

TEST_CASE("Every generation of simulated Alicat passes the flow asked for, and is shut off", "[simulated]") {
  const auto firmware = GENERATE(sim::Firmware::v10, sim::Firmware::v5, sim::Firmware::gp);
  const bool tcp = GENERATE(false, true);
  sim::Simulator rig(
      {.speed = simulated_speed, .mixer = {.firmware = firmware, .totalizer = tcp}, .tcp = tcp});
  InstrumentSettings settings = simulated_alicats();
  if (firmware == sim::Firmware::gp) settings.options["timeout"] = "0.3 s";  // it is silent on purpose
  auto mixer = attach(rig, settings);
  FlowControl& flows = *mixer->flow_control();
  CHECK(flows.select_gas("B", species_named("Ar")));
  CHECK(flows.tare("B"));
  CHECK(flows.set_flow("B", 12.5 * sccm) == Approx(12.5 * sccm));
  let_settle(rig);
  CHECK(flows.read_flow("B").flow == within(12.5 * sccm, 0.02));
  CHECK(rig.state().flows.at("Ar") == within(12.5 * sccm, 0.02));
  CHECK(mixer->make_safe().empty());
  CHECK(rig.state().gas_off);
}

TEST_CASE("Both simulated readouts hold a pressure, and are shut off", "[simulated]") {
  const std::string driver = GENERATE("mks-pr4000b", "mks-946");
  sim::Simulator rig({.speed = simulated_speed,
                      .control = sim::Control::controller,
                      .readout = driver,
                      .tcp = GENERATE(false, true)});
  InstrumentSettings settings{
      .name = "readout", .driver = driver, .inputs = {{"1", Dimension::pressure}}, .pressure_loop = "1"};
  if (driver == "mks-946") settings.options["allow_unconfirmed"] = "true";
  const auto readout = attach(rig, settings);
  const auto mixer = attach(rig, simulated_alicats());
  mixer->flow_control()->set_flow("A", 50 * sccm);
  for (const double pressure : {0.3, 0.0125}) {
    const double taken = readout->pressure_control()->set_pressure(pressure);
    CHECK(taken == within(pressure, 0.02));
    let_settle(rig);
    CHECK(measure(*readout) == Approx(taken).margin(0.002));
  }
  CHECK(mixer->make_safe().empty());
  CHECK_FALSE(rig.state().gas_off);
  CHECK(readout->make_safe().empty());
  CHECK(rig.state().gas_off);
}

TEST_CASE("Garbage and late replies from the simulator never give a wrong number", "[simulated]") {
  const std::string driver =
      GENERATE("keysight-34970a", "keithley-2700", "keysight-34401a", "scpi", "julabo", "lauda");
  const bool is_bath = driver == "julabo" || driver == "lauda";
  sim::SimulatedRig simulated{.speed = simulated_speed, .tcp = GENERATE(false, true)};
  (is_bath ? simulated.bath : simulated.meter) = driver;
  sim::Simulator rig(simulated);
  const bool scans = driver == "keysight-34970a" || driver == "keithley-2700";
  const std::string meter = scans ? "meter" : "bath_temperature_meter";
  int events = 0;
  const auto instrument = attach(rig,
                                 {.name = is_bath ? "bath" : meter,
                                  .driver = driver,
                                  .options = {{"timeout", "30 ms"}},
                                  .inputs = {is_bath ? Input{"", Dimension::temperature}
                                                     : Input{scans ? "104" : "", Dimension::resistance}}},
                                 &events);
  rig.operate("fault garbage,share=10%");
  rig.operate("fault late,share=2%,size=0.05");
  int readings = 0;
  for (int i = 0; i < 2000 && (readings < 60 || events == 0); ++i) {
    try {
      const double value = measure(*instrument);
      CHECK(value == Approx(is_bath ? 293.15 : 107.7935).margin(0.05));
      ++readings;
    } catch (const InstrumentFault& fault) {
      INFO(fault.what());
      CHECK(fault.kind != InstrumentFault::Kind::replaced);
    }
  }
  CHECK(readings >= 60);
  CHECK(events > 0);
}

}  // namespace
}  // namespace knudsen::test

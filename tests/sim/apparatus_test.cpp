#include "sim/apparatus/apparatus.hpp"

#include "base/error.hpp"
#include "tests/support/catch.hpp"

namespace knudsen::sim {
namespace {

constexpr std::size_t helium_supply = 0;
constexpr std::size_t argon_supply = 1;

State state_at(Apparatus& apparatus, double time) {
  apparatus.advance_to(time);
  return apparatus.state();
}

TEST_CASE("100 sccm into a 120 L/s pump is 1.4 Pa", "[sim]") {
  Apparatus rig({.noise = 0});
  rig.demand_flow(argon_supply, 100 * sccm);
  CHECK(state_at(rig, 1000).pressure == within(100 * 1.689e-3 / 0.12, 3e-4));
  CHECK_FALSE(rig.state().gas_off);
}

TEST_CASE("an even flow is 24 % helium where helium is pumped 3.2 times faster", "[sim]") {
  Apparatus rig({.noise = 0, .pumping_speeds = {{"He", 0.16}, {"Ar", 0.05}}});
  rig.demand_flow(helium_supply, 10 * sccm);
  rig.demand_flow(argon_supply, 10 * sccm);
  const State state = state_at(rig, 1000);
  CHECK(state.partial_pressures.at("He") / state.pressure == Approx(0.24).margin(0.003));
}

TEST_CASE("the chamber pumps down exponentially, argon more slowly than helium", "[sim]") {
  Apparatus rig({.noise = 0});
  rig.demand_flow(helium_supply, 50 * sccm);
  rig.demand_flow(argon_supply, 50 * sccm);
  rig.advance_to(1000);
  rig.demand_flow(helium_supply, 0);
  rig.demand_flow(argon_supply, 0);
  const SpeciesValues early = state_at(rig, 1020).partial_pressures;
  const SpeciesValues late = state_at(rig, 1040).partial_pressures;
  CHECK(20 / std::log(early.at("He") / late.at("He")) == within(5.0, 0.01));
  CHECK(20 / std::log(early.at("Ar") / late.at("Ar")) == within(15.8, 0.01));
}

TEST_CASE("the state does not depend on how often it is asked for", "[sim]") {
  Apparatus often({.noise = 0});
  Apparatus once({.noise = 0});
  often.demand_flow(argon_supply, 80 * sccm);
  once.demand_flow(argon_supply, 80 * sccm);
  for (int tick = 1; tick <= 1000; ++tick) often.advance_to(0.05 * tick);
  once.advance_to(50);
  CHECK(once.state().pressure == within(often.state().pressure, 1e-3));
  CHECK(once.state().heater_power == within(often.state().heater_power, 1e-3));
}

TEST_CASE("in a vacuum the heater loses heat by radiation and along its leads", "[sim]") {
  Apparatus rig({.noise = 0, .leak = 0});
  // 0.06 · 5.670e-8 · 3.079e-4 · (340⁴ − 293.15⁴) + 1e-4 · 46.85
  CHECK(state_at(rig, 100).heater_power == within(6.262e-3 + 4.685e-3, 3e-4));
  const double volts = *rig.terminals(Signal::heater_voltage);
  const double amperes = *rig.terminals(Signal::heater_current) / 10;
  CHECK(volts / amperes == within(125.869 + 0.05, 1e-5));  // a Pt100 at 66.85 °C, and the leads
}

TEST_CASE("the gas carries the heat of the 1/q model", "[sim]") {
  Apparatus rig({.noise = 0, .alphas = {{"Ar", 0.85}}, .t_hot = 339.6, .t_cold = 293.1});
  const double vacuum = state_at(rig, 1).heater_power;
  rig.demand_flow(0, 0.12);  // 1 Pa
  const double q_fm = 0.85 / 8 * 46.5 / 293.1 * 394.14 * 4;
  const double q_c = 194.5;
  CHECK((state_at(rig, 2000).heater_power - vacuum) / 3.0791e-4 == within(1 / (1 / q_fm + 1 / q_c), 5e-4));
}

TEST_CASE("a polyatomic gas carries its internal energy too", "[sim]") {
  Apparatus rig({.noise = 0, .alphas = {{"N2", 0.8}}, .model = Model::free_molecular});
  const double vacuum = state_at(rig, 1).heater_power;
  rig.demand_flow(0, 0.12);
  const double q_fm = 0.8 / 8 * 46.85 / 293.15 * 470.7 * 6;  // γ = 7/5
  CHECK((state_at(rig, 2000).heater_power - vacuum) / 3.0791e-4 == within(q_fm, 3e-3));
}

TEST_CASE("the kinetic rig agrees with a direct solution between its compositions", "[sim]") {
  Apparatus rig({.noise = 0, .model = Model::kinetic});
  const double vacuum = state_at(rig, 1).heater_power;
  double start = 1;
  for (const double helium : {0.0, 0.04, 0.55, 0.96}) {
    CAPTURE(helium);
    rig.demand_flow(helium_supply, 1.2 * 0.12 * helium);
    rig.demand_flow(argon_supply, 1.2 * 0.12 * (1 - helium));
    const Conditions conditions{
        .gas = normalised_composition({{&species_named("He"), helium}, {&species_named("Ar"), 1 - helium}}),
        .t_hot = 340,
        .t_cold = 293.15};
    const double q = kinetic_flux(conditions, component_alphas(conditions.gas, SimulatedRig().alphas), 1.2);
    CHECK((state_at(rig, start += 500).heater_power - vacuum) / 3.0791e-4 == within(q, 1.5e-3));
  }
}

TEST_CASE("the manometer has a zero offset and reads high by transpiration", "[sim]") {
  Apparatus rig({.noise = 0, .t_cold = 296.15});
  const double zero = *rig.manometer();
  CHECK(zero == Approx(3e-3).margin(0.7e-3));
  rig.demand_flow(helium_supply, 0.97207 * 1.4 * 0.12);
  rig.advance_to(300);
  CHECK(*rig.manometer() - zero == within(1.4, 1e-4));
}

TEST_CASE("with the pump valved off, a leak fills the chamber at Q/V", "[sim]") {
  Apparatus rig({.noise = 0, .leak = 4e-6, .pump = false});
  const double before = state_at(rig, 100).pressure;
  CHECK(state_at(rig, 600).pressure - before == within(500 * 4e-6 / 2e-3, 1e-6));
}

TEST_CASE("with the bridge off, the heater follows the bath", "[sim]") {
  Apparatus rig({.noise = 0});
  rig.switch_bridge(false);
  rig.set_bath(318.15);
  CHECK(state_at(rig, 60).bath_temperature < 310);
  CHECK(state_at(rig, 3000).heater_temperature == Approx(318.15).margin(0.06));
  CHECK(rig.heater_ohms().value_or(0) == Approx(117.47 + 0.05).margin(0.03));
}

TEST_CASE("a pressure controller holds the reading, and cannot exceed the mixer's flow", "[sim]") {
  Apparatus rig({.noise = 0, .control = Control::controller});
  rig.demand_flow(helium_supply, 5 * sccm);
  rig.demand_flow(argon_supply, 45 * sccm);
  CHECK(state_at(rig, 100).pressure < 1e-5);
  rig.hold_reading(0.0155);
  const State low = state_at(rig, 1000);
  CHECK(*rig.manometer() == within(0.0155, 1e-3));
  CHECK(low.partial_pressures.at("He") / low.pressure == within(0.1, 1e-3));
  rig.hold_reading(5);
  CHECK(state_at(rig, 2000).pressure == within(50 * 1.689e-3 / 0.12, 3e-4));
}

TEST_CASE("noise has the stated deviation and memory", "[sim]") {
  Random random(7);
  CorrelatedNoise noise{.deviation = 2, .correlation_time = 4};
  double squares = 0;
  double products = 0;
  constexpr int count = 40000;
  for (int i = 0; i < count; ++i) {
    const double before = noise.value;
    noise.advance(4, random);
    squares += noise.value * noise.value;
    products += before * noise.value;
  }
  CHECK(std::sqrt(squares / count) == within(2, 0.02));
  CHECK(products / squares == Approx(0.3679).margin(0.02));
}

TEST_CASE("the seed decides the noise", "[sim]") {
  const auto reading = [](std::uint64_t seed) {
    Apparatus rig({.seed = seed});
    rig.advance_to(10);
    return *rig.manometer();
  };
  CHECK(reading(5) == reading(5));
  CHECK(reading(5) != reading(6));
}

TEST_CASE("faults of the gas system and the bath come and go on time", "[sim]") {
  Apparatus rig({.noise = 0, .leak = 0});
  rig.demand_flow(helium_supply, 10 * sccm);

  SECTION("a stuck valve keeps its flow") {
    rig.add_fault(parse_fault("stuck-valve,at=100,for=200,on=He"));
    rig.advance_to(150);
    rig.demand_flow(helium_supply, 0);
    CHECK(state_at(rig, 299).flows.at("He") == within(10 * sccm, 1e-9));
    CHECK(state_at(rig, 320).flows.at("He") < 1e-6 * sccm);
  }
  SECTION("an empty cylinder runs down") {
    rig.add_fault(parse_fault("empty-cylinder,at=100"));
    CHECK(state_at(rig, 120).flows.at("He") == within(10 * sccm, 1e-9));
    CHECK(state_at(rig, 500).flows.at("He") < 1e-3 * sccm);
  }
  SECTION("an air leak adds its pressure") {
    rig.add_fault(parse_fault("air-leak,at=100,for=1min,size=1.2e-3"));
    CHECK(state_at(rig, 99).air_pressure == 0);
    CHECK(state_at(rig, 130).air_pressure == within(0.01, 1e-6));
    CHECK(state_at(rig, 170).air_pressure < 1e-9);
  }
  SECTION("the bath drifts, 90 s behind") {
    rig.add_fault(parse_fault("bath-drift,at=1h,size=-4 K"));
    CHECK(state_at(rig, 3600).bath_temperature == Approx(293.15).margin(1e-9));
    CHECK(state_at(rig, 7290).bath_temperature == Approx(289.15).margin(1e-3));
  }
}

TEST_CASE("a fault that cannot be is refused with the choices", "[sim]") {
  CHECK_THROWS_WITH(parse_fault("gremlins"), ContainsSubstring("silence, garbage, late"));
  CHECK_THROWS_WITH(parse_fault("unplug,size=3"), ContainsSubstring("at=TIME, for=TIME, on=NAME"));
  for (const char* text : {"", ",", "late,", "late,at", "late,at=-1", "late,for=0", "late,share=2",
                           "late,size=-1", "late,at=3 Pa", "late,at=nan"}) {
    CAPTURE(text);
    CHECK_THROWS_AS(parse_fault(text), InputError);
  }
}

}  // namespace
}  // namespace knudsen::sim

#include <fmt/format.h>

#include "app/console/sim_console.hpp"
#include "app/options/model_options.hpp"
#include "app/output/output.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "physics/flux/heat_flux.hpp"
#include "sim/wiring.hpp"

namespace knudsen {
namespace {

/// "He=120 L/s,Ar=38 L/s"
SpeciesValues parse_sim_pumping_speeds(std::string_view text) {
  SpeciesValues speeds;
  for (const std::string_view entry : split(text, ',')) {
    const auto parts = split(entry, '=');
    if (parts.size() != 2) throw InputError("expected speeds by gas, such as He=120L/s,Ar=38L/s");
    speeds[std::string(species_named(trim(parts[0])).name)] =
        parse_quantity(parts[1], Dimension::pumping_speed);
  }
  return speeds;
}

sim::SimulatedMixer parse_sim_mixer(std::string_view text) {
  sim::SimulatedMixer mixer{.mks946 = text == "mks-946"};
  if (mixer.mks946) return mixer;
  for (const std::string_view word : split(text, ',')) {
    if (word == "10v" || word == "5v" || word == "gp") {
      mixer.firmware = word == "10v"  ? sim::Firmware::v10
                       : word == "5v" ? sim::Firmware::v5
                                      : sim::Firmware::gp;
    } else if (word == "totalizer") {
      mixer.totalizer = true;
    } else if (word == "streaming") {
      mixer.streaming = true;
    } else if (word == "analog") {
      mixer.analog_setpoint = true;
    } else if (word == "ramp") {
      mixer.ramp = true;
    } else if (word == "locked") {
      mixer.locked = true;
    } else {
      throw InputError(fmt::format(
          "unknown trait \"{}\"; choose from 10v, 5v, gp, totalizer, streaming, analog, ramp, locked; "
          "or mks-946 alone",
          printable(word)));
    }
  }
  return mixer;
}

/// "5%,120s"
sim::SlowLag parse_sim_slow_lag(std::string_view text) {
  const auto parts = split(text, ',');
  try {
    if (parts.size() != 2) throw InputError("expected a share and a time, such as 5%,120s");
    return {parse_quantity(parts[0], Dimension::ratio), parse_quantity(parts[1], Dimension::time)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("--slow-lag: {}", error.what()));
  }
}

void read_sim_physics(const Arguments& arguments, sim::SimulatedRig& rig) {
  rig.alphas = arguments.parsed("--alpha", parse_species_values).value_or(rig.alphas);
  rig.model = read_model(arguments);
  rig.geometry = changed_geometry({}, read_geometry_flags(arguments));
  rig.alpha_wall = read_alpha_wall(arguments);
  rig.conductivity = read_conductivity(arguments);
  rig.t_hot = arguments.positive("--t-hot", Dimension::temperature).value_or(rig.t_hot);
  rig.t_cold = arguments.positive("--t-cold", Dimension::temperature).value_or(rig.t_cold);
  rig.heater_lag = arguments.positive("--heater-lag", Dimension::time).value_or(rig.heater_lag);
  for (const std::string& lag : arguments.all("--slow-lag")) rig.slow_lags.push_back(parse_sim_slow_lag(lag));
  rig.dead_time = arguments.quantity("--dead-time", Dimension::time).value_or(0);
  rig.noise = arguments.quantity("--noise", Dimension::ratio).value_or(rig.noise);
  rig.pumping_speeds =
      arguments.parsed("--pumping-speed", parse_sim_pumping_speeds).value_or(SpeciesValues{});
  rig.leak = arguments.quantity("--leak", Dimension::flow).value_or(rig.leak);
  rig.pump = arguments.choice("--pump", {"on", "off"}) == "on";
  rig.bridge = arguments.choice("--bridge", {"on", "off"}) == "on";
}

void read_sim_instruments(const Arguments& arguments, sim::SimulatedRig& rig) {
  const std::string control = arguments.choice("--control", {"flow", "controller", "manual"});
  if (control == "manual") rig.control = sim::Control::manual;
  if (control == "controller") rig.control = sim::Control::controller;
  rig.mixer = arguments.parsed("--mixer", parse_sim_mixer).value_or(rig.mixer);
  rig.meter = arguments.text("--meter").value_or(rig.meter);
  rig.readout = arguments.text("--readout").value_or(control == "controller" ? "mks-946" : "");
  rig.bath = arguments.text("--bath").value_or("");
  rig.tcp = arguments.has("--tcp");
  rig.prologix = arguments.choice("--adapter", {"none", "prologix"}) == "prologix";
}

sim::SimulatedRig read_simulated_rig(const Arguments& arguments) {
  sim::SimulatedRig rig;
  rig.speed = arguments.positive("--speed", Dimension::ratio).value_or(rig.speed);
  rig.seed = static_cast<std::uint64_t>(arguments.integer("--seed").value_or(1));
  read_sim_physics(arguments, rig);
  read_sim_instruments(arguments, rig);
  for (const std::string& fault : arguments.all("--fault")) {
    try {
      rig.faults.push_back(sim::parse_fault(fault));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--fault: {}", error.what()));
    }
  }
  return rig;
}

/// A real rig's file holds calibrations that took days, so only the simulator's own is overwritten.
void set_aside_foreign_rig(const std::string& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored)) return;
  const std::string text = read_file(file);
  if (text.empty() || text.starts_with(sim::rig_file_heading)) return;
  std::string copy = file + ".bak";
  for (int number = 2; std::filesystem::exists(copy); ++number) copy = fmt::format("{}.bak{}", file, number);
  write_file(copy, text);
  print_warning(
      fmt::format("{} was not the simulator's; it is kept as {}", printable(file), printable(copy)));
}

int run_sim(const Arguments& arguments) {
  const sim::SimulatedRig rig = read_simulated_rig(arguments);
  const std::string file = arguments.text("--rig-out").value_or("");
  SimConsole console;
  sim::Simulator simulator(rig);
  set_aside_foreign_rig(file);
  write_file(file, simulator.rig_text());

  if (arguments.json()) {
    print_json({{"rig", file}, {"simulated", true}, {"speed", rig.speed}, {"seed", rig.seed}});
  }
  std::vector<std::string> truth;
  for (const auto& [gas, alpha] : rig.alphas) truth.push_back(fmt::format("{:g} for {}", alpha, gas));
  print_progress(fmt::format(
      "The SIMULATED rig is running at {:g} times real speed; its rig file is {}. Ctrl-C stops it.\n"
      "Its true α is {}. To recover that, fit its runs with --model {}.",
      rig.speed, printable(file), join(truth, ", "), model_label(rig.model)));
  console.serve(simulator, arguments.json() ? print_progress : print_line);
  return 0;
}

}  // namespace

Command sim_command() {
  return {
      .name = "sim",
      .group = Group::start,
      .summary = "Play a simulated rig on pseudo-terminals until stopped",
      .example =
          "knudsen sim --rig-out sim.toml --speed 500 --alpha He=0.3,Ar=0.85\n"
          "knudsen sim --rig-out sim.toml --control controller --fault air-leak,at=20min",
      .options = combine(
          {{{"--rig-out", "FILE", "where to write its rig file, once it is ready", true},
            {"--speed", "N", "simulated seconds per second (default 1)"},
            {"--seed", "N", "seed of the noise (default 1)"},
            {"--alpha", "A", "the true α of each gas, and so the gases (default He=0.3,Ar=0.85)"},
            {"--fault", "F",
             "KIND[,at=TIME][,for=TIME][,on=NAME][,size=X][,share=X], where KIND is silence, garbage, late, "
             "unplug, deaf, overload, stuck-valve, empty-cylinder, air-leak, bath-drift or surface-drift",
             false, true},
            {"--control", "HOW", "what sets the pressure: flow (default), controller or manual"},
            {"--mixer", "TRAITS",
             "the Alicats: 10v (default), 5v or gp; and totalizer, streaming, analog, ramp, locked. Or "
             "mks-946"},
            {"--meter", "DRIVER",
             "keysight-34970a (default), keysight-34401a, keithley-2000, keithley-2700 or scpi"},
            {"--readout", "MODEL",
             "read the manometer by mks-946, mks-937b, mks-pr4000b, pdr2000 or pfeiffer-tpg, not by the "
             "meter"},
            {"--bath", "DRIVER", "read the bath by julabo or lauda, not by the meter"},
            {"--adapter", "prologix", "put the meters on one GPIB adapter"},
            {"--tcp", "", "serve each instrument on a TCP port of 127.0.0.1"},
            {"--pumping-speed", "SPEEDS", "by gas, such as He=120L/s,Ar=38L/s (default 120 L/s each)"},
            {"--pump", "on|off", "the pump's valve; off for leak-check"},
            {"--leak", "Q", "the chamber's standing air leak (default 1e-7 Pa m³/s)"},
            {"--bridge", "on|off", "the heater's bridge; off for calibrate heater"},
            {"--t-hot", "T", "the heater's temperature (default 340 K)"},
            {"--t-cold", "T", "the bath's temperature (default 20 degC)"},
            {"--heater-lag", "TIME", "the time constant of the heater's power (default 15 s)"},
            {"--slow-lag", "SHARE,TIME", "a share of the power that follows slowly, such as 5%,120s", false,
             true},
            {"--dead-time", "TIME", "a delay before the power begins to follow (default 0)"},
            {"--noise", "X", "scales all random noise (default 1)"}},
           model_options()}),
      .run = run_sim};
}

}  // namespace knudsen

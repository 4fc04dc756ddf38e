#include <fmt/format.h>

#include "base/text.hpp"
#include "model/setup/geometry_change.hpp"
#include "physics/sensors.hpp"
#include "sim/wiring.hpp"

namespace knudsen::sim {
namespace {

std::string hardware_tables(const SimulatedRig& rig) {
  const GeometryChange sizes = geometry_statement(rig.geometry);
  std::string text = "\n[chamber]\n";
  const auto add_length = [&](std::string_view key, std::optional<double> length) {
    if (length) text += fmt::format("{} = \"{:.9g} mm\"\n", key, *length * 1e3);
  };
  add_length("radius", sizes.r_cold);
  text += fmt::format("volume = \"{:g} L\"\npumping_speed = \"{:g} L/s\"\n", chamber_volume * 1e3,
                      nominal_pumping_speed * 1e3);
  if (rig.alpha_wall != 1) text += fmt::format("alpha_wall = {}\n", rig.alpha_wall);
  if (sizes.like_walls) text += "alpha_wall = \"same\"\n";

  text += "\n[heater]\n";
  text += fmt::format("geometry = \"{}\"\n", shape_name(rig.geometry.shape));
  if (sizes.size) text += fmt::format("size = \"{}\"\n", size_text(*sizes.size));
  add_length("radius", sizes.r_hot);
  add_length("length", sizes.length);
  add_length("gap", sizes.gap);
  if (sizes.wire_conductivity) text += fmt::format("wire_conductivity = {}\n", *sizes.wire_conductivity);
  if (sizes.area) text += fmt::format("area = {}\n", *sizes.area);
  std::vector<std::string> points;
  for (const double celsius : {20.0, 45.0, std::max(70.0, std::ceil(rig.t_hot - zero_celsius + 1))}) {
    points.push_back(
        fmt::format(R"(["{:g} degC", "{:.4f} ohm"])", celsius, pt100_resistance(celsius + zero_celsius)));
  }
  return text + fmt::format("calibration = [{}]\nlead_resistance = \"{} ohm\"\n", join(points, ", "),
                            heater_lead_resistance);
}

std::string instrument_table(const SimulatedRig& rig, const SimulatedInstrument& instrument) {
  const InstrumentPlan& plan = instrument.plan();
  const std::string port = replace_all(replace_all(instrument.link().address(), "\\", "\\\\"), "\"", "\\\"");
  const auto heading = [&port](const InstrumentPlan& each) {
    return fmt::format("\n[instrument.{}]\ndriver = \"{}\"\nport = \"{}\"\n", each.name, each.driver, port);
  };
  std::string text;
  for (std::size_t i = 0; i < plan.on_bus.size(); ++i)
    text +=
        heading(plan.on_bus[i]) + fmt::format("adapter = \"prologix\"\ngpib = {}\n", first_gpib_address + i);
  if (!plan.on_bus.empty()) return text;
  text = heading(plan);
  if (!rig.tcp) text += fmt::format("baud = {}\n", plan.baud);
  if (plan.driver == "line")
    text += "query = \"p\"\nsend_terminator = \"\"\nfields = 2\nfield = 1\nunit = \"Torr\"\n";
  if (plan.name == "readout" && plan.driver == "mks-946" && rig.control == Control::controller)
    text += "allow_unconfirmed = true\n";
  return text;
}

std::string channel_table(const SimulatedRig& rig, const InstrumentPlan& plan, std::size_t index) {
  const Signal signal = plan.signals[index];
  const bool metered = plan.driver == rig.meter;
  std::string text = fmt::format("\n[channel.{}]\ninstrument = \"{}\"\n", channel_of(signal), plan.name);
  if (metered && meter_model(rig.meter).scanner) text += fmt::format("input = {}\n", 101 + index);
  if (plan.driver.starts_with("mks")) text += "input = 1\n";
  if (signal == Signal::pressure) {
    text += fmt::format("full_scale = \"{:g} Torr\"\nhead_temperature = \"{:g} degC\"\n",
                        manometer_full_scale / torr, manometer_head_temperature - zero_celsius);
  }
  if (signal == Signal::heater_current) text += fmt::format("shunt = \"{:g} ohm\"\n", shunt_resistance);
  if (signal == Signal::bath_temperature && metered) text += "sensor = \"pt100\"\n";
  return text;
}

std::string gas_tables(const SimulatedRig& rig) {
  std::string text;
  std::size_t supply = 0;
  double fastest = 0;
  for (const Species* gas : supplied_gases(rig)) {
    const double speed = pumping_speed_of(rig, *gas);
    fastest = std::max(fastest, speed);
    text += fmt::format(
        "\n[gas.{}]\ninstrument = \"mixer\"\nunit = \"{}\"\nfull_scale = \"{:g} sccm\"\npumping_speed = "
        "\"{:.9g} L/s\"\n",
        gas->name, rig.mixer.mks946 ? static_cast<char>('1' + supply) : alicat_unit_letter(supply),
        controller_full_scale / sccm, speed * 1e3);
    ++supply;
  }
  if (rig.control == Control::flow) return text;
  text += rig.control == Control::manual
              ? "\n[pressure_control]\nmode = \"manual\"\n"
              : "\n[pressure_control]\nmode = \"controller\"\ninstrument = \"readout\"\ninput = 1\n";
  // Enough for 1.4 Pa with the inlet valve wide open.
  return text + fmt::format("flow = \"{:g} sccm\"\n",
                            std::min(std::ceil(1.4 * fastest / sccm), controller_full_scale / sccm));
}

constexpr std::string_view typical_uncertainties = R"(
# Typical of a real rig, so that the budget has something to show. The simulated calibrations are exact.
[uncertainty]
pressure = "0.15 %"
transpiration = "15 %"
shunt = "0.01 %"
t_hot = "0.2 K"
t_cold = "0.05 K"
area = "1 %"
)";

}  // namespace

std::string rig_file_text(const SimulatedRig& rig, const std::vector<SimulatedInstrument>& instruments) {
  std::string text =
      fmt::format("{}\n[clock]\nrate = {}\n{}", rig_file_heading, rig.speed, hardware_tables(rig));
  for (const SimulatedInstrument& instrument : instruments) text += instrument_table(rig, instrument);
  const auto add_channels = [&](const InstrumentPlan& plan) {
    for (std::size_t index = 0; index < plan.signals.size(); ++index) text += channel_table(rig, plan, index);
  };
  for (const SimulatedInstrument& instrument : instruments) {
    add_channels(instrument.plan());
    for (const InstrumentPlan& meter : instrument.plan().on_bus) add_channels(meter);
  }
  return text + gas_tables(rig) + std::string(typical_uncertainties);
}

}  // namespace knudsen::sim

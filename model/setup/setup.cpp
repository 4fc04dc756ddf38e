#include "model/setup/setup.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "base/json.hpp"
#include "model/rig_file.hpp"

namespace knudsen {
namespace {

void take_head(Setup& setup) {
  const auto& head = setup.rig.head;
  setup.head_temperature = head ? std::optional(head->temperature) : std::nullopt;
  setup.tube_diameter = head.value_or(ManometerHead{}).tube_diameter;
}

/// The plate that `init`, the examples and the demo state was a sphere in release 1.0, and scripts give it
/// --r-hot. Any other plate refuses that.
void take_shipped_plate_for_sphere(Setup& setup) {
  const Geometry plate = setup.geometry;
  const bool published_area = std::abs(plate.r_hot / Geometry().r_hot - 1) < 1e-6;
  if (!plate.flat_edges() || size_text(plate.size) != "11.8x12x0.4mm") return;
  if (!published_area && setup.rig.channels.empty()) return;
  const auto area = published_area ? std::nullopt : geometry_statement(plate).area;
  setup.geometry = changed_geometry({}, {.r_hot = plate.r_hot, .r_cold = plate.r_cold, .area = area});
}

void change_geometry(Setup& setup, const GeometryChange& change) {
  if (change.r_hot && !change.shape && !change.size) take_shipped_plate_for_sphere(setup);
  setup.geometry = changed_geometry(setup.geometry, change);
  if (change.gives_a_size()) setup.reference_geometry = false;
}

/// A number takes the place of `same`, and `same` of a number.
void change_wall(Setup& setup, std::optional<double> alpha_wall, bool like_walls) {
  if (!alpha_wall && !like_walls) return;
  setup.geometry.like_walls = like_walls;
  setup.alpha_wall = like_walls ? 1 : alpha_wall.value_or(1);
}

void apply_rig_file(Setup& setup, const SetupChange& change, const std::string& text) {
  const TomlNode file = parse_toml(text, change.rig_name.empty() ? "--rig" : change.rig_name);
  const bool whole = names_instruments(file);
  const GeometryChange stated = rig_geometry_keys(file);
  if (whole && stated.complete()) setup.geometry = {};
  setup.geometry = rig_geometry(file, setup.geometry);
  if (stated.gives_a_size()) setup.reference_geometry = false;

  const auto calibration = setup.rig.calibration;
  if (whole || setup.rig.text.empty()) {
    setup.rig = read_rig(file, text, setup.geometry);
  } else {
    const TomlNode merged = overlaid_rig(parse_toml(setup.rig.text, setup.rig.file), file);
    setup.rig = read_rig(merged, toml_text(merged), setup.geometry);
  }
  // A new calibration is given in order to be used, even where T_H was once stated.
  if (setup.rig.calibration && setup.rig.calibration != calibration) setup.t_hot.reset();

  const TomlNode gauge = file.table("channel").table(channel::pressure);
  if (whole) take_head(setup);
  if (const auto& head = setup.rig.head) {
    if (gauge.find("head_temperature")) setup.head_temperature = head->temperature;
    if (gauge.find("tube_diameter")) setup.tube_diameter = head->tube_diameter;
  }
  setup.head_stated = setup.head_stated || whole || gauge.find("head_temperature") != nullptr;
  const auto alpha_wall = rig_alpha_wall(file);
  change_wall(setup, whole ? alpha_wall.value_or(1) : alpha_wall, stated.like_walls);
  const TomlNode uncertainty = file.table("uncertainty");
  std::erase_if(setup.uncertainties, [&](const auto& entry) {
    return uncertainty.find(entry.first == Source::pressure_span ? "pressure" : source_info(entry.first).key);
  });
}

void apply_change(Setup& setup, const SetupChange& change) {
  if (change.rig_text) apply_rig_file(setup, change, *change.rig_text);
  if (change.gas) {
    const Setup& recorded = setup.as_recorded();
    setup.gas_stated = recorded.gas_stated || *change.gas != recorded.gas;
    setup.gas = *change.gas;
  }
  setup.surface = change.surface.value_or(setup.surface);
  if (change.t_hot) setup.t_hot = change.t_hot;
  if (change.t_cold) setup.t_cold = change.t_cold;
  change_geometry(setup, change.geometry);
  change_wall(setup, change.alpha_wall, change.geometry.like_walls);
  if (change.head_temperature || change.transpiration_off) {
    setup.head_temperature = change.head_temperature;
    setup.head_stated = true;
  }
  setup.tube_diameter = change.tube_diameter.value_or(setup.tube_diameter);
  for (const auto& [source, stated] : change.uncertainties) setup.uncertainties[source] = stated;
}

/// What neither a Run's members nor its rig text can hold.
SetupChange beyond_run_and_rig(const Setup& setup) {
  SetupChange rest{.uncertainties = setup.uncertainties};
  if (setup.gas_stated) rest.gas = setup.gas;
  if (setup.alpha_wall != setup.rig.alpha_wall && !setup.geometry.like_walls)
    rest.alpha_wall = setup.alpha_wall;
  if (setup.head() != setup.rig.head) {
    rest.transpiration_off = !setup.head_temperature;
    rest.head_temperature = setup.head_temperature;
  }
  if (setup.tube_diameter != setup.rig.head.value_or(ManometerHead{}).tube_diameter) {
    rest.tube_diameter = setup.tube_diameter;
  }
  return rest;
}

}  // namespace

std::optional<ManometerHead> Setup::head() const {
  return head_temperature ? std::optional(ManometerHead{*head_temperature, tube_diameter}) : std::nullopt;
}

Setup recorded_setup(const Run& run) {
  Setup setup{.gas = run.gas,
              .gas_stated = run.given.gas.has_value(),
              .surface = run.surface,
              .t_hot = run.t_hot,
              .t_cold = run.t_cold,
              .geometry = run.geometry,
              .reference_geometry = run.reference_geometry};
  if (!run.rig.empty()) {
    const std::string name =
        run.id == 0 ? "rig_text" : fmt::format("the rig file stored with run {}", run.id);
    setup.rig = read_rig(parse_toml(run.rig, name), run.rig, run.geometry);
    change_wall(setup, setup.rig.alpha_wall, run.geometry.like_walls);
    take_head(setup);
    // Format 1 kept a rig's constant bath as if it had been stated.
    if (setup.t_cold == setup.rig.constant_bath()) setup.t_cold.reset();
  }
  if (!run.given.empty()) apply_change(setup, run.given);
  setup.head_stated = false;
  return setup;
}

Setup changed_setup(Setup setup, const SetupChange& change) {
  if (change.empty()) return setup;
  if (!setup.recorded) setup.recorded = std::make_shared<const Setup>(setup);
  apply_change(setup, change);
  return setup;
}

Setup make_setup(const Run& run, const SetupChange& flags) {
  Setup setup = recorded_setup(run);
  for (const Amendment& amendment : run.amendments) setup = changed_setup(std::move(setup), amendment.change);
  return changed_setup(std::move(setup), flags);
}

Run run_under(Run run, const Setup& setup) {
  if (!setup.recorded && run.amendments.empty()) return run;
  run.gas = setup.gas;
  run.surface = setup.surface;
  run.t_hot = setup.t_hot;
  run.t_cold = setup.t_cold;
  run.geometry = setup.geometry;
  run.reference_geometry = setup.reference_geometry;
  run.rig = setup.rig.text;
  run.given = beyond_run_and_rig(setup);
  if (setup.t_cold && setup.t_cold == setup.rig.constant_bath()) run.given.t_cold = setup.t_cold;
  run.amendments.clear();
  return run;
}

Run as_amended(Run run) {
  if (run.amendments.empty()) return run;
  const Setup setup = make_setup(run);
  return run_under(std::move(run), setup);
}

std::string encode_setup(const Setup& setup) {
  if (!setup.recorded) return {};
  Json object = change_json({.gas = setup.gas,
                             .surface = setup.surface,
                             .t_hot = setup.t_hot,
                             .t_cold = setup.t_cold,
                             .geometry = geometry_statement(setup.geometry),
                             .alpha_wall = setup.alpha_wall,
                             .head_temperature = setup.head_temperature,
                             .tube_diameter = setup.tube_diameter,
                             .uncertainties = setup.uncertainties});
  object["gas_stated"] = setup.gas_stated;
  object["reference_geometry"] = setup.reference_geometry;
  object["head_stated"] = setup.head_stated;
  if (setup.rig.text != setup.recorded->rig.text) object["rig"] = setup.rig.text;
  return json_text(object);
}

Setup decode_setup(const Run& run, std::string_view text) {
  if (text.empty()) return recorded_setup(run);
  const Json object = Json::parse(text);
  SetupChange stored = read_change(object);
  const auto rig = std::exchange(stored.rig_text, std::nullopt);
  Setup setup{.recorded = std::make_shared<const Setup>(recorded_setup(run))};
  apply_change(setup, stored);
  setup.gas_stated = object.at("gas_stated");
  setup.reference_geometry = object.at("reference_geometry");
  setup.head_stated = object.at("head_stated");
  setup.rig =
      rig ? read_rig(parse_toml(*rig, "a stored rig file"), *rig, setup.geometry) : setup.recorded->rig;
  return setup;
}

}  // namespace knudsen

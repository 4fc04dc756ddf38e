#include "model/setup/setup_change.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// Each plain number of a change: its key, its flag, and the unit in which people type it.
template <typename Change, typename Visit>
void visit_numbers(Change& change, Visit visit) {
  visit(change.t_hot, "t_hot", "--t-hot", 1, "K");
  visit(change.t_cold, "t_cold", "--t-cold", 1, "K");
  visit(change.geometry.r_hot, "r_hot", "--r-hot", 1e3, "mm");
  visit(change.geometry.r_cold, "r_cold", "--r-cold", 1e3, "mm");
  visit(change.geometry.length, "length", "--length", 1e3, "mm");
  visit(change.geometry.wire_conductivity, "wire_conductivity", "--wire-conductivity", 1, "");
  visit(change.geometry.gap, "gap", "--gap", 1e3, "mm");
  visit(change.geometry.area, "area", "--area", 1e6, "mm2");
  visit(change.alpha_wall, "alpha_wall", "--alpha-wall", 1, "");
  visit(change.head_temperature, "transpiration", "--transpiration", 1, "K");
  visit(change.tube_diameter, "tube_diameter", "--tube-diameter", 1e3, "mm");
}

std::string shell_word(const std::string& text) {
  constexpr std::string_view plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+=.,/-";
  if (!text.empty() && text.find_first_not_of(plain) == std::string::npos) return text;
  return "'" + replace_all(text, "'", R"('\'')") + "'";
}

}  // namespace

Json change_json(const SetupChange& change) {
  Json object = Json::object();
  if (change.gas) object["gas"] = format_composition(*change.gas, 17);
  if (change.surface) object["surface"] = *change.surface;
  if (change.geometry.shape) object["geometry"] = shape_name(*change.geometry.shape);
  if (change.geometry.size) object["size"] = *change.geometry.size;
  visit_numbers(change, [&](const std::optional<double>& value, const char* key, auto...) {
    if (value) object[key] = *value;
  });
  if (change.geometry.like_walls) object["alpha_wall"] = "same";
  if (change.transpiration_off) object["transpiration"] = "off";
  if (change.rig_text) object["rig"] = *change.rig_text;
  if (!change.rig_name.empty()) object["rig_name"] = change.rig_name;
  for (const auto& [source, stated] : change.uncertainties) {
    object["uncertainties"][std::string(source_info(source).key)] = {{"u", stated.u},
                                                                     {"share", stated.share}};
  }
  return object;
}

SetupChange read_change(const Json& object) {
  const auto text = [&](const char* key) {
    return object.contains(key) ? std::optional(object.at(key).get<std::string>()) : std::nullopt;
  };
  SetupChange change{.rig_text = text("rig"),
                     .rig_name = text("rig_name").value_or(""),
                     .surface = text("surface"),
                     .transpiration_off = object.value("transpiration", Json()) == "off"};
  if (const auto gas = text("gas")) change.gas = parse_composition(*gas);
  if (const auto shape = text("geometry")) change.geometry.shape = parse_shape(*shape);
  if (object.contains("size")) change.geometry.size = object.at("size").get<Edges>();
  change.geometry.like_walls = object.value("alpha_wall", Json()) == "same";
  visit_numbers(change, [&](std::optional<double>& value, const char* key, auto...) {
    const bool is_number = object.contains(key) && object.at(key) != "off" && object.at(key) != "same";
    if (is_number) value = object.at(key).get<double>();
  });
  const Json stated = object.value("uncertainties", Json::object());
  for (const SourceInfo& info : all_sources()) {
    const auto found = stated.find(std::string(info.key));
    if (found != stated.end()) change.uncertainties[info.source] = {found->at("u"), found->at("share")};
  }
  return change;
}

std::string change_flags(const SetupChange& change) {
  std::vector<std::string> words;
  if (change.rig_text)
    words.push_back("--rig " + (change.rig_name.empty() ? "FILE" : shell_word(change.rig_name)));
  if (change.gas) words.push_back("--gas " + format_composition(*change.gas, 12));
  if (change.surface) words.push_back("--surface " + shell_word(*change.surface));
  if (change.geometry.shape)
    words.push_back(fmt::format("--geometry {}", shape_name(*change.geometry.shape)));
  if (change.geometry.size) words.push_back("--size " + size_text(*change.geometry.size));
  visit_numbers(change, [&](const std::optional<double>& value, const char* /*key*/, const char* flag,
                            double per_si, const char* unit) {
    if (value) words.push_back(fmt::format("{} {:.12g}{}", flag, *value * per_si, unit));
  });
  if (change.geometry.like_walls) words.emplace_back("--alpha-wall same");
  if (change.transpiration_off) words.emplace_back("--transpiration off");
  for (const auto& [source, stated] : change.uncertainties) {
    const SourceInfo& info = source_info(source);
    const bool percent = stated.share || info.unit == "%";
    words.push_back(
        fmt::format("{} {:.12g}{}", info.flag, stated.u * (percent ? 100 : 1), percent ? "%" : ""));
  }
  return join(words, " ");
}

}  // namespace knudsen

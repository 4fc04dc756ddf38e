#include "app/output/pumping_output.hpp"

#include <fmt/format.h>

#include "app/output/output.hpp"

namespace knudsen {

void add_pumping_json(Json& object, const MeasuredSpeeds& speeds) {
  object["pumping_speed"] = Json::object();
  object["u_pumping_speed"] = Json::object();
  for (const auto& [name, speed] : speeds) {
    object["pumping_speed"][name] = speed.value;
    object["u_pumping_speed"][name] = speed.u;
  }
}

std::vector<std::string> pumping_sentences(const MeasuredSpeeds& speeds) {
  std::vector<std::string> sentences;
  for (const auto& [name, speed] : speeds) {
    sentences.push_back(
        fmt::format("{} is pumped at {} L/s.", name, plus_minus(speed.value * 1e3, speed.u * 1e3)));
  }
  return sentences;
}

}  // namespace knudsen

#include "daq/json.hpp"

#include "physics/text.hpp"

namespace knudsen {

Json composition_json(const Composition& gas) {
  Json fractions = Json::object();
  for (const auto& [species, fraction] : gas) fractions[std::string(species->name)] = fraction;
  return fractions;
}

std::string json_text(const Json& value, int indent) {
  // JSON may hold DEL as it is, but a terminal line may not.
  return replace_all(value.dump(indent, ' ', false, Json::error_handler_t::replace), "\x7f", "\\u007f");
}

}  // namespace knudsen

#pragma once

#include <nlohmann/json.hpp>

#include <optional>
#include <string>

namespace knudsen {

using Json = nlohmann::ordered_json;

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

/// Never throws on users' text: bytes that are not UTF-8 become U+FFFD.
std::string json_text(const Json& value, int indent = -1);

}  // namespace knudsen

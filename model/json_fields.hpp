// Plain structs to and from JSON objects, from one list of their members.
#pragma once

#include <type_traits>

#include "base/json.hpp"
#include "model/composition_json.hpp"

namespace knudsen {

struct FieldWriter {
  Json& object;

  template <typename T>
  void operator()(const char* key, const T& value) const {
    object[key] = value;
  }
  template <typename T>
  void operator()(const char* key, const std::optional<T>& value) const {
    object[key] = or_null(value);
  }
  void operator()(const char* key, const Composition& gas) const { object[key] = composition_json(gas); }
};

/// Throws Json::exception for a member that is missing or of another type.
struct FieldReader {
  const Json& object;

  template <typename T>
  void operator()(const char* key, T& value) const {
    object.at(key).get_to(value);
  }
  template <typename T>
  void operator()(const char* key, std::optional<T>& value) const {
    if (!object.at(key).is_null()) value = object.at(key).get<T>();
  }
  void operator()(const char* key, Composition& gas) const {
    for (const auto& entry : object.at(key).items()) {
      gas.push_back({&species_named(entry.key()), entry.value().get<double>()});
    }
  }
};

}  // namespace knudsen

#include "base/json.hpp"

#include "base/text.hpp"

namespace knudsen {

std::string json_text(const Json& value, int indent) {
  // JSON may hold DEL as it is, but a terminal line may not.
  return replace_all(value.dump(indent, ' ', false, Json::error_handler_t::replace), "\x7f", "\\u007f");
}

}  // namespace knudsen

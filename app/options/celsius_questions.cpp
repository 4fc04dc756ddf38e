#include "app/options/celsius_questions.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "base/units.hpp"

namespace knudsen {

std::vector<std::string> celsius_questions(const Arguments& arguments) {
  std::vector<std::string> questions;
  const auto ask = [&](std::string_view flag, std::string_view value) {
    if (!may_be_celsius(value)) return;
    questions.push_back(
        fmt::format("{0}: a bare {1} means {1} K; did you mean {1}degC? Write {1}K if kelvin is meant", flag,
                    trim(value)));
  };
  const std::string sweep = replace_all(arguments.text("--sweep").value_or(""), "=", ":");
  const auto swept = split(sweep, ':');  // NAME, FROM, TO and the rest
  for (const std::string name : {"temperature", "t-hot", "t-cold", "t-wall", "t-gas"}) {
    ask("--" + name, arguments.text("--" + name).value_or(""));
    if (swept.size() < 3 || !equal_ignoring_case(replace_all(trim(swept[0]), "_", "-"), name)) continue;
    ask("--sweep", swept[1]);
    ask("--sweep", swept[2]);
  }
  return questions;
}

}  // namespace knudsen

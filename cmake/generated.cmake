# Two generated sources of the app layer: the list of commands, and the files built into the binary.

# app/commands/GROUP/NAME.cpp defines NAME_command(), so a new command is one new file.
# Commands that differ in a word share a NAME_commands.cpp, whose NAME_commands() gives them all.
file(GLOB_RECURSE command_sources CONFIGURE_DEPENDS app/commands/*.cpp)
foreach(source IN LISTS command_sources)
  get_filename_component(name ${source} NAME_WE)
  if(name MATCHES "_commands$")
    string(APPEND declarations "std::vector<Command> ${name}();\n")
    string(APPEND calls "  for (const Command& command : ${name}()) all.push_back(command);\n")
  else()
    string(APPEND declarations "Command ${name}_command();\n")
    string(APPEND calls "  all.push_back(${name}_command());\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT generated/commands.cpp CONTENT [[
#include "app/cli/command.hpp"
namespace knudsen {
${declarations}
std::vector<Command> all_commands() {
  std::vector<Command> all;
${calls}  return all;
}
}
]])

# Built in, the examples and page assets are found wherever the program is copied.
file(GLOB_RECURSE assets CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} app/assets/* examples/*)
list(REMOVE_ITEM assets app/assets/embedded.hpp)
find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)
foreach(asset IN LISTS assets ITEMS dygraphs/dygraph.min.js dygraphs/dygraph.css)
  string(REGEX REPLACE "^dygraphs" ${DYGRAPHS_DIR} file ${asset})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND lookups "  if (path == \"${asset}\") return \"${bytes}\"sv;\n")
endforeach()
file(CONFIGURE OUTPUT generated/embedded.cpp CONTENT [[
#include "app/assets/embedded.hpp"
#include <stdexcept>
#include <string>
using namespace std::string_view_literals;
std::string_view knudsen::embedded_file(std::string_view path) {
${lookups}  throw std::logic_error("no built-in file " + std::string(path));
}
]])

set(generated ${PROJECT_BINARY_DIR}/generated/commands.cpp ${PROJECT_BINARY_DIR}/generated/embedded.cpp)
target_sources(app PRIVATE ${generated})
set_source_files_properties(${generated} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

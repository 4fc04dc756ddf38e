// A SCPI command line, as an instrument reads it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace knudsen::sim {

/// ":SENSe:VOLTage:DC:NPLCycles 10, (@101:103)" is {"volt:nplc", {"10"}, {101, 102, 103}}.
struct ScpiStatement {
  std::string header;  // in lower case and short form, without the optional SENS, SCAL and DC
  std::vector<std::string> parameters;
  std::vector<int> channels;  // a malformed list gives channel 0
};

/// After a semicolon, a header without a leading colon continues the path of the one before.
std::vector<ScpiStatement> parse_scpi_line(std::string_view line);

/// A header, or a function's name as in FUNC "VOLTage:DC", in the form above.
std::string short_scpi_header(std::string_view header);

}  // namespace knudsen::sim

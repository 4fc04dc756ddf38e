// The standard input of `knudsen sim`, where a person or a script works the simulated bench.
#pragma once

#include <string_view>

#include "sim/simulator.hpp"

namespace knudsen {

class SimConsole {
 public:
  /// From here on, a signal to stop waits for `serve`, so that the ports' names are always removed.
  SimConsole();

  /// Answers each line with one line, until SIGINT, SIGTERM or SIGHUP. The end of input does not stop it.
  void serve(sim::Simulator& simulator, void (*answer)(std::string_view)) const;
};

}  // namespace knudsen

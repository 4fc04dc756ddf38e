#include <iostream>

#include "base/version.hpp"
#include "guard/watch_and_rescue.hpp"

int main(int argc, char** argv) {
  knudsen::guard_if_started_as_guard(argc, argv);
  std::cout << "knudsen-guard " << knudsen::program_version()
            << "\nknudsen starts it, to shut off the gas if a run dies or hangs.\n";
  return argc > 1 ? 0 : 2;
}

#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace knudsen {

struct SubprocessOutcome {
  int exit_code = 0;   // −1 if a signal ended it
  std::string output;  // stdout and stderr together
};

/// Runs a program from the PATH in `folder`, without a shell. Nothing if it is not installed.
std::optional<SubprocessOutcome> run_subprocess(std::vector<std::string> words,
                                                const std::filesystem::path& folder);

}  // namespace knudsen

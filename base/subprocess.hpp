// Other programs, always without a shell.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/descriptor.hpp"

namespace knudsen {

struct SubprocessOutcome {
  int exit_code = 0;   // −1 if a signal ended it
  std::string output;  // stdout and stderr together
};

/// Runs a program from the PATH in `folder`. Nothing if it is not installed.
std::optional<SubprocessOutcome> run_subprocess(std::vector<std::string> words,
                                                const std::filesystem::path& folder);

/// Whether the name, or the PATH for a name without a slash, leads to a program.
bool is_program(const std::string& name);

/// A file in memory. Unlike a pipe, it takes any amount without waiting for its reader.
Descriptor input_file(std::string_view bytes);

inline constexpr int passed_descriptor = 3;

/// Starts a program that may outlive this one, in a session of its own, so that a signal to the process
/// group misses it. Of our files it gets `input` as stdin, `passed` as passed_descriptor, and `errors` as
/// stderr unless that is a pipe, whose reader would wait for it. Throws std::system_error.
pid_t start_detached(std::vector<std::string> words, int input, int passed = -1, int errors = STDERR_FILENO);

/// Nothing while the child runs; −1 if a signal ended it. It tells only once.
std::optional<int> exit_code_of(pid_t child);
/// Waits for the child to end.
int await_exit_code(pid_t child);
/// Kills the child if need be, and waits for it.
void end_subprocess(pid_t child);

}  // namespace knudsen

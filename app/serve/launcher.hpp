// What the page leaves to the commands, each in a process of its own: run, resume, safe and report. The
// server opens no port, and its end stops no run. Every path comes from the command line of `serve`.
#pragma once

#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/json.hpp"
#include "model/run.hpp"

namespace knudsen {

struct NoRigServed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Launcher {
  std::filesystem::path store;
  std::optional<std::string> rig;  // without one, all that would move it throws NoRigServed
  std::vector<std::string> plans;  // requests give their numbers, from 1
  std::optional<std::string> notify;
  std::string program = std::filesystem::read_symlink("/proc/self/exe");

  /// As `run --dry-run --json`, with the `digest` of the plan and the rig.
  [[nodiscard]] Json dry_run(std::size_t plan) const;
  /// Refuses if the files are no longer those of that dry run. It and resume return once the run is live or
  /// has ended, and throw the command's message if it could not start.
  void start(std::size_t plan, const std::string& digest) const;
  void resume(RunId run) const;
  /// `safe`, and the command's `message`.
  [[nodiscard]] Json make_safe() const;
  /// The report's HTML, on all runs if none is named.
  [[nodiscard]] std::string report(const std::vector<RunId>& runs) const;
};

}  // namespace knudsen

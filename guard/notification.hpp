// Telling someone who is not at the terminal, through the program of --notify.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string>

#include "model/run.hpp"

namespace knudsen {

struct Notification {
  enum class Kind { ended, stopped, failed, paused, needs_person, guard };

  Kind event;
  std::string reason;
  bool gas_unconfirmed = false;
  RunStatus status = RunStatus::running;
  RunId run = 0;  // 0 if it has no number yet
};

/// Starts the program with one line of JSON as its input, and does not wait. Throws std::system_error.
pid_t send_notification(const std::string& program, const std::filesystem::path& store,
                        const Notification& notification);

}  // namespace knudsen

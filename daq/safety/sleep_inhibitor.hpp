#pragma once

#include <sys/types.h>

#include "base/descriptor.hpp"

namespace knudsen {

/// Asks systemd to keep the machine awake while this lasts. Without systemd, or its consent, it does nothing.
class SleepInhibitor {
 public:
  SleepInhibitor();
  SleepInhibitor(const SleepInhibitor&) = delete;
  SleepInhibitor& operator=(const SleepInhibitor&) = delete;
  ~SleepInhibitor();

 private:
  Descriptor pipe_;
  pid_t child_ = 0;
};

}  // namespace knudsen

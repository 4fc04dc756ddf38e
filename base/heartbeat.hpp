// A thread's signs of life. Every wait that is sure to end beats as it waits, so a slow instrument is no
// hang. A wait for a lock, a disk or a terminal does not.
#pragma once

#include <functional>

namespace knudsen {

inline constexpr double beat_period = 0.25;  // s of wall time; the longest slice of such a wait

void beat();

/// Hears the beats of the thread that made it.
class BeatListener {
 public:
  explicit BeatListener(std::function<void()> hear);
  BeatListener(const BeatListener&) = delete;
  BeatListener& operator=(const BeatListener&) = delete;
  ~BeatListener();

 private:
  std::function<void()> hear_;
  const std::function<void()>* before_;
};

}  // namespace knudsen

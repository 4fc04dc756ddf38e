#include "base/heartbeat.hpp"

#include <utility>

namespace knudsen {
namespace {

thread_local const std::function<void()>* beat_listener = nullptr;

}  // namespace

void beat() {
  if (beat_listener != nullptr) (*beat_listener)();
}

BeatListener::BeatListener(std::function<void()> hear)
    : hear_(std::move(hear)), before_(std::exchange(beat_listener, &hear_)) {}

BeatListener::~BeatListener() { beat_listener = before_; }

}  // namespace knudsen

#include "daq/rig/instrument_thread.hpp"

#include <utility>

#include "base/heartbeat.hpp"

namespace knudsen {

InstrumentThread::InstrumentThread(std::unique_ptr<Instrument> instrument)
    : instrument_(std::move(instrument)), thread_([this] { serve(); }) {}

InstrumentThread::~InstrumentThread() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
  thread_.join();
}

void InstrumentThread::start(std::function<void(Instrument&)> job) {
  {
    const auto lock = await_idle();
    job_ = std::move(job);
    failure_ = nullptr;
  }
  changed_.notify_all();
}

bool InstrumentThread::busy() {
  const std::lock_guard lock(mutex_);
  return static_cast<bool>(job_);
}

std::unique_lock<std::mutex> InstrumentThread::await_idle() {
  while (true) {
    std::unique_lock lock(mutex_);
    if (changed_.wait_for(lock, std::chrono::duration<double>(beat_period), [&] { return !job_; }))
      return lock;
    lock.unlock();
    if (has_beaten_.exchange(false)) beat();
  }
}

Instrument& InstrumentThread::wait() {
  const auto lock = await_idle();
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return *instrument_;
}

void InstrumentThread::serve() {
  const BeatListener listener([this] { has_beaten_ = true; });
  std::unique_lock lock(mutex_);
  while (true) {
    changed_.wait(lock, [&] { return job_ || closing_; });
    if (!job_) return;
    lock.unlock();
    std::exception_ptr failure;
    try {
      job_(*instrument_);
    } catch (...) {
      failure = std::current_exception();
    }
    lock.lock();
    failure_ = failure;
    job_ = nullptr;
    lock.unlock();
    changed_.notify_all();
    lock.lock();
  }
}

}  // namespace knudsen

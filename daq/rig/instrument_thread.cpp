#include "daq/rig/instrument_thread.hpp"

#include <utility>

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
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return !job_; });
    job_ = std::move(job);
    failure_ = nullptr;
  }
  changed_.notify_all();
}

bool InstrumentThread::busy() {
  const std::lock_guard lock(mutex_);
  return static_cast<bool>(job_);
}

Instrument& InstrumentThread::wait() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !job_; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  return *instrument_;
}

void InstrumentThread::serve() {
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

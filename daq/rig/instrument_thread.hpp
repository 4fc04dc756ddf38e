// One instrument with a thread of its own, so that a slow port holds up no other.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "drivers/instrument.hpp"

namespace knudsen {

class InstrumentThread {
 public:
  explicit InstrumentThread(std::unique_ptr<Instrument> instrument);
  InstrumentThread(const InstrumentThread&) = delete;
  InstrumentThread& operator=(const InstrumentThread&) = delete;
  /// Waits for the job under way.
  ~InstrumentThread();

  /// Hands the job to the instrument's thread, once that is free.
  void start(std::function<void(Instrument&)> job);
  [[nodiscard]] bool busy();
  /// Waits until the thread is free, and throws what its job threw. The caller may use the instrument
  /// until the next start().
  Instrument& wait();

 private:
  void serve();
  /// The caller beats for as long as the job does.
  std::unique_lock<std::mutex> await_idle();

  std::unique_ptr<Instrument> instrument_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::function<void(Instrument&)> job_;  // set while one is waiting or under way
  std::exception_ptr failure_;
  bool closing_ = false;
  std::atomic<bool> has_beaten_ = false;
  std::thread thread_;
};

}  // namespace knudsen

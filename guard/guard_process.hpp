// No code runs after kill -9, and none in a program that hangs, so another has to shut off the gas.
#pragma once

#include <map>
#include <mutex>

#include "base/clock.hpp"
#include "guard/guard_protocol.hpp"

namespace knudsen {

/// A running knudsen-guard, which holds a copy of each open port. From the first beat on, it also takes
/// silence for death.
class GuardProcess {
 public:
  /// Returns once the guard answers. Throws std::runtime_error if it does not.
  explicit GuardProcess(const GuardOrders& orders);
  GuardProcess(const GuardProcess&) = delete;
  GuardProcess& operator=(const GuardProcess&) = delete;
  /// Dismisses it.
  ~GuardProcess();

  /// Gives it a copy of the instrument's port, or with -1 has it drop that. Any thread may call.
  void share_port(std::size_t instrument, int descriptor);

  /// Sends a heartbeat if one is due. A guard that has died or no longer answers is replaced, and then
  /// this tells what became of it. Throws std::runtime_error if no new one starts.
  std::optional<std::string> beat(std::int64_t run);

 private:
  void start();
  void dismiss();
  void send(GuardMessage::Kind kind, std::int64_t number, int descriptor = -1);
  /// Takes in receipts until all have come. False if they do not, in `patience` seconds of being awake.
  bool await_receipts(double patience);

  std::string orders_;
  std::mutex mutex_;
  std::map<std::size_t, int> ports_;
  pid_t pid_ = 0;
  Descriptor socket_;
  bool gone_ = false;
  std::int64_t sent_ = 0;
  std::int64_t received_ = 0;
  int unanswered_beats_ = 0;
  std::optional<Clock> since_beat_;
};

}  // namespace knudsen

#include "guard/guard_process.hpp"

#include <sys/socket.h>

#include <array>
#include <filesystem>
#include <system_error>

#include "base/heartbeat.hpp"
#include "base/subprocess.hpp"
#include "guard/watch_and_rescue.hpp"

namespace knudsen {
namespace {

constexpr double guard_start_patience = 20;  // s
constexpr double port_receipt_patience = 1;

/// knudsen-guard beside this program, or else this program itself.
std::string guard_program() {
  const std::string self = "/proc/self/exe";
  const std::string beside = std::filesystem::read_symlink(self).replace_filename("knudsen-guard");
  return is_program(beside) ? beside : self;
}

}  // namespace

GuardProcess::GuardProcess(const GuardOrders& orders) : orders_(encode_orders(orders)) { start(); }

GuardProcess::~GuardProcess() { dismiss(); }

void GuardProcess::start() {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot start knudsen-guard");
  socket_ = Descriptor(ends[0]);
  {
    const Descriptor its_end(ends[1]);
    pid_ =
        start_detached({guard_program(), std::string(guard_flag)}, input_file(orders_).get(), its_end.get());
  }
  gone_ = false;
  unanswered_beats_ = 0;
  send(GuardMessage::Kind::greeting, 0);
  for (const auto& [instrument, descriptor] : ports_)
    send(GuardMessage::Kind::port, static_cast<std::int64_t>(instrument), descriptor);
  if (await_receipts(guard_start_patience)) return;
  dismiss();
  throw std::runtime_error(guard_program() + " does not start as the guard; install it again");
}

void GuardProcess::dismiss() {
  if (pid_ > 0) end_subprocess(std::exchange(pid_, 0));
  gone_ = true;
}

void GuardProcess::send(GuardMessage::Kind kind, std::int64_t number, int descriptor) {
  send_guard_message(socket_.get(), {kind, number, ++sent_}, descriptor);
}

bool GuardProcess::await_receipts(double patience) {
  for (double waited = 0; received_ < sent_ && !gone_;) {
    const GuardDelivery delivery = receive_guard_message(socket_.get(), waited < patience ? beat_period : 0);
    gone_ = delivery.closed;
    if (delivery.message) {
      received_ = delivery.message->serial;
      unanswered_beats_ = 0;
    } else if (waited >= patience) {
      break;
    } else {
      waited += beat_period;
    }
  }
  return received_ == sent_;
}

void GuardProcess::share_port(std::size_t instrument, int descriptor) {
  const std::lock_guard lock(mutex_);
  ports_[instrument] = descriptor;
  send(GuardMessage::Kind::port, static_cast<std::int64_t>(instrument), descriptor);
  // A port cannot be opened again while the guard still has the old copy.
  await_receipts(port_receipt_patience);
}

std::optional<std::string> GuardProcess::beat(std::int64_t run) {
  constexpr double least_interval = beat_period / 2;
  if (since_beat_ && since_beat_->now() < least_interval) return std::nullopt;
  const std::lock_guard lock(mutex_);
  since_beat_.emplace();
  send(GuardMessage::Kind::beat, run);
  await_receipts(0);
  // Beats are counted, not seconds: while the machine slept, the guard could not answer.
  if (!gone_ && ++unanswered_beats_ * least_interval < hang_limit) return std::nullopt;
  const std::string fate = gone_ ? "died" : "stopped answering";
  dismiss();
  start();
  send(GuardMessage::Kind::beat, run);
  return "knudsen-guard " + fate + ", and was started again";
}

}  // namespace knudsen

#include "daq/recording/observer_link.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/subprocess.hpp"
#include "daq/safety/stop_signals.hpp"

namespace knudsen {
namespace {

constexpr std::chrono::milliseconds observer_period{100};

}  // namespace

ObserverLink::ObserverLink(const CampaignObserver& observer, std::filesystem::path store)
    : observer_(observer),
      store_(std::move(store)),
      terminal_(observer_period, [this] { write_terminal(); }),
      keyboard_(observer_period, [this] { read_keyboard(); }),
      notifier_(observer_period, [this] { run_notify_program(); }) {
  const std::string& program = observer.notify_program;
  if (program.empty() || is_program(program)) return;
  tell({Notice::Kind::warning, fmt::format("nobody will be notified, for \"{}\" is not a program; name one "
                                           "that can be run, without arguments",
                                           program)});
}

void ObserverLink::show(const LiveStatus& status) {
  const std::lock_guard lock(mutex_);
  status_ = status;
}

void ObserverLink::tell(Notice notice) {
  constexpr std::size_t most_unread = 10000;
  const std::lock_guard lock(mutex_);
  if (notices_.size() < most_unread || notice.kind == Notice::Kind::unsafe)
    notices_.push_back(std::move(notice));
}

void ObserverLink::notify(Notification notification) {
  const std::lock_guard lock(mutex_);
  if (notification.run == 0 && status_) notification.run = status_->run;
  if (!observer_.notify_program.empty()) notifications_.push_back(std::move(notification));
}

std::vector<Request> ObserverLink::take_typed() {
  const std::lock_guard lock(mutex_);
  return std::exchange(typed_, {});
}

void ObserverLink::write_terminal() {
  note_output_thread();
  std::unique_lock lock(mutex_);
  const std::vector<Notice> notices = std::exchange(notices_, {});
  const auto status = status_;
  lock.unlock();

  if (observer_.notice) {
    for (const Notice& notice : notices) observer_.notice(notice);
  }
  if (observer_.progress && status) observer_.progress(*status);
}

void ObserverLink::read_keyboard() {
  std::unique_lock lock(mutex_);
  const auto status = status_;
  lock.unlock();

  const auto request = observer_.keyboard && status ? observer_.keyboard(*status) : std::nullopt;
  lock.lock();
  if (request) typed_.push_back(*request);
}

void ObserverLink::run_notify_program() {
  std::unique_lock lock(mutex_);
  const auto notifications = std::exchange(notifications_, {});
  lock.unlock();

  const auto warn = [&](const std::string& why) {
    tell({Notice::Kind::warning, "a notification was lost: " + why});
  };
  for (const Notification& notification : notifications) {
    try {
      notifying_.push_back(send_notification(observer_.notify_program, store_, notification));
    } catch (const std::system_error& error) {
      warn(error.what());
    }
  }
  std::erase_if(notifying_, [&](pid_t child) {
    const auto code = exit_code_of(child);
    if (code.value_or(0) != 0) warn(observer_.notify_program + " failed");
    return code.has_value();
  });
}

}  // namespace knudsen

// glibc's allocator survives a fork among busy threads; AddressSanitizer's does not, and the child would hang
// on a lock that nobody is left to release. So under it, a fork first waits for the other threads to sleep.
#ifdef __SANITIZE_ADDRESS__

#include <pthread.h>
#include <unistd.h>

#include "tests/support/program.hpp"

namespace knudsen {
namespace {

bool other_threads_sleep() {
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    if (task.path().filename() == std::to_string(gettid())) continue;
    if (test::slurp(task.path() / "stat").find(") R ") != std::string::npos) return false;
  }
  return true;
}

const int quiet_fork_registered =
    pthread_atfork([] { test::eventually(other_threads_sleep, 5); }, nullptr, nullptr);

}  // namespace
}  // namespace knudsen

#endif

#include <fcntl.h>
#include <malloc.h>
#include <unistd.h>

#include <csignal>

#include "app/cli/command.hpp"
#include "guard/watch_and_rescue.hpp"

int main(int argc, char** argv) {
  knudsen::guard_if_started_as_guard(argc, argv);
  // Were stdout closed at the start, the next port or store to be opened would receive the output.
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) return 1;
  }
  // A limit on file size then shows as a full disk, which is handled, and not as sudden death.
  std::signal(SIGXFSZ, SIG_IGN);
#ifdef __GLIBC__
  // Growing and trimming the heap a few pages at a time took a tenth of `fit --all`. Untouched pages cost
  // nothing.
  mallopt(M_TOP_PAD, 16 << 20);
#endif
  return knudsen::run_command_line({argv + 1, argv + argc});
}

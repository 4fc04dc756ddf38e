#include "base/subprocess.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "base/text.hpp"

namespace knudsen {
namespace {

struct Spawner {
  Spawner() {
    posix_spawn_file_actions_init(&files);
    posix_spawnattr_init(&attributes);
  }
  Spawner(const Spawner&) = delete;
  Spawner& operator=(const Spawner&) = delete;
  ~Spawner() {
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
  }

  pid_t start(std::vector<std::string> words) const {
    std::vector<char*> argv;
    argv.reserve(words.size() + 1);
    for (auto& word : words) argv.push_back(word.data());
    argv.push_back(nullptr);
    pid_t child = 0;
    if (const int failure = posix_spawnp(&child, argv[0], &files, &attributes, argv.data(), environ))
      throw std::system_error(failure, std::generic_category(), "cannot start " + words.front());
    return child;
  }

  posix_spawn_file_actions_t files{};
  posix_spawnattr_t attributes{};
};

int exit_code_in(int status) { return WIFEXITED(status) ? WEXITSTATUS(status) : -1; }

}  // namespace

std::optional<SubprocessOutcome> run_subprocess(std::vector<std::string> words,
                                                const std::filesystem::path& folder) {
  if (!is_program(words.front())) return std::nullopt;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  const Descriptor output(ends[0]);
  pid_t child = 0;
  {
    const Descriptor its_output(ends[1]);
    Spawner spawner;
    posix_spawn_file_actions_addopen(&spawner.files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&spawner.files, its_output.get(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&spawner.files, its_output.get(), STDERR_FILENO);
    posix_spawn_file_actions_addchdir_np(&spawner.files, folder.c_str());
    child = spawner.start(std::move(words));
  }

  SubprocessOutcome outcome;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(output.get(), block.data(), block.size()))) > 0;) {
    outcome.output.append(block.data(), static_cast<std::size_t>(count));
  }
  outcome.exit_code = await_exit_code(child);
  return outcome;
}

bool is_program(const std::string& name) {
  const auto runs = [&](std::string_view folder) {
    const auto file = std::filesystem::path(folder) / name;
    std::error_code unreadable;
    return access(file.c_str(), X_OK) == 0 && std::filesystem::is_regular_file(file, unreadable);
  };
  if (name.find('/') != std::string::npos) return runs("");
  const char* const path = std::getenv("PATH");
  const auto folders = split(path != nullptr ? path : "/bin:/usr/bin", ':');
  return std::any_of(folders.begin(), folders.end(), runs);
}

Descriptor input_file(std::string_view bytes) {
  Descriptor file(memfd_create("input", MFD_CLOEXEC));
  if (file.get() < 0 || pwrite(file.get(), bytes.data(), bytes.size(), 0) != std::ssize(bytes))
    throw std::system_error(errno, std::generic_category(), "cannot make a file in memory");
  return file;
}

pid_t start_detached(std::vector<std::string> words, int input, int passed, int errors) {
  Spawner spawner;
  posix_spawn_file_actions_adddup2(&spawner.files, input, STDIN_FILENO);
  posix_spawn_file_actions_addopen(&spawner.files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  struct stat kind {};
  const bool lasting = fstat(errors, &kind) == 0 && (S_ISREG(kind.st_mode) || S_ISCHR(kind.st_mode));
  posix_spawn_file_actions_adddup2(&spawner.files, lasting ? errors : STDOUT_FILENO, STDERR_FILENO);
  if (passed >= 0) posix_spawn_file_actions_adddup2(&spawner.files, passed, passed_descriptor);
  posix_spawn_file_actions_addclosefrom_np(&spawner.files, passed_descriptor + (passed >= 0 ? 1 : 0));

  sigset_t all;
  sigfillset(&all);
  posix_spawnattr_setsigdefault(&spawner.attributes, &all);  // what we ignore, it would ignore too
  posix_spawnattr_setflags(&spawner.attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF);
  return spawner.start(std::move(words));
}

std::optional<int> exit_code_of(pid_t child) {
  int status = 0;
  if (waitpid(child, &status, WNOHANG) == 0) return std::nullopt;
  return exit_code_in(status);
}

int await_exit_code(pid_t child) {
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  return exit_code_in(status);
}

void end_subprocess(pid_t child) {
  if (exit_code_of(child)) return;
  kill(child, SIGKILL);
  await_exit_code(child);
}

}  // namespace knudsen

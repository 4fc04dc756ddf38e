#include "base/subprocess.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace knudsen {

std::optional<SubprocessOutcome> run_subprocess(std::vector<std::string> words,
                                                const std::filesystem::path& folder) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (auto& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  std::array<int, 2> output{};
  if (pipe2(output.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output[1], STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output[1], STDERR_FILENO);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());
  pid_t child = 0;
  const int failure = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  close(output[1]);

  SubprocessOutcome outcome;
  std::array<char, 4096> block{};
  for (ssize_t count = 0; (count = TEMP_FAILURE_RETRY(read(output[0], block.data(), block.size()))) > 0;) {
    outcome.output.append(block.data(), static_cast<std::size_t>(count));
  }
  close(output[0]);
  if (failure == ENOENT) return std::nullopt;
  if (failure != 0)
    throw std::system_error(failure, std::generic_category(), "cannot start " + words.front());
  int status = 0;
  TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
  outcome.exit_code = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return outcome;
}

}  // namespace knudsen

#include "tests/support/program.hpp"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <thread>

namespace knudsen::test {

nlohmann::json Outcome::json() const {
  if (exit_code != 0) throw std::runtime_error("exit code " + std::to_string(exit_code) + ": " + err);
  return nlohmann::json::parse(out);
}

Process::Process(const TempDir& dir, const std::vector<std::string>& arguments,
                 const std::function<void()>& prepare) {
  std::vector<std::string> words{program_path()};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (auto& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  const std::string out_file = logs_ / "out";
  const std::string err_file = logs_ / "err";

  unsetenv("KNUDSEN_DB");
  unsetenv("KNUDSEN_NOTIFY");
  std::signal(SIGPIPE, SIG_IGN);
  std::array<int, 2> input{};
  if (pipe2(input.data(), O_CLOEXEC) != 0) throw std::runtime_error("no pipe");
  pid_ = fork();
  if (pid_ < 0) throw std::runtime_error("no process");
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // A test runner started in the background ignores some of these, and so would the program.
    for (const int number : {SIGPIPE, SIGINT, SIGHUP}) std::signal(number, SIG_DFL);
    dup2(input[0], STDIN_FILENO);
    dup2(open(out_file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600), STDOUT_FILENO);
    dup2(open(err_file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600), STDERR_FILENO);
    if (prepare) prepare();
    if (chdir(dir.path().c_str()) == 0) execv(argv[0], argv.data());
    _exit(127);
  }
  close(input[0]);
  input_ = input[1];
}

Process::~Process() {
  close_input();
  if (!running()) return;
  signal(SIGKILL);
  waitpid(pid_, nullptr, 0);
}

void Process::type(std::string_view text) const {
  [[maybe_unused]] const auto ignored_if_it_has_exited = write(input_, text.data(), text.size());
}

void Process::close_input() {
  if (input_ >= 0) close(input_);
  input_ = -1;
}

void Process::signal(int number) const {
  if (!exit_code_) kill(pid_, number);
}

bool Process::running() {
  int status = 0;
  if (!exit_code_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !exit_code_;
}

std::string Process::out() const { return slurp(logs_ / "out"); }
std::string Process::err() const { return slurp(logs_ / "err"); }

Outcome Process::wait(double seconds) {
  if (!eventually([&] { return !running(); }, seconds)) throw std::runtime_error("still running: " + err());
  return {*exit_code_, out(), err()};
}

Outcome run_knudsen(const TempDir& dir, const std::vector<std::string>& arguments, std::string_view input) {
  Process process(dir, arguments);
  process.type(input);
  process.close_input();
  return process.wait();
}

bool eventually(const std::function<bool()>& condition, double seconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

nlohmann::json sql(const std::string& store, const std::string& query) {
  sqlite3* handle = nullptr;
  sqlite3_open(store.c_str(), &handle);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> db(handle, sqlite3_close);
  sqlite3_busy_timeout(handle, 30000);
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(handle, query.c_str(), -1, &statement, nullptr);
  if (statement == nullptr) throw std::runtime_error(sqlite3_errmsg(handle));
  auto rows = nlohmann::json::array();
  while (sqlite3_step(statement) == SQLITE_ROW) {
    auto& row = rows.emplace_back();
    for (int i = 0; i < sqlite3_column_count(statement); ++i) {
      auto& cell = row[sqlite3_column_name(statement, i)];
      const int type = sqlite3_column_type(statement, i);
      if (type == SQLITE_INTEGER) cell = sqlite3_column_int64(statement, i);
      if (type == SQLITE_FLOAT) cell = sqlite3_column_double(statement, i);
      if (type == SQLITE_TEXT) cell = reinterpret_cast<const char*>(sqlite3_column_text(statement, i));
    }
  }
  if (sqlite3_finalize(statement) != SQLITE_OK) throw std::runtime_error(sqlite3_errmsg(handle));
  return rows;
}

}  // namespace knudsen::test

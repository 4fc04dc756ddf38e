// Runs the built program as a user would.
#pragma once

#include <nlohmann/json.hpp>
#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "tests/support/paths.hpp"

namespace knudsen::test {

struct Outcome {
  int exit_code = 0;  // 128 + the signal, if one ended it
  std::string out;
  std::string err;

  /// Throws, showing stderr, unless it exited with 0 and printed one JSON object.
  [[nodiscard]] nlohmann::json json() const;
};

/// knudsen, started in `dir` (so its store is dir/knudsen.db). Killed when this goes.
class Process {
 public:
  /// `prepare` is called in the new process, just before it becomes knudsen.
  Process(const TempDir& dir, const std::vector<std::string>& arguments,
          const std::function<void()>& prepare = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void type(std::string_view text) const;
  void close_input();
  void signal(int number) const;
  [[nodiscard]] pid_t pid() const { return pid_; }
  [[nodiscard]] bool running();
  [[nodiscard]] std::string out() const;
  [[nodiscard]] std::string err() const;
  /// Throws if it outlasts the limit.
  Outcome wait(double seconds = 300);

 private:
  TempDir logs_;
  pid_t pid_ = 0;
  int input_ = -1;
  std::optional<int> exit_code_;
};

Outcome run_knudsen(const TempDir& dir, const std::vector<std::string>& arguments,
                    std::string_view input = {});

/// Polls; false if the condition did not come true in time.
bool eventually(const std::function<bool()>& condition, double seconds = 60);

/// The rows of a query on a store, as an array of objects, through plain SQLite.
nlohmann::json sql(const std::string& store, const std::string& query);

}  // namespace knudsen::test

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace knudsen::test {

/// A file of the source tree, such as "examples/he050.csv".
std::string source_path(std::string_view relative);
std::string program_path();

std::string slurp(const std::filesystem::path& file);

/// A fresh folder, removed afterwards.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(std::string_view name) const { return path_ / name; }
  /// Gives the new file's path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace knudsen::test

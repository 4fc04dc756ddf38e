#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/scratch_folder.hpp"

namespace knudsen::test {

/// A file of the source tree, such as "examples/he050.csv".
std::string source_path(std::string_view relative);
std::string program_path();

std::string slurp(const std::filesystem::path& file);

/// A fresh folder, removed afterwards.
class TempDir {
 public:
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::string operator/(std::string_view name) const { return path_ / name; }
  /// Gives the new file's path.
  std::string write(std::string_view name, std::string_view bytes) const;

 private:
  ScratchFolder folder_{std::filesystem::temp_directory_path()};
  std::filesystem::path path_ = folder_.path;
};

}  // namespace knudsen::test

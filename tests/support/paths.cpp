#include "tests/support/paths.hpp"

#include <fstream>
#include <sstream>

namespace knudsen::test {

std::string source_path(std::string_view relative) {
  return std::filesystem::path(KNUDSEN_SOURCE_DIR) / relative;
}
std::string program_path() { return KNUDSEN_BINARY_DIR "/knudsen"; }

std::string slurp(const std::filesystem::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string TempDir::write(std::string_view name, std::string_view bytes) const {
  std::ofstream(path_ / name, std::ios::binary) << bytes;
  return path_ / name;
}

}  // namespace knudsen::test

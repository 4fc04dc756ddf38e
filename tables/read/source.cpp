#include "tables/read/source.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include <array>

#include "base/files.hpp"
#include "base/text.hpp"

namespace knudsen {

TableSource load_source(const std::filesystem::path& file) {
  return {printable(file.string()), read_file(file, max_table_bytes)};
}

std::string source_sha256(const TableSource& source) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(source.bytes.data()), source.bytes.size(), digest.data());
  std::string hex;
  for (const unsigned char byte : digest) hex += fmt::format("{:02x}", byte);
  return hex;
}

}  // namespace knudsen

// A table file's bytes, and what the user may state about them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>

namespace knudsen {

inline constexpr std::size_t max_table_bytes = std::size_t{256} << 20;  // also of an unpacked sheet
inline constexpr std::size_t max_table_columns = 4096;
inline constexpr std::size_t max_table_sheets = 1000;

struct TableSource {
  std::string name;  // for messages and the store
  std::string bytes;
};

/// Throws InputError if the file cannot be read or is past the limit.
TableSource load_source(const std::filesystem::path& file);

/// In lower-case hexadecimal.
std::string source_sha256(const TableSource& source);

/// Whatever is left unset is found from the file.
struct TableFormat {
  std::string encoding;
  std::optional<char> delimiter;  // ' ' for columns aligned with spaces
  std::optional<char> decimal;
  std::string sheet;               // a name, or a number from 1
  std::optional<int> header_line;  // from 1; 0 if there is no header
  std::optional<int> last_line;
  bool skip_bad_rows = false;  // a row that cannot be read is then a warning
  std::optional<bool>
      read_hidden;  // a workbook's hidden and struck-out cells; unset, they are left out aloud
};

}  // namespace knudsen

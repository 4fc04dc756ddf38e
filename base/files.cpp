#include "base/files.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/error.hpp"

namespace knudsen {
namespace {

using OpenFile = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

std::string file_failure(std::string_view action, const std::filesystem::path& file) {
  return fmt::format("cannot {} {}: {}", action, file.string(), std::generic_category().message(errno));
}

}  // namespace

std::string read_file(const std::filesystem::path& file, std::size_t limit) {
  const auto too_long = [&] {
    return InputError(fmt::format("{} is longer than the limit of {} MB", file.string(), limit >> 20));
  };
  const OpenFile stream(std::fopen(file.c_str(), "rbe"), std::fclose);
  if (!stream) throw InputError(file_failure("read", file));
  std::string bytes;
  std::error_code not_regular;
  if (const auto size = std::filesystem::file_size(file, not_regular); !not_regular) {
    if (size > limit) throw too_long();
    bytes.reserve(size);
  }
  std::array<char, 1 << 16> block{};
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    if (bytes.size() + count > limit) throw too_long();
    bytes.append(block.data(), count);
  }
  if (std::ferror(stream.get()) != 0) throw InputError(file_failure("read", file));
  return bytes;
}

void make_folder(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  if (failure)
    throw InputError(fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
}

void write_file(const std::filesystem::path& file, std::string_view bytes) {
  // A device, pipe or link is written through: a rename would replace it.
  std::error_code ignored;
  const auto status = std::filesystem::symlink_status(file, ignored);
  const bool in_place = std::filesystem::exists(status) && !std::filesystem::is_regular_file(status);
  const std::string draft = in_place ? file.string() : fmt::format("{}.{}.part", file.string(), gettid());

  OpenFile stream(std::fopen(draft.c_str(), "wbe"), std::fclose);
  if (!stream) throw InputError(file_failure("write", file));
  const bool written = bytes.empty() || std::fwrite(bytes.data(), bytes.size(), 1, stream.get()) == 1;
  if (written && std::fclose(stream.release()) == 0 &&
      (in_place || std::rename(draft.c_str(), file.c_str()) == 0))
    return;
  const std::string failure = file_failure("write", file);
  if (!in_place) std::filesystem::remove(draft, ignored);
  throw std::runtime_error(failure);
}

}  // namespace knudsen

#pragma once

#include <cerrno>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace knudsen {

/// Lines that wait in a nameless file, so that memory does not grow with them.
class WaitingLines {
 public:
  void add(std::string_view line) {
    text_.append(line).push_back('\n');
    if (text_.size() < piece_bytes) return;
    if (!file_) file_.reset(std::tmpfile());
    if (!file_) return;  // with nowhere to write, they stay in memory
    if (std::fwrite(text_.data(), text_.size(), 1, file_.get()) != 1 || std::fflush(file_.get()) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot write a temporary file");
    }
    text_.clear();
  }

  /// Gives `visit` several whole lines at a time, in order and without the last line break.
  template <typename Visit>
  void replay(Visit visit) {
    std::string piece;
    if (file_) std::rewind(file_.get());
    for (bool more = file_ != nullptr; more;) {
      const std::size_t kept = piece.size();
      piece.resize(kept + piece_bytes);
      piece.resize(kept + std::fread(&piece[kept], 1, piece_bytes, file_.get()));
      more = piece.size() > kept;
      const std::size_t end = piece.rfind('\n');
      if (end == std::string::npos) continue;
      visit(std::string_view(piece).substr(0, end));
      piece.erase(0, end + 1);
    }
    if (!text_.empty()) visit(std::string_view(text_).substr(0, text_.size() - 1));
  }

 private:
  struct Closer {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  static constexpr std::size_t piece_bytes = 1 << 16;
  std::string text_;
  std::unique_ptr<std::FILE, Closer> file_;
};

}  // namespace knudsen

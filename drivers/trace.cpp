#include "drivers/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <filesystem>
#include <system_error>

#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::string_view trace_heading = "# knudsen trace";

/// An instrument's name as one word.
std::string trace_name(std::string_view instrument) {
  std::string name(instrument);
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c <= ' ' || c == '"'; }, '_');
  return name;
}

bool holds_other_data(const std::string& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(trace_heading.size(), '\0');
  std::ifstream file(path);
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  return file.gcount() > 0 && start != trace_heading;
}

struct TraceLine {
  std::string_view instrument;
  Trace::Mark mark;
  std::string bytes;
};

std::optional<TraceLine> parse_trace_line(std::string_view line) {
  const auto quote = line.find('"');
  if (quote == std::string_view::npos || quote + 1 == line.size() || line.back() != '"') return {};
  const auto words = split_words(line.substr(0, quote));
  if (words.size() != 3 || !parse_number(words[0]) || words[2].size() != 1) return {};
  if (words[2].find_first_of("><.+!#") != 0) return {};
  auto bytes = unescape_bytes(line.substr(quote + 1, line.size() - quote - 2));
  if (!bytes) return {};
  return TraceLine{words[1], static_cast<Trace::Mark>(words[2][0]), std::move(*bytes)};
}

}  // namespace

Trace::Trace(const std::string& path) {
  if (holds_other_data(path)) {
    throw InputError(fmt::format("{} exists and is not a trace; name another file", printable(path)));
  }
  file_.open(path);
  file_ << trace_heading << ": seconds, instrument, > sent < received . silence + opened ! lost # note\n"
        << std::flush;
  if (!file_) {
    throw InputError(fmt::format("cannot write the trace {}: {}", printable(path),
                                 std::generic_category().message(errno)));
  }
}

void Trace::record(std::string_view instrument, Mark mark, std::string_view bytes) {
  const std::lock_guard lock(mutex_);
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  file_ << fmt::format("{:10.4f} {} {} {}\n", elapsed.count(), trace_name(instrument),
                       static_cast<char>(mark), quote_bytes(bytes))
        << std::flush;
}

std::vector<TraceEntry> read_trace(const std::string& path, std::string_view instrument) {
  std::ifstream file(path);
  if (!file) {
    throw InputError(
        fmt::format("cannot read the trace {}: {}", printable(path), std::generic_category().message(errno)));
  }
  const std::string name = trace_name(instrument);
  std::vector<TraceEntry> entries;
  std::string text;
  for (int number = 1; std::getline(file, text); ++number) {
    std::string_view line = trim(text);
    if (number == 1 && line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    if (line.empty() || line.front() == '#') continue;
    auto parsed = parse_trace_line(line);
    if (!parsed) {
      throw InputError(fmt::format(R"({}, line {}: expected a trace entry such as: 0.0132 meter > "READ?\n")",
                                   printable(path), number));
    }
    if (parsed->instrument != name || parsed->mark == Trace::Mark::note) continue;
    entries.push_back({parsed->mark, std::move(parsed->bytes), number});
  }
  return entries;
}

std::string quote_bytes(std::string_view bytes) {
  std::string text = "\"";
  for (const char c : bytes) {
    if (c == '\r') {
      text += "\\r";
    } else if (c == '\n') {
      text += "\\n";
    } else if (c == '\\' || c == '"') {
      text += {'\\', c};
    } else if (c < ' ' || c > '~') {
      text += fmt::format("\\x{:02x}", static_cast<unsigned char>(c));
    } else {
      text += c;
    }
  }
  return text + '"';
}

std::optional<std::string> unescape_bytes(std::string_view text) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\') {
      bytes += text[i];
      continue;
    }
    if (++i == text.size()) return {};
    if (const auto simple = std::string_view("rn\\\"").find(text[i]); simple != std::string_view::npos) {
      bytes += "\r\n\\\""[simple];
      continue;
    }
    if (text[i] != 'x' || i + 2 >= text.size()) return {};
    unsigned char code = 0;
    const char* const digits = text.data() + i + 1;
    if (std::from_chars(digits, digits + 2, code, 16).ptr != digits + 2) return {};
    bytes += static_cast<char>(code);
    i += 2;
  }
  return bytes;
}

}  // namespace knudsen

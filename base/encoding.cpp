#include "base/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::size_t encoding_sample_size = 1 << 16;

struct ByteOrderMark {
  std::string_view bytes;
  std::string_view encoding;
};

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
constexpr std::array<ByteOrderMark, 5> byte_order_marks{{{{"\xFF\xFE\0\0", 4}, "UTF-32LE"},
                                                         {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
                                                         {"\xFF\xFE", "UTF-16LE"},
                                                         {"\xFE\xFF", "UTF-16BE"},
                                                         {"\xEF\xBB\xBF", "UTF-8"}}};

bool is_high_byte(char c) { return static_cast<unsigned char>(c) >= 0x80; }

struct Conversion {
  std::string text;  // up to the first bad byte
  bool complete = false;
};

/// Nothing if iconv does not know the encoding.
std::optional<Conversion> convert_to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> closer(handle, iconv_close);

  Conversion result;
  result.text.reserve(bytes.size());
  std::array<char, 1 << 14> buffer{};
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool stopped = iconv(handle, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    const bool bad = stopped && errno != E2BIG;
    result.text.append(buffer.data(), out);
    if (bad) return result;
  }
  result.complete = true;
  return result;
}

bool decodes_as(std::string_view bytes, const std::string& encoding) {
  const auto converted = convert_to_utf8(bytes, encoding);
  return converted && converted->complete;
}

/// Digits and separators leave every other byte of UTF-16 zero.
std::string unmarked_utf16(std::string_view bytes) {
  const auto head = bytes.substr(0, encoding_sample_size);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1U : 0U;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more <= head.size() / 4 || fewer > more / 8) return {};
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// Rows of numbers say nothing about the encoding, and would drown the few lines that do.
std::string lines_beyond_ascii(std::string_view bytes) {
  std::string sample;
  for (std::size_t start = 0; start < bytes.size() && sample.size() < encoding_sample_size;) {
    const auto rest = bytes.substr(start);
    const auto end = std::find_if(rest.begin(), rest.end(), [](char c) { return c == '\n' || c == '\r'; });
    if (std::any_of(rest.begin(), end, is_high_byte)) sample.append(rest.begin(), end).push_back('\n');
    start += static_cast<std::size_t>(end - rest.begin()) + 1;
  }
  return sample;
}

std::string statistical_guess(std::string_view sample) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  return uchardet_get_charset(detector.get());
}

/// A header is too short for statistics, but °, µ and ² give its code page away.
std::string legacy_code_page(std::string_view bytes) {
  const std::string sample = lines_beyond_ascii(bytes);
  const auto holds = [&](std::initializer_list<std::string_view> signs) {
    return std::any_of(signs.begin(), signs.end(),
                       [&](std::string_view sign) { return sample.find(sign) != std::string::npos; });
  };
  const bool may_be_japanese = decodes_as(sample, "CP932");
  if (may_be_japanese && holds({"\x81\x8E", "\x81\x8B", "\x83\xCA", "\x81\x7C", "\xDF\x43"})) return "CP932";
  std::string guess = statistical_guess(sample);
  if (may_be_japanese && guess == "SHIFT_JIS") return "CP932";
  if (holds({"\xB0\x43", "/m\xB2", "/cm\xB2", "\xB5\x62\x61r"}) && decodes_as(sample, "WINDOWS-1252")) {
    return "WINDOWS-1252";
  }
  const bool has_runs = std::adjacent_find(sample.begin(), sample.end(), [](char a, char b) {
                          return is_high_byte(a) && is_high_byte(b);
                        }) != sample.end();
  const bool has_lead_bytes = std::any_of(sample.begin(), sample.end(), [](char c) {
    return is_high_byte(c) && static_cast<unsigned char>(c) < 0xA0;
  });
  if (has_runs && has_lead_bytes && may_be_japanese) return "CP932";
  const bool western = guess.empty() || guess == "UTF-8" || guess.starts_with("ISO-8859-1");
  if (has_runs && !western && decodes_as(sample, guess)) return guess;
  if (decodes_as(sample, "WINDOWS-1252")) return "WINDOWS-1252";
  return may_be_japanese ? "CP932" : "ISO-8859-1";
}

std::string detect_encoding(std::string_view bytes) {
  if (std::string wide = unmarked_utf16(bytes); !wide.empty()) return wide;
  if (std::none_of(bytes.begin(), bytes.end(), is_high_byte) || decodes_as(bytes, "UTF-8")) return "UTF-8";
  return legacy_code_page(bytes);
}

/// CRLF, CR, and the CR CR LF of a file converted twice, all become LF.
void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n' && text.compare(i + 1, 2, "\r\n") != 0) {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

std::ptrdiff_t line_at_end_of(std::string_view text) {
  return std::count(text.begin(), text.end(), '\n') + 1;
}

std::string recode(std::string bytes, std::string_view name, const std::string& encoding) {
  if (encoding == "UTF-8" && std::none_of(bytes.begin(), bytes.end(), is_high_byte)) return bytes;
  auto converted = convert_to_utf8(bytes, encoding);
  if (!converted) {
    throw InputError(fmt::format("--encoding: \"{}\" is unknown; try UTF-8, UTF-16LE, WINDOWS-1252 or CP932",
                                 printable(encoding)));
  }
  if (!converted->complete) {
    unify_line_ends(converted->text);
    throw InputError(fmt::format("{}, line {}: this is not {} text; save the file as UTF-8", name,
                                 line_at_end_of(converted->text), encoding));
  }
  return std::move(converted->text);
}

}  // namespace

DecodedText decode_text(std::string bytes, std::string_view name, std::string_view encoding, bool keep_nuls) {
  DecodedText decoded{.encoding = std::string(encoding)};
  for (const auto& mark : byte_order_marks) {
    if (!bytes.starts_with(mark.bytes)) continue;
    decoded.encoding = mark.encoding;
    bytes.erase(0, mark.bytes.size());
    break;
  }
  if (decoded.encoding.empty()) decoded.encoding = detect_encoding(bytes);
  std::string& text = decoded.text = recode(std::move(bytes), name, decoded.encoding);

  // DOS ends a file with Ctrl-Z, and a logger that loses power leaves zeros.
  while (!text.empty() && (text.back() == '\x1A' || text.back() == '\0')) text.pop_back();
  unify_line_ends(text);
  if (const auto zero = text.find('\0'); zero != std::string::npos && !keep_nuls) {
    throw InputError(fmt::format("{}, line {}: binary data where text was expected; save the file as text",
                                 name, line_at_end_of(std::string_view(text).substr(0, zero))));
  }
  return decoded;
}

std::string valid_utf8(std::string_view text) {
  if (std::none_of(text.begin(), text.end(), is_high_byte)) return std::string(text);
  std::string valid;
  for (;;) {
    const Conversion part = convert_to_utf8(text, "UTF-8").value_or(Conversion());
    valid += part.text;
    if (part.complete || text.empty()) return valid;
    valid += "\uFFFD";
    text.remove_prefix(part.text.size() + 1);
  }
}

std::string read_text_file(const std::filesystem::path& file) {
  return decode_text(read_file(file, longest_text_file), printable(file.string())).text;
}

}  // namespace knudsen

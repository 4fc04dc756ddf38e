// Office Open XML (ECMA-376): a zip archive of XML parts.
#include <fmt/core.h>
#include <pugixml.hpp>
#include <zip.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/cells.hpp"
#include "tables/read/sheets.hpp"

namespace knudsen {
namespace {

constexpr unsigned last_sheet_row = 1 << 20;
constexpr unsigned xml_parsing = pugi::parse_default | pugi::parse_fragment | pugi::parse_ws_pcdata_single;

/// Writers differ in their namespace prefixes.
std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    if (local_name(child.name()) == name) found.push_back(child);
  }
  return found;
}

pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node child) { return local_name(child.name()) == name; });
}

/// Plain or in formatted runs; the phonetic guide of Japanese text is left out.
std::string rich_text(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const pugi::xml_node run : children_named(item, "r")) text += child_named(run, "t").child_value();
  return text;
}

class ZipArchive {
 public:
  explicit ZipArchive(const TableSource& source) : name_(source.name) {
    zip_source_t* buffer = zip_source_buffer_create(source.bytes.data(), source.bytes.size(), 0, nullptr);
    zip_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
    if (zip_) return;
    zip_source_free(buffer);
    damaged("it is cut short");
  }

  [[nodiscard]] bool has(const std::string& part) const {
    return zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  [[noreturn]] void damaged(std::string_view how) const {
    throw InputError(fmt::format("{}: not a readable .xlsx workbook ({}); save it again as .xlsx or CSV",
                                 name_, printable(how)));
  }

  [[noreturn]] void too_large() const {
    throw InputError(fmt::format(
        "{}: it unpacks to more than {} MiB or {} columns, which is the limit; save the table as CSV", name_,
        max_table_bytes >> 20, max_table_columns));
  }

  /// Each `element` of the part in turn. A few are parsed at a time: the tree of a whole sheet
  /// would take ten times the memory of its text.
  void visit(const std::string& part, std::string_view element,
             const std::function<void(pugi::xml_node)>& take) const {
    std::string pending;
    std::string opening;  // with the prefix that this part uses
    unpack(part, [&](std::string_view chunk) {
      pending += chunk;
      if (pending.size() > longest_element) damaged(part + " has an overlong entry");
      if (opening.empty()) opening = skip_to_first(pending, element);
      const std::string closing = "</" + opening + ">";
      const std::size_t end = opening.empty() ? std::string::npos : pending.rfind(closing);
      if (end == std::string::npos) return;
      pugi::xml_document document;
      if (!document.load_buffer_inplace(pending.data(), end + closing.size(), xml_parsing,
                                        pugi::encoding_utf8)) {
        damaged(part + " is not XML");
      }
      for (const pugi::xml_node node : children_named(document, element)) take(node);
      pending.erase(0, end + closing.size());
    });
  }

  /// The root element of a small part, kept in `document`.
  pugi::xml_node load(const std::string& part, pugi::xml_document& document) const {
    std::string xml;
    unpack(part, [&](std::string_view chunk) {
      xml += chunk;
      if (xml.size() > longest_element) too_large();
    });
    if (!document.load_buffer(xml.data(), xml.size())) damaged(part + " is not XML");
    return document.document_element();
  }

 private:
  static constexpr std::size_t longest_element = 16 << 20;

  /// Drops what precedes the first such element, and gives its name in full; empty if none has come.
  static std::string skip_to_first(std::string& xml, std::string_view element) {
    for (std::size_t open = xml.find('<'); open != std::string::npos; open = xml.find('<', open + 1)) {
      const std::size_t end = xml.find_first_of(" \t\r\n/><", open + 1);
      if (end == std::string::npos) break;
      std::string name = xml.substr(open + 1, end - open - 1);
      if (local_name(name) != element) continue;
      xml.erase(0, open);
      return name;
    }
    xml.erase(0, xml.rfind('<'));
    return {};
  }

  void unpack(const std::string& part, const std::function<void(std::string_view)>& take) const {
    zip_stat_t stated;
    if (zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &stated) != 0) damaged("it lacks " + part);
    if (stated.size > max_table_bytes) too_large();
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip_.get(), stated.index, 0),
                                                                 zip_fclose);
    if (!file) damaged(zip_strerror(zip_.get()));
    std::string chunk(1 << 18, '\0');
    for (zip_uint64_t total = 0;;) {
      const zip_int64_t count = zip_fread(file.get(), chunk.data(), chunk.size());
      if (count < 0) damaged(zip_file_strerror(file.get()));
      if (count == 0) return;
      total += static_cast<zip_uint64_t>(count);
      if (total > stated.size) damaged(part + " is longer than stated");
      take({chunk.data(), static_cast<std::size_t>(count)});
    }
  }

  std::string name_;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip_{nullptr, zip_discard};
};

struct NumberStyle {
  enum class Kind { plain, percent, date };

  Kind kind = Kind::plain;
  std::string unit;  // shown after the number, as by 0.00" mTorr"
};

NumberStyle style_of_format(std::string_view code) {
  std::string letters;
  std::string suffix;  // the literal text since the last digit
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const std::size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      if (code[i] == '"') suffix += code.substr(i + 1, end - i - 1);
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      if (code[i++] == '\\') suffix += code.substr(i, 1);
    } else if (code[i] == ' ' || (code[i] & 0x80) != 0 || (code[i] == '/' && !suffix.empty())) {
      suffix += code[i];
    } else {
      letters += code[i];
      suffix.clear();
    }
  }
  if (lowercase(letters).find_first_of("ymdhs") != std::string::npos) return {NumberStyle::Kind::date};
  if (letters.find('%') != std::string::npos) return {NumberStyle::Kind::percent};
  // A last comma shows thousands, so the unit is not that of the stored number.
  const bool worded = lowercase(suffix).find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos;
  if (letters.ends_with(',') || !(worded || is_unit(trim(suffix)))) return {};
  return {.unit = std::string(without_brackets(trim(suffix)))};
}

NumberStyle built_in_style(unsigned id) {
  using enum NumberStyle::Kind;
  if (id == 9 || id == 10) return {percent};
  return {(id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? date : plain};
}

/// A date is a count of days. Only differences are used, so 1900 and 1904 as the origin are alike.
std::string serial_date_text(double days) {
  const auto milliseconds = static_cast<long long>(std::llround(days * 86400e3));
  const std::chrono::year_month_day date(std::chrono::sys_days(std::chrono::year(1899) / 12 / 30) +
                                         std::chrono::days(milliseconds / 86400000));
  return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{:06.3f}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     milliseconds / 3600000 % 24, milliseconds / 60000 % 60,
                     static_cast<double>(milliseconds % 60000) / 1000);
}

/// From 1, for a reference such as "AB12"; 0 if there is none.
std::size_t column_of_reference(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    column = column * 26 + static_cast<std::size_t>(letter - 'A' + 1);
  }
  return column;
}

struct WorkbookParts {
  ZipArchive archive;
  std::string strings;  // all shared strings, end to end
  std::vector<std::size_t> string_ends{0};
  std::vector<NumberStyle> styles;

  void load_strings(const std::string& part) {
    archive.visit(part, "si",
                  [&](pugi::xml_node item) { string_ends.push_back((strings += rich_text(item)).size()); });
  }

  void load_styles(const std::string& part) {
    pugi::xml_document document;
    const pugi::xml_node root = archive.load(part, document);
    std::map<unsigned, NumberStyle> custom;
    for (const pugi::xml_node format : children_named(child_named(root, "numFmts"), "numFmt")) {
      custom[format.attribute("numFmtId").as_uint()] =
          style_of_format(format.attribute("formatCode").value());
    }
    for (const pugi::xml_node style : children_named(child_named(root, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      styles.push_back(custom.contains(id) ? custom[id] : built_in_style(id));
    }
  }

  [[nodiscard]] std::string cell_content(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const pugi::xml_node value = child_named(cell, "v");
    std::string text = value.child_value();
    if (type == "inlineStr") return rich_text(child_named(cell, "is"));
    // A formula that no spreadsheet program has worked out yet.
    if (text.empty())
      return type != "str" && child_named(cell, "f") ? "=" + std::string(child_named(cell, "f").child_value())
                                                     : "";
    if (type == "b") return text == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      const std::size_t index = value.text().as_uint();
      if (index + 1 >= string_ends.size()) archive.damaged("a cell's text is missing");
      return strings.substr(string_ends[index], string_ends[index + 1] - string_ends[index]);
    }
    const std::size_t style = cell.attribute("s").as_uint();
    if ((!type.empty() && type != "n") || style >= styles.size()) return text;
    const auto& [kind, unit] = styles[style];
    if (!unit.empty()) return fmt::format("{} {}", text, unit);
    if (kind == NumberStyle::Kind::plain) return text;
    const auto number = parse_number(text);
    if (number && kind == NumberStyle::Kind::percent) return fmt::format("{:.15g}%", *number * 100);
    return number && *number >= 0 && *number < 1e6 ? serial_date_text(*number) : text;
  }

  void append_row(std::string& sheet, pugi::xml_node row) const {
    std::size_t column = 0;
    std::size_t written = 1;
    for (const pugi::xml_node cell : row.children()) {
      column = std::max(column + 1, column_of_reference(cell.attribute("r").value()));
      const std::string content = cell_content(cell);
      if (content.empty()) continue;
      if (column > max_table_columns || sheet.size() > max_table_bytes) archive.too_large();
      sheet.append(column - written, '\t');
      written = column;
      append_sheet_cell(sheet, content);
    }
  }

  [[nodiscard]] std::string sheet_text(const std::string& part) const {
    std::string sheet;
    unsigned lines = 0;
    archive.visit(part, "row", [&](pugi::xml_node row) {
      const unsigned number = row.attribute("r").as_uint(lines + 1);
      if (number <= lines || number > last_sheet_row) archive.damaged("its rows are out of order");
      sheet.append(number - lines - 1, '\n');
      append_row(sheet, row);
      sheet += '\n';
      lines = number;
    });
    return sheet;
  }
};

}  // namespace

std::vector<SourceSheet> workbook_sheets(const TableSource& source) {
  const auto book = std::make_shared<WorkbookParts>(WorkbookParts{.archive = ZipArchive(source)});
  pugi::xml_document document;
  std::map<std::string, std::string> sheet_parts;
  for (const pugi::xml_node link : book->archive.load("xl/_rels/workbook.xml.rels", document).children()) {
    const std::string target = link.attribute("Target").value();
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string_view type = link.attribute("Type").value();
    if (type.ends_with("/worksheet")) sheet_parts[link.attribute("Id").value()] = part;
    if (type.ends_with("/sharedStrings") && book->strings.empty() && book->archive.has(part))
      book->load_strings(part);
    if (type.ends_with("/styles") && book->styles.empty() && book->archive.has(part)) book->load_styles(part);
  }

  std::vector<SourceSheet> sheets;
  const pugi::xml_node root = book->archive.load("xl/workbook.xml", document);
  for (const pugi::xml_node sheet : children_named(child_named(root, "sheets"), "sheet")) {
    const auto id = sheet.find_attribute([](pugi::xml_attribute a) { return local_name(a.name()) == "id"; });
    auto part = sheet_parts.extract(id.value());
    if (!part) continue;  // a chart
    sheets.push_back({.name = sheet.attribute("name").value(),
                      .hidden = std::string_view(sheet.attribute("state").as_string("visible")) != "visible",
                      .text = [book, path = std::move(part.mapped())] { return book->sheet_text(path); }});
  }
  return sheets;
}

}  // namespace knudsen

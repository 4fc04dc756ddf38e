#include "tables/read/zip_archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/sheets.hpp"

namespace knudsen {
namespace {

constexpr std::size_t longest_xml_element = 16 << 20;
constexpr std::size_t most_zip_parts = 30000;

/// From the record at the archive's end, before libzip spends memory on each of them.
std::size_t stated_part_count(std::string_view bytes) {
  const std::size_t record = bytes.rfind("PK\x05\x06");
  if (record == std::string_view::npos || record + 12 > bytes.size()) return 0;
  const std::size_t wide = bytes.substr(0, record).rfind("PK\x06\x06");
  const bool zip64 = wide != std::string_view::npos && wide + 76 == record;
  std::size_t count = 0;
  for (std::size_t i = zip64 ? 8 : 2; i-- > 0;)
    count = count * 256 + static_cast<unsigned char>(bytes[(zip64 ? wide + 32 : record + 10) + i]);
  return count;
}

/// The > that ends the tag at `open`; one within quotes does not.
std::size_t end_of_tag(std::string_view xml, std::size_t open) {
  std::size_t at = xml.find_first_of("\"'>", open);
  while (at != std::string_view::npos && xml[at] != '>') {
    at = xml.find(xml[at], at + 1);
    if (at != std::string_view::npos) at = xml.find_first_of("\"'>", at + 1);
  }
  return at;
}

}  // namespace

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

pugi::xml_attribute attribute_named(pugi::xml_node node, std::string_view name) {
  return node.find_attribute([&](pugi::xml_attribute own) { return local_name(own.name()) == name; });
}

ZipArchive::ZipArchive(const TableSource& source) : name_(source.name), zip_(nullptr, zip_discard) {
  if (stated_part_count(source.bytes) > most_zip_parts) {
    throw InputError(
        fmt::format("{}: more than {} sheets or {} parts, which is the limit; save the table as CSV", name_,
                    max_table_sheets, most_zip_parts));
  }
  zip_source_t* buffer = zip_source_buffer_create(source.bytes.data(), source.bytes.size(), 0, nullptr);
  zip_.reset(zip_open_from_source(buffer, ZIP_RDONLY, nullptr));
  if (zip_) return;
  zip_source_free(buffer);
  damaged("it is cut short");
}

bool ZipArchive::has(const std::string& part) const {
  return zip_name_locate(zip_.get(), part.c_str(), 0) >= 0 ||
         zip_name_locate(zip_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::size_t ZipArchive::unpacked_size(const std::string& part) const {
  zip_stat_t stated;
  return zip_stat(zip_.get(), part.c_str(), 0, &stated) == 0 ||
                 zip_stat(zip_.get(), part.c_str(), ZIP_FL_NOCASE, &stated) == 0
             ? stated.size
             : 0;
}

void ZipArchive::damaged(std::string_view how) const {
  throw InputError(fmt::format("{}: not a readable .xlsx or .ods workbook ({}); save it again, or as CSV",
                               name_, printable(how)));
}

void ZipArchive::visit(const std::string& part, Names elements,
                       const std::function<void(pugi::xml_node)>& take, Names containers) const {
  constexpr unsigned parsing = pugi::parse_default | pugi::parse_ws_pcdata_single;
  std::string pending;
  pugi::xml_document document;
  bool within_element = false;
  unpack(part, [&](std::string_view chunk) {
    pending += chunk;
    if (pending.size() > longest_xml_element) damaged(part + " has an overlong entry");
    const std::string_view xml = pending;
    std::size_t open = xml.find('<');
    for (; open != std::string_view::npos; open = xml.find('<', open + 1)) {
      const std::size_t name_end = xml.find_first_of(" \t\r\n/><", open + 1);
      if (name_end == std::string_view::npos) break;
      const std::string_view name = xml.substr(open + 1, name_end - open - 1);
      const bool container = std::count(containers.begin(), containers.end(), local_name(name)) > 0;
      if (!container && std::count(elements.begin(), elements.end(), local_name(name)) == 0) continue;
      within_element = true;
      std::size_t end = end_of_tag(xml, open);
      if (end == std::string_view::npos) break;
      const std::string closing = xml[end - 1] == '/' ? "" : fmt::format("</{}>", name);
      end = container || closing.empty() ? end + 1 : xml.find(closing, end);
      if (end == std::string_view::npos) break;
      const std::string element = std::string(xml.substr(open, end - open)) + closing;
      if (!document.load_buffer(element.data(), element.size(), parsing, pugi::encoding_utf8))
        damaged(part + " is not XML");
      take(document.document_element());
      within_element = false;
      open = end - 1;
    }
    pending.erase(0, open);
  });
  if (within_element) damaged(part + " is cut short");
}

pugi::xml_node ZipArchive::load(const std::string& part, pugi::xml_document& document) const {
  if (unpacked_size(part) > longest_xml_element) throw_sheet_too_large(name_);
  std::string xml;
  unpack(part, [&](std::string_view chunk) { xml += chunk; });
  if (!document.load_buffer(xml.data(), xml.size())) damaged(part + " is not XML");
  return document.document_element();
}

void ZipArchive::unpack(const std::string& part, const std::function<void(std::string_view)>& take) const {
  if (!has(part)) damaged("it lacks " + part);
  const std::size_t size = unpacked_size(part);
  if (size > max_table_bytes) throw_sheet_too_large(name_);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(zip_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) damaged(zip_strerror(zip_.get()));
  std::string chunk(std::min<std::size_t>(size + 1, 1 << 18), '\0');
  for (zip_uint64_t total = 0;;) {
    const zip_int64_t count = zip_fread(file.get(), chunk.data(), chunk.size());
    if (count < 0) damaged(zip_file_strerror(file.get()));
    if (count == 0) return;
    total += static_cast<zip_uint64_t>(count);
    if (total > size) damaged(part + " is longer than stated");
    take({chunk.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace knudsen

// Both kinds of workbook are zip archives of XML parts.
#pragma once

#include <pugixml.hpp>

#include <functional>
#include <memory>
#include <vector>

#include "tables/read/source.hpp"

struct zip;

namespace knudsen {

inline constexpr unsigned last_sheet_row = 1 << 20;

/// Writers differ in their namespace prefixes, so these go by the name after the colon.
std::string_view local_name(std::string_view name);
std::vector<pugi::xml_node> children_named(pugi::xml_node parent, std::string_view name);
pugi::xml_node child_named(pugi::xml_node parent, std::string_view name);
pugi::xml_attribute attribute_named(pugi::xml_node node, std::string_view name);

/// It refers to the source's bytes. Whatever is damaged or past a limit is an InputError.
class ZipArchive {
 public:
  using Names = std::initializer_list<std::string_view>;

  explicit ZipArchive(const TableSource& source);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] bool has(const std::string& part) const;
  /// As the archive states it; 0 if it lacks the part.
  [[nodiscard]] std::size_t unpacked_size(const std::string& part) const;
  [[noreturn]] void damaged(std::string_view how) const;

  /// Each of these elements in turn, since the tree of a whole sheet would take ten times the memory of
  /// its text. Of `containers` only the start tag is given, and the visit goes on inside them.
  void visit(const std::string& part, Names elements, const std::function<void(pugi::xml_node)>& take,
             Names containers = {}) const;
  /// The root element of a small part, kept in `document`.
  pugi::xml_node load(const std::string& part, pugi::xml_document& document) const;

 private:
  void unpack(const std::string& part, const std::function<void(std::string_view)>& take) const;

  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> zip_;
};

}  // namespace knudsen

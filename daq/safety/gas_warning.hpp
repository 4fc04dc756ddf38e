// Whether gas may be flowing with nobody to watch it. Nothing here opens the store or a port.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace knudsen {

/// One line with the cause and the cure, while a gas mark stands that no healthy run looks after.
/// This is what `gas_unconfirmed` means. Never throws.
std::optional<std::string> gas_warning(const std::filesystem::path& store);

/// For a run that has ended or is ending: gives it and its guard the time to shut off the gas.
void await_shut_off(const std::filesystem::path& store);

/// Whether any mark stands, looked after or not, other than those of `set`.
bool gas_is_marked(const std::filesystem::path& store);

}  // namespace knudsen

// What an amendment did, as JSON and as text.
#pragma once

#include "analysis/notebook/amend.hpp"
#include "base/json.hpp"

namespace knudsen {

Json amended_json(const std::vector<AmendedRun>& runs);
/// A few lines, without the warnings.
std::string amended_text(const AmendedRun& run, bool undone);

}  // namespace knudsen

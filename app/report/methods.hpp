#pragma once

#include "app/report/content.hpp"
#include "app/report/literature.hpp"

namespace knudsen {

/// What was really done, from each fit's Setup, points and options. It names the runs where they differ.
std::string methods_html(Database& db, const Report& report, Citations& cite);

}  // namespace knudsen

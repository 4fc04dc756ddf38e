#pragma once

#include "app/arguments.hpp"
#include "db/store.hpp"

namespace knudsen {

/// The store that the arguments name, with whatever a crashed run left behind taken in.
Database open_notebook(const Arguments& arguments, IfMissing if_missing = IfMissing::fail);

}  // namespace knudsen

#include "app/store_access.hpp"

#include "daq/campaign/recover.hpp"

namespace knudsen {

Database open_notebook(const Arguments& arguments, IfMissing if_missing) {
  Database db = open_store(arguments.store(), if_missing);
  recover(db);
  return db;
}

}  // namespace knudsen

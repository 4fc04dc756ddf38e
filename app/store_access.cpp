#include "app/store_access.hpp"

namespace knudsen {

Database open_notebook(const Arguments& arguments, IfMissing if_missing) {
  return open_store(arguments.store(), if_missing);
}

}  // namespace knudsen

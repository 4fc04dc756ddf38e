#include <fmt/format.h>

#include <limits>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "db/points.hpp"

namespace knudsen {
namespace {

int change_exclusions(const Arguments& arguments) {
  const RunId run = *arguments.integer("RUN");
  const auto points = arguments.integers("POINT");
  const bool undo = arguments.has("--undo");
  const std::string reason = undo ? "" : arguments.reason();

  Database db = open_notebook(arguments);
  Transaction transaction(db);
  for (const auto number : points) {
    const int point = static_cast<int>(std::min<std::int64_t>(number, std::numeric_limits<int>::max()));
    undo ? include_point(db, run, point) : exclude_point(db, run, point, reason);
  }
  transaction.commit();

  Json excluded = Json::array();
  std::vector<std::string> numbers;
  for (const auto& [point, why] : load_exclusions(db, run)) {
    excluded.push_back({{"point", point}, {"reason", why}});
    numbers.push_back(std::to_string(point));
  }
  if (arguments.json()) {
    print_json({{"run", run}, {"excluded", excluded}});
  } else {
    print_line(fmt::format("Excluded from run {0}: {1}. `knudsen fit {0}` makes a new fit.", run,
                           numbers.empty() ? "no points" : join(numbers, ", ")));
  }
  return 0;
}

}  // namespace

Command exclude_command() {
  return {"exclude",
          Group::notebook,
          "Leave points out of later fits, or take them in again",
          "knudsen exclude 3 7 --reason \"door opened\"\nknudsen exclude 3 7 --undo",
          {{"RUN", "", "the run's number", true},
           {"POINT", "", "the point's number, as `knudsen show RUN` lists it, or a range such as 1-5", true,
            true},
           {"--reason", "TEXT", "why; kept with the point"},
           {"--undo", "", "take the points in again"}},
          change_exclusions};
}

}  // namespace knudsen

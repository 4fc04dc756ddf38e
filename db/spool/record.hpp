// All that a live run stores, as a stream of values that can wait in a spool.
#pragma once

#include <variant>

#include "db/notebook.hpp"
#include "model/measurement.hpp"

namespace knudsen {

/// The records that follow belong to this run. Without an id, it is the run at that position of its
/// campaign, and is made if need be: so a locked store does not hold up the next run.
struct OpenRun {
  Run run;
};

struct ProvisionalPoints {
  std::vector<Point> points;
};

struct ExcludedPoint {
  int point = 0;
  std::string reason;
};

struct RunOutcome {
  RunStatus status = RunStatus::complete;
  std::string reason;
};

using Record = std::variant<OpenRun, std::vector<Sample>, Window, Event, InstrumentIdentity,
                            ProvisionalPoints, ExcludedPoint, RunOutcome>;

/// The spool speaks of a run that this store does not hold.
struct ForeignSpool : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Stores the record with `current`, which an OpenRun replaces. Doing so twice changes nothing.
void store_record(Database& db, Run& current, const Record& record);

/// One line of JSON, without its end.
std::string encode_record(const Record& record);
/// Nothing for a line that a crash has damaged.
std::optional<Record> decode_record(std::string_view line);

}  // namespace knudsen

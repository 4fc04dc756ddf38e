#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/sqlite.hpp"
#include "model/run.hpp"

namespace knudsen {

std::string_view status_name(RunStatus status);
std::string_view origin_name(RunOrigin origin);

/// Fills in the version, and the start time if that is empty.
RunId insert_run(Database& db, const Run& run);
/// Stamps the end time, or clears it for `running`.
void set_status(Database& db, RunId run, RunStatus status, std::string_view reason = {});

/// Throws InputError if there is no such run.
Run load_run(Database& db, RunId run);
std::vector<Run> load_runs(Database& db);
/// The ids, in order, of every run but the void ones and the recordings of `monitor`.
std::vector<RunId> measurement_runs(Database& db);

struct InstrumentIdentity {
  std::string name;
  std::string driver;
  std::string identity;
};

void add_instrument(Database& db, RunId run, const InstrumentIdentity& instrument);
std::vector<InstrumentIdentity> load_instruments(Database& db, RunId run);

}  // namespace knudsen

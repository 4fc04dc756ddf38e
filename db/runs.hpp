#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/sqlite.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {

using RunId = std::int64_t;

enum class RunStatus { running, complete, interrupted, aborted, failed };
enum class RunOrigin { acquired, imported, monitored };

std::string_view status_name(RunStatus status);
std::string_view origin_name(RunOrigin origin);

struct Run {
  RunId id = 0;
  RunStatus status = RunStatus::running;
  std::string reason;  // why it did not complete
  RunOrigin origin = RunOrigin::acquired;
  bool simulated = false;
  Composition gas;  // nominal; empty for a monitored run
  std::string surface;
  std::string started;  // UTC
  std::string ended;
  Geometry geometry;
  bool reference_geometry = false;  // none was given, so the reference rig's stands
  std::optional<double> t_hot;      // K, as stated for an import whose samples lack them
  std::optional<double> t_cold;
  bool baseline_unknown = false;  // its q still holds the vacuum power, which each fit must find
  std::optional<std::int64_t> campaign;
  int position = 0;  // within its campaign, from 0
  int repeat = 1;
  std::string rig;  // the files' text
  std::string plan;
  std::string source_name;  // of an import
  std::string source_sha256;
  std::string version;
  std::int64_t samples = 0;
  std::int64_t reduction = 0;  // the latest; 0 before the first point
};

/// Fills in the version, and the start time if that is empty.
RunId insert_run(Database& db, const Run& run);
/// Stamps the end time, or clears it for `running`.
void set_status(Database& db, RunId run, RunStatus status, std::string_view reason = {});

/// Throws InputError if there is no such run.
Run load_run(Database& db, RunId run);
std::vector<Run> load_runs(Database& db);

struct InstrumentIdentity {
  std::string name;
  std::string driver;
  std::string identity;
};

void add_instrument(Database& db, RunId run, const InstrumentIdentity& instrument);
std::vector<InstrumentIdentity> load_instruments(Database& db, RunId run);

}  // namespace knudsen

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/setup/setup_change.hpp"

namespace knudsen {

using RunId = std::int64_t;

enum class RunStatus { running, complete, interrupted, aborted, failed };
enum class RunOrigin { acquired, imported, monitored };

/// What the apparatus really was, as someone stated afterwards.
struct Amendment {
  int number = 0;  // within its run, from 1
  std::string utc;
  std::string reason;
  SetupChange change;
};

/// As it was recorded, with what has been said of it since. make_setup puts the two together.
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
  std::optional<double> t_hot;      // K, as stated for an import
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
  SetupChange given;           // what an import was told that neither the members above nor its rig text hold
  std::vector<Amendment> amendments;       // those in force, in order
  std::optional<std::string> void_reason;  // a void run takes part in no fit
};

}  // namespace knudsen

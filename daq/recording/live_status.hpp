// Watching and steering the live run from another process. Nothing here opens the store.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/runs.hpp"

namespace knudsen {

enum class Request : char { pause = 'p', proceed = 'c', abort = 'a', accept = 'y' };

/// "pause", "continue", "abort" or "accept".
std::optional<Request> find_request(std::string_view name);

/// The run has the request, and will act on it if it still can.
struct UnansweredRequest : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct LiveStatus {
  /// starting, pumping, purging, waiting (for the person), settling, averaging, paused or finishing.
  std::string state = "starting";
  RunId run = 0;  // 0 while a locked store has not yet given the run its number
  bool simulated = false;
  bool manual = false;
  std::string composition;
  int run_number = 0;  // within the campaign, from 1
  int run_count = 0;
  std::string step;  // "purge", "opening baseline", "point 3 of 10"
  int points_done = 0;
  int point_count = 0;         // of this run
  double target_pressure = 0;  // Pa
  double time = 0;             // s since the run began
  double time_left = 0;        // s of bench time, for the whole campaign
  /// SI, by channel name, with heater_power and heater_temperature. A silent channel is absent.
  std::map<std::string, double, std::less<>> readings;
  std::optional<double> alpha;  // from this run's points so far
  std::optional<double> u_alpha;
  std::vector<std::string> alarms;  // those that stand now
  std::string unsafe;               // why a pause or an outage could not shut off the gas; else empty
  std::string prompt;               // what the person at the rig is to do
  double updated = 0;               // Unix time of the latest poll of the rig
  int requests_handled = 0;
};

/// The keys are the members' names.
nlohmann::ordered_json live_status_json(const LiveStatus& status);

/// Empty if no campaign is live on that store. It is refreshed ten times a second.
std::optional<LiveStatus> read_live_status(const std::filesystem::path& store);

/// Seconds since it was refreshed; 0 if there is none.
double live_status_age(const std::filesystem::path& store);

/// Returns once the run has acted on it, with the status after that; empty if the run has ended.
/// Throws std::runtime_error if no campaign is live, or if it does not answer within `patience` seconds.
std::optional<LiveStatus> send_request(const std::filesystem::path& store, Request request,
                                       double patience = 20);

}  // namespace knudsen

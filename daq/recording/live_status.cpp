#include "daq/recording/live_status.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <chrono>
#include <thread>

#include "db/spool/live_folder.hpp"
#include "model/json_fields.hpp"

namespace knudsen {
namespace {

void status_fields(auto& status, auto field) {
  field("state", status.state);
  field("run", status.run);
  field("simulated", status.simulated);
  field("manual", status.manual);
  field("composition", status.composition);
  field("run_number", status.run_number);
  field("run_count", status.run_count);
  field("step", status.step);
  field("points_done", status.points_done);
  field("point_count", status.point_count);
  field("target_pressure", status.target_pressure);
  field("time", status.time);
  field("time_left", status.time_left);
  field("readings", status.readings);
  field("alpha", status.alpha);
  field("u_alpha", status.u_alpha);
  field("alarms", status.alarms);
  field("unsafe", status.unsafe);
  field("prompt", status.prompt);
  field("updated", status.updated);
  field("requests_handled", status.requests_handled);
}

}  // namespace

std::optional<Request> find_request(std::string_view name) {
  if (name == "pause") return Request::pause;
  if (name == "continue") return Request::proceed;
  if (name == "abort") return Request::abort;
  if (name == "accept") return Request::accept;
  return std::nullopt;
}

Json live_status_json(const LiveStatus& status) {
  Json object;
  status_fields(status, FieldWriter{object});
  return object;
}

std::optional<LiveStatus> read_live_status(const std::filesystem::path& store) {
  if (!is_live(store)) return std::nullopt;
  try {
    const SideFile file(LiveFolder(store).status, O_RDONLY);
    const Json object = Json::parse(file.read(0, file.size()));
    LiveStatus status;
    status_fields(status, FieldReader{object});
    return status;
  } catch (const std::exception&) {
    return std::nullopt;  // it is just starting or ending, or it is not a campaign
  }
}

double live_status_age(const std::filesystem::path& store) {
  std::error_code absent;
  const auto written = std::filesystem::last_write_time(LiveFolder(store).status, absent);
  return absent ? 0 : std::chrono::duration<double>(std::chrono::file_clock::now() - written).count();
}

std::optional<LiveStatus> send_request(const std::filesystem::path& store, Request request, double patience) {
  const LiveFolder folder(store);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(patience);
  // A run that is starting has no such file yet, and one whose folder was deleted is making it again.
  for (int look = 0; !is_live(store) || !std::filesystem::exists(folder.requests); ++look) {
    if (!is_live(store)) {
      throw std::runtime_error(
          fmt::format("no run is live on {}; give the --db that the run was started with", store.string()));
    }
    if (look == 100 || std::chrono::steady_clock::now() > deadline) {
      throw std::runtime_error(
          fmt::format("no run is live on {} yet: one is starting, so try again, or `monitor` is recording",
                      store.string()));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
  }
  const std::size_t ticket =
      SideFile(folder.requests, O_WRONLY | O_APPEND).write(std::string(1, static_cast<char>(request)));

  while (std::chrono::steady_clock::now() < deadline) {
    if (!is_live(store)) return std::nullopt;
    auto status = read_live_status(store);
    if (status && static_cast<std::size_t>(status->requests_handled) >= ticket) return status;
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
  }
  throw UnansweredRequest(fmt::format(
      "the run has not answered in {:g} s; the request stands, so look at its terminal", patience));
}

}  // namespace knudsen

#include "daq/campaign/steering.hpp"

#include <chrono>
#include <stdexcept>
#include <thread>

#include "daq/safety/gas_warning.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

void abort_and_wait(const std::filesystem::path& store) {
  try {
    send_request(store, Request::abort);
  } catch (const std::runtime_error&) {
    if (is_live(store)) await_shut_off(store);  // its guard may yet end it
    if (gas_is_marked(store)) return;           // which matters more than why no run answered
    throw;
  }
  for (int look = 0; look < 600 && is_live(store); ++look)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  await_shut_off(store);  // if the run hung, its guard does it
}

}  // namespace

Steered steer_live_run(const std::filesystem::path& store, Request request) {
  if (request == Request::abort) {
    abort_and_wait(store);
  } else if (const auto status = send_request(store, request)) {
    return {status, !status->unsafe.empty()};
  } else {
    await_shut_off(store);  // the run has ended meanwhile, or its guard has ended it
  }
  return {read_live_status(store), gas_is_marked(store)};
}

}  // namespace knudsen

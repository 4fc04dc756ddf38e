#include "guard/notification.hpp"

#include <fmt/format.h>

#include <array>

#include "base/clock.hpp"
#include "base/json.hpp"
#include "base/subprocess.hpp"
#include "db/runs.hpp"

namespace knudsen {

pid_t send_notification(const std::string& program, const std::filesystem::path& store,
                        const Notification& notification) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> wordings = {
      {{"ended", "has ended"},
       {"stopped", "was stopped"},
       {"failed", "has failed"},
       {"paused", "has paused"},
       {"needs_person", "needs a person"},
       {"guard", "has died"}}};
  const auto& [event, wording] = wordings.at(static_cast<std::size_t>(notification.event));
  const std::string message = fmt::format(
      "{}The campaign on {} {}{}{}", notification.gas_unconfirmed ? "GAS MAY STILL BE FLOWING. " : "",
      store.filename().string(), wording, notification.reason.empty() ? "" : ": ", notification.reason);
  std::error_code ignored;
  const Json object{{"event", event},
                    {"status", status_name(notification.status)},
                    {"reason", notification.reason},
                    {"gas_unconfirmed", notification.gas_unconfirmed},
                    {"run", notification.run > 0 ? Json(notification.run) : Json()},
                    {"store", std::filesystem::absolute(store, ignored).string()},
                    {"utc", utc_now()},
                    {"message", message}};
  return start_detached({program}, input_file(json_text(object) + '\n').get());
}

}  // namespace knudsen

#include <fmt/format.h>
#include <unistd.h>

#include <array>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/campaign_output.hpp"
#include "app/output/output.hpp"
#include "app/serve/server.hpp"
#include "daq/rig/checked_rig.hpp"

namespace knudsen {
namespace {

std::string machine_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

std::string read_page_token(const Arguments& arguments, bool needed) {
  std::string token = arguments.text_or_environment("--token", "KNUDSEN_TOKEN");
  if (token.empty()) return needed || arguments.has("--token") ? fresh_token() : "";
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  if (!std::all_of(token.begin(), token.end(), plain))
    throw InputError("--token: use only letters, digits, - and _");
  return token;
}

/// The files are read again at each use. A slip in one is better found now than from across the lab.
Launcher read_launcher(const Arguments& arguments) {
  Launcher launcher{.store = arguments.store(),
                    .rig = arguments.text("--rig"),
                    .plans = arguments.all("PLAN"),
                    .notify = arguments.text("--notify")};
  if (launcher.rig) {
    load_checked_rig(*launcher.rig);
  } else if (!launcher.plans.empty() || launcher.notify) {
    throw InputError("to start campaigns from the page, serve needs --rig FILE");
  }
  for (const std::string& plan : launcher.plans) load_plan(plan);
  return launcher;
}

int run_server(const Arguments& arguments) {
  const std::string address = arguments.text("--host").value_or("127.0.0.1");
  const auto port = arguments.integer("--port").value_or(8750);
  if (port > 65535) throw InputError("--port: a port is at most 65535");
  const bool everywhere = address == "0.0.0.0" || address == "::";
  AccessPolicy policy{arguments.all("--allow-host"), static_cast<int>(port),
                      read_page_token(arguments, !is_loopback(address))};
  policy.hosts.insert(policy.hosts.end(), {"localhost", everywhere ? machine_name() : address});

  notebook_summaries(arguments.store());  // refuses a file that is no store
  serve_page(read_launcher(arguments), address, policy, [&](int bound) {
    const std::string url = fmt::format("http://{}:{}/{}", url_host(policy.hosts.back()), bound,
                                        policy.token.empty() ? "" : "?token=" + policy.token);
    if (arguments.json()) {
      print_json(
          {{"url", url}, {"port", bound}, {"token", policy.token.empty() ? Json() : Json(policy.token)}});
    } else {
      print_line(fmt::format("Serving {} at {}\nCtrl-C stops the page; a run goes on without it.",
                             arguments.store().string(), url));
    }
  });
  return 0;
}

}  // namespace

Command serve_command() {
  return {"serve",
          Group::campaign,
          "Serve the bench page: start, watch and steer campaigns, and keep the notebook",
          "knudsen serve --port 8750\nknudsen serve plan.toml --rig rig.toml",
          {{"PLAN", "", "the plan files that the page may start", false, true},
           {"--rig", "FILE", "the rig file; with it the page can start, resume and shut off the gas"},
           notify_option(),
           {"--port", "N", "default 8750; 0 takes any free port"},
           {"--host", "ADDRESS", "where to listen; default 127.0.0.1. Any other needs a token"},
           {"--token", "TEXT", "default $KNUDSEN_TOKEN, else a fresh one where one is needed"},
           {"--allow-host", "NAME", "another name by which browsers reach this machine", false, true}},
          run_server};
}

}  // namespace knudsen

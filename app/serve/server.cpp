// The routes.
#include "app/serve/server.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <semaphore>
#include <system_error>
#include <thread>

#include "analysis/export/export.hpp"
#include "app/assets/embedded.hpp"
#include "app/cli/store_access.hpp"
#include "app/serve/api.hpp"
#include "app/serve/bounded_server.hpp"
#include "app/serve/campaign_api.hpp"
#include "base/text.hpp"
#include "daq/safety/safety.hpp"

namespace knudsen {
namespace {

using HttpRequest = httplib::Request;
using HttpResponse = httplib::Response;

void answer_json(HttpResponse& response, const Json& body, int status = 200) {
  response.status = status;
  response.set_content(json_text(body), "application/json; charset=utf-8");
}

void answer_failure(const HttpRequest& /*request*/, HttpResponse& response,
                    const std::exception_ptr& failure) {
  const auto answer = [&](const std::exception& error, int status) {
    answer_json(response, {{"error", error.what()}}, status);
  };
  try {
    std::rethrow_exception(failure);
  } catch (const InputError& error) {
    answer(error, 400);
  } catch (const Json::exception& error) {
    answer(error, 400);
  } catch (const NoRigServed& error) {
    answer(error, 403);
  } catch (const StoreBusy& error) {
    answer(error, 503);
  } catch (const StoreError& error) {
    answer(error, 500);
  } catch (const std::exception& error) {
    answer(error, 409);
  }
}

/// Cookies ignore the port, so each server names its own.
std::string cookie_prefix(const AccessPolicy& policy) { return fmt::format("knudsen_{}=", policy.port); }

RequestHead head_of(const HttpRequest& request, const AccessPolicy& policy) {
  RequestHead head{
      .method = request.method,
      .host = request.get_header_value_count("Host") == 1 ? request.get_header_value("Host") : "",
      .fetch_site = request.get_header_value("Sec-Fetch-Site"),
      .local_address = request.local_addr,
      .tokens = {request.get_param_value("token")},
      .content_length = request.get_header_value("Content-Length"),
      .encoded_body = request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding")};
  if (request.has_header("Origin")) head.origin = request.get_header_value("Origin");
  const auto offer = [&](std::string_view text, std::string_view prefix) {
    if (text.starts_with(prefix)) head.tokens.emplace_back(text.substr(prefix.size()));
  };
  offer(request.get_header_value("Authorization"), "Bearer ");
  const std::string cookies = request.get_header_value("Cookie");
  for (const auto cookie : split(cookies, ';')) offer(trim(cookie), cookie_prefix(policy));
  return head;
}

void guard_routes(httplib::Server& server, const AccessPolicy& policy) {
  // dygraphs colours its legends with inline styles.
  server.set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  server.set_exception_handler(answer_failure);
  server.set_pre_routing_handler([&policy](const HttpRequest& request, HttpResponse& response) {
    if (const auto refusal = refusal_for(head_of(request, policy), policy)) {
      answer_json(response, {{"error", refusal->reason}}, refusal->status);
      return httplib::Server::HandlerResponse::Handled;
    }
    if (request.method == "POST" && !request.has_header("Content-Length")) {
      // httplib would read such a body until the connection closes; by the standard it is empty.
      const_cast<HttpRequest&>(request).set_header("Content-Length", "0");
    }
    if (!policy.token.empty() && request.has_param("token")) {
      response.set_header("Set-Cookie",
                          cookie_prefix(policy) + policy.token + "; Path=/; HttpOnly; SameSite=Strict");
    }
    return httplib::Server::HandlerResponse::Unhandled;
  });
}

void route_assets(httplib::Server& server) {
  const auto asset = [&](const std::string& route, const std::string& file, const std::string& type) {
    server.Get(route, [bytes = embedded_file(file), type](const HttpRequest&, HttpResponse& response) {
      response.set_content(bytes.data(), bytes.size(), type + "; charset=utf-8");
    });
  };
  asset("/", "app/assets/page/index.html", "text/html");
  asset("/page.css", "app/assets/page/page.css", "text/css");
  asset("/dygraph.css", "dygraphs/dygraph.css", "text/css");
  asset("/dygraph.js", "dygraphs/dygraph.min.js", "text/javascript");
  for (const std::string module :
       {"main.js", "common.js", "charts.js", "live.js", "rig.js", "campaign.js", "runs.js", "notebook.js"}) {
    asset("/" + module, "app/assets/page/" + module, "text/javascript");
  }
}

constexpr const char* run_route = R"(/api/runs/(\d{1,15}))";

RunId run_in_path(const HttpRequest& request) { return std::stoll(request.matches[1]); }

/// A key that was passed over would leave the caller believing that it had counted.
Json body_of(const HttpRequest& request, const std::vector<std::string>& keys) {
  Json body = request.body.empty() ? Json::object() : Json::parse(request.body, nullptr, false);
  if (!body.is_object()) throw InputError("the body must be one JSON object");
  for (const auto& entry : body.items()) {
    if (std::count(keys.begin(), keys.end(), entry.key()) > 0) continue;
    throw InputError(fmt::format("unknown key \"{}\"; this route takes {}", printable(entry.key()),
                                 keys.empty() ? "none" : join(keys, ", ")));
  }
  return body;
}

void send_export(const std::filesystem::path& store, const HttpRequest& request, HttpResponse& response) {
  // Several long exports would crowd out the steering. The thread ends with its request.
  setpriority(PRIO_PROCESS, static_cast<id_t>(gettid()), getpriority(PRIO_PROCESS, 0) + 10);
  const RunId run = run_in_path(request);
  const std::string format = request.matches[3];
  const std::string table = request.matches[2];
  Database db = open_notebook(store);
  response.set_content(export_runs(db, {&run, 1}, parse_export_format(format),
                                   table == "run" ? std::nullopt : std::optional(parse_export_table(table)))
                           .bytes,
                       std::string(media_type(parse_export_format(format))));
  response.set_header("Content-Disposition",
                      fmt::format("attachment; filename=\"{}-{}.{}\"", table, run, format));
}

/// Slow requests take turns, so that however many of them wait, others find room.
class Turns {
 public:
  Turns(int at_work, int waiting, std::chrono::seconds patience)
      : admitted_(at_work + waiting), at_work_(at_work), patience_(patience) {}

  httplib::Server::Handler in_turn(httplib::Server::Handler handler) {
    return [this, handler = std::move(handler)](const HttpRequest& request, HttpResponse& response) {
      const Place admitted(admitted_, std::chrono::seconds(0));
      const Place at_work(at_work_, patience_);
      handler(request, response);
    };
  }

 private:
  struct Place {
    Place(std::counting_semaphore<>& free, std::chrono::seconds patience) : places(free) {
      if (!places.try_acquire_for(patience)) throw StoreBusy("too many requests are waiting; try again");
    }
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;
    ~Place() { places.release(); }

    std::counting_semaphore<>& places;
  };

  std::counting_semaphore<> admitted_;
  std::counting_semaphore<> at_work_;
  std::chrono::seconds patience_;
};

/// No kind of request waits for another kind, and all together leave room among the server's connections.
struct Queues {
  Turns store{8, 56, std::chrono::seconds(10)};
  Turns findings{1, 7, std::chrono::seconds(60)};  // one at a time, to leave the processors to a live run
  Turns reports{1, 3, std::chrono::seconds(60)};
  Turns starts{1, 0, std::chrono::seconds(0)};
  Turns shut_offs{1, 3, std::chrono::seconds(60)};
};

httplib::Server::Handler json_handler(std::function<Json(const HttpRequest&)> make) {
  return [make = std::move(make)](const HttpRequest& request, HttpResponse& response) {
    answer_json(response, make(request));
  };
}

/// These never wait for the store.
void route_live_run(httplib::Server& server, const std::filesystem::path& store) {
  server.Get("/api/live", json_handler([&](const HttpRequest&) { return api_live(store); }));
  server.Post("/api/(pause|continue|abort|accept)", json_handler([&](const HttpRequest& request) {
                // Nothing stands in the way of an abort or a pause, which shut off the gas.
                if (request.matches[1] == "continue" || request.matches[1] == "accept") body_of(request, {});
                return api_steer(store, find_request(request.matches[1].str()).value());
              }));
}

void route_stored_runs(httplib::Server& server, const std::filesystem::path& store, Turns& turns) {
  const auto json = [&](auto make) { return turns.in_turn(json_handler(make)); };
  const std::string run = run_route;
  server.Get("/api/runs", json([&](const HttpRequest&) { return api_runs(store); }));
  server.Get(run, json([&](const HttpRequest& request) { return api_run(store, run_in_path(request)); }));
  server.Get(run + "/history", json([&](const HttpRequest& request) {
               const auto last = parse_number(request.get_param_value("last"));
               return api_history(store, run_in_path(request), last > 0 ? last : std::nullopt);
             }));
  server.Get(run + R"(/(run|points|samples|fits|notes)\.(csv|json|xlsx))",
             turns.in_turn([&](const HttpRequest& request, HttpResponse& response) {
               send_export(store, request, response);
             }));
  const auto change = [&](const std::string& action, auto api, const std::vector<std::string>& keys) {
    server.Post(run + action, json([&store, api, keys](const HttpRequest& request) {
                  return api(store, run_in_path(request), body_of(request, keys));
                }));
  };
  change("/exclude", api_exclude, {"point", "reason", "undo"});
  change("/fit", api_refit, {"model", "weights"});
  change("/note", api_note, {"text"});
  change("/void", api_void, {"reason", "undo"});
  change("/amend", api_amend, {"changes", "reason", "undo", "campaign"});
  server.Get("/api/campaign", json([&](const HttpRequest&) { return api_campaign(store, std::nullopt); }));
  server.Get(run + "/campaign",
             json([&](const HttpRequest& request) { return api_campaign(store, run_in_path(request)); }));
}

void route_results(httplib::Server& server, const Launcher& launcher, Queues& queues) {
  server.Get(std::string(run_route) + "/findings",
             queues.findings.in_turn(json_handler([&](const HttpRequest& request) {
               return api_findings(launcher.store, run_in_path(request));
             })));
  server.Get("/report", queues.reports.in_turn([&](const HttpRequest& request, HttpResponse& response) {
    Arguments::Values named;
    if (request.has_param("runs")) named["runs"] = {request.get_param_value("runs")};
    response.set_content(launcher.report(Arguments(named).integers("runs")), "text/html; charset=utf-8");
  }));
}

void route_rig(httplib::Server& server, const Launcher& launcher, Queues& queues) {
  server.Get(
      "/api/bench", json_handler([&](const HttpRequest&) -> Json {
        return {{"rig", or_null(launcher.rig)}, {"plans", launcher.plans}, {"amendable", amendable_json()}};
      }));
  const std::string plan = R"(/api/plans/(\d{1,6}))";
  server.Get(plan, queues.store.in_turn(json_handler([&](const HttpRequest& request) {
    return launcher.dry_run(std::stoul(request.matches[1]));
  })));
  server.Post(plan + "/start", queues.starts.in_turn(json_handler([&](const HttpRequest& request) {
    launcher.start(std::stoul(request.matches[1]), body_of(request, {"digest"}).value("digest", ""));
    return api_live(launcher.store);
  })));
  server.Post(std::string(run_route) + "/resume",
              queues.starts.in_turn(json_handler([&](const HttpRequest& request) {
                body_of(request, {});
                launcher.resume(run_in_path(request));
                return api_live(launcher.store);
              })));
  server.Post("/api/safe", queues.shut_offs.in_turn(json_handler([&](const HttpRequest&) {
    Json answer = launcher.make_safe();
    answer.update(api_live(launcher.store));
    return answer;
  })));
}

int bind_server(httplib::Server& server, const std::string& address, int port) {
  // httplib's default, SO_REUSEPORT, would let a second server share the port unnoticed.
  server.set_socket_options([](socket_t socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  });
  errno = EADDRNOTAVAIL;  // stands if the name does not resolve
  const int bound =
      port == 0 ? server.bind_to_any_port(address) : (server.bind_to_port(address, port) ? port : -1);
  if (bound < 0) {
    throw std::runtime_error(fmt::format("cannot listen on {}:{}: {}; choose another --port or --host",
                                         url_host(address), port, std::generic_category().message(errno)));
  }
  return bound;
}

}  // namespace

void serve_page(const Launcher& launcher, const std::string& address, AccessPolicy policy,
                const std::function<void(int port)>& ready) {
  const StopSignals signals;
  Queues queues;
  BoundedServer server;
  guard_routes(server, policy);
  route_assets(server);
  route_live_run(server, launcher.store);
  route_stored_runs(server, launcher.store, queues.store);
  route_results(server, launcher, queues);
  route_rig(server, launcher, queues);
  policy.port = bind_server(server, address, policy.port);
  ready(policy.port);

  const std::jthread watcher([&](const std::stop_token& finished) {
    while (!finished.stop_requested()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      if (stop_reason() && server.is_running()) return server.stop();
    }
  });
  if (!server.serve()) throw std::runtime_error("the server's socket failed");
}

}  // namespace knudsen

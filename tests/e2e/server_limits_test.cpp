#include <arpa/inet.h>
#include <fmt/format.h>

#include "base/descriptor.hpp"
#include "db/spool/live_folder.hpp"
#include "db/store.hpp"
#include "tests/e2e/campaign_fixture.hpp"

namespace knudsen::test {
namespace {

/// The page's server, in the test's own folder and on a port of its own.
struct ServedBench : CampaignBench {
  ServedBench() {
    REQUIRE(eventually([&] { return server.out().ends_with("}\n"); }));
    port = nlohmann::json::parse(server.out()).at("port");
  }

  [[nodiscard]] Descriptor send_bytes(const std::string& bytes) const {
    Descriptor client(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    REQUIRE(connect(client.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0);
    send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    return client;
  }
  [[nodiscard]] Descriptor ask(const std::string& request, const std::string& headers = "") const {
    return send_bytes(fmt::format("{} HTTP/1.1\r\nHost: localhost:{}\r\n{}\r\n", request, port, headers));
  }
  static std::string answer(const Descriptor& client) {
    std::string whole;
    std::array<char, 4096> block{};
    for (ssize_t count = 0; (count = recv(client.get(), block.data(), block.size(), 0)) > 0;) {
      whole.append(block.data(), static_cast<std::size_t>(count));
    }
    return whole;
  }
  static bool unanswered(const Descriptor& client) {
    char byte = 0;
    return recv(client.get(), &byte, 1, MSG_DONTWAIT | MSG_PEEK) < 0;
  }

  Process server{dir, {"serve", "--port", "0", "--json"}};
  std::uint16_t port = 0;
};

TEST_CASE_METHOD(ServedBench, "the server bounds a request's headers, and serves no ranges", "[serve]") {
  std::string headers;
  std::string ranges = "Range: bytes=0-";
  for (int i = 0; i < 2000; ++i) {
    headers += fmt::format("X-Filler-{}: {:0100}\r\n", i, i);
    ranges += ",0-";
  }
  CHECK(answer(ask("GET /api/live", headers)).starts_with("HTTP/1.1 431"));
  const std::string whole = answer(ask("GET /dygraph.js"));
  CHECK(whole.starts_with("HTTP/1.1 200"));
  CHECK(answer(ask("GET /dygraph.js", ranges + "\r\n")).size() == whole.size());
  CHECK(answer(ask("GET /dygraph.js", "Accept-Encoding: br, gzip\r\n")).size() == whole.size());
  answer(ask("GET /", "Range: bytes=99999999999999999999999-\r\n"));
  CHECK(answer(ask("GET /api/live")).starts_with("HTTP/1.1 200"));
}

TEST_CASE_METHOD(ServedBench, "neither slow clients nor a locked store hold up an abort", "[serve]") {
  start_sim({}, "100");
  Process run(dir, endless_words());
  await_gas();
  Database holder = open_store(store);
  holder.execute("BEGIN EXCLUSIVE");
  std::vector<Descriptor> clients;
  clients.reserve(440);
  for (int i = 0; i < 100; ++i) clients.push_back(ask("GET /api/runs/1"));
  for (int i = 0; i < 40; ++i)
    clients.push_back(ask(i % 2 == 0 ? "GET /api/runs/1/findings" : "GET /report"));
  for (int i = 0; i < 300; ++i) clients.push_back(send_bytes("GET /api/live HTTP/1.1\r\nHo"));

  CHECK_THAT(answer(ask("GET /api/live")), ContainsSubstring("\"state\""));
  CHECK(answer(ask("POST /api/abort")).starts_with("HTTP/1.1 200"));
  // They were answered ahead of the readers, which still wait.
  CHECK(std::count_if(clients.begin(), clients.begin() + 100, unanswered) >= 8);
  CHECK(eventually([&] { return sim().gas_off(); }));
}

TEST_CASE_METHOD(ServedBench, "a request that the run does not take up is answered all the same", "[serve]") {
  const LiveLock deaf_run(store);
  dir.write("knudsen.db-live/requests", "");
  CHECK_THAT(answer(ask("POST /api/pause")), ContainsSubstring(R"("acknowledged":false)"));
  CHECK(slurp(deaf_run.folder().requests).size() == 1);
}

}  // namespace
}  // namespace knudsen::test

// Who may use the page. Decided before any routing; see docs/guides/page.md.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

struct AccessPolicy {
  std::vector<std::string> hosts;  // the names that are ours, without the port
  int port = 0;
  std::string token;  // empty: none is needed
};

/// The parts of a request that decide it. A header that is absent is empty.
struct RequestHead {
  std::string method;
  std::string host;
  std::optional<std::string> origin;
  std::string fetch_site;     // Sec-Fetch-Site
  std::string local_address;  // at which the connection arrived
  std::vector<std::string> tokens;
  std::string content_length;
  bool encoded_body = false;  // chunked or compressed, and so of unknown size
};

struct Refusal {
  int status;
  std::string reason;
};

inline constexpr std::size_t longest_request_body = 16384;

std::optional<Refusal> refusal_for(const RequestHead& request, const AccessPolicy& policy);

bool is_loopback(std::string_view host);
/// As it stands in a URL: an IPv6 address gains its brackets.
std::string url_host(std::string_view host);
/// 128 random bits, in hexadecimal.
std::string fresh_token();

}  // namespace knudsen

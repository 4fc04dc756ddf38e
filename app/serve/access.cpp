#include "app/serve/access.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "base/text.hpp"

namespace knudsen {
namespace {

/// A name that another site has pointed at this machine (DNS rebinding) is not ours.
bool host_is_ours(const RequestHead& request, const AccessPolicy& policy) {
  const auto names_us = [&](const std::string& host) {
    return equal_ignoring_case(request.host, fmt::format("{}:{}", url_host(host), policy.port)) ||
           (policy.port == 80 && equal_ignoring_case(request.host, url_host(host)));
  };
  return names_us(request.local_address) || std::any_of(policy.hosts.begin(), policy.hosts.end(), names_us);
}

/// Takes as long wherever the first difference lies.
bool same_token(std::string_view offered, std::string_view token) {
  int difference = offered.size() == token.size() ? 0 : 1;
  for (std::size_t i = 0; i < std::min(offered.size(), token.size()); ++i)
    difference |= offered[i] ^ token[i];
  return difference == 0;
}

/// Browsers send Origin with every POST, so a request without one comes from a script.
bool from_another_site(const RequestHead& request) {
  if (request.origin) return !equal_ignoring_case(*request.origin, "http://" + request.host);
  return !request.fetch_site.empty() && request.fetch_site != "same-origin";
}

}  // namespace

std::optional<Refusal> refusal_for(const RequestHead& request, const AccessPolicy& policy) {
  if (!host_is_ours(request, policy))
    return Refusal{403, "this server does not answer to that name; see --allow-host"};
  const auto opens = [&](const std::string& offered) { return same_token(offered, policy.token); };
  if (!policy.token.empty() && std::none_of(request.tokens.begin(), request.tokens.end(), opens)) {
    return Refusal{401, "a token is needed; open the address that `knudsen serve` printed"};
  }
  const bool reading = request.method == "GET" || request.method == "HEAD";
  if (!reading && from_another_site(request)) return Refusal{403, "changes are taken from this page only"};
  if (!reading && request.method != "POST") return Refusal{405, "use GET to read and POST to change"};
  if (request.encoded_body) return Refusal{411, "send the body plain, with a Content-Length"};
  const auto length = request.content_length.empty() ? 0 : parse_number(request.content_length);
  if (!length || *length < 0 || *length > longest_request_body) {
    return Refusal{413, fmt::format("a body may hold at most {} bytes", longest_request_body)};
  }
  return std::nullopt;
}

bool is_loopback(std::string_view host) {
  return host == "127.0.0.1" || host == "::1" || host == "localhost";
}

std::string url_host(std::string_view host) {
  return host.find(':') == std::string_view::npos ? std::string(host) : fmt::format("[{}]", host);
}

std::string fresh_token() {
  std::random_device entropy;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
}

}  // namespace knudsen

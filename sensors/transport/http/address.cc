#include "sensors/transport/http/address.h"

#include <charconv>
#include <optional>

#include <arpa/inet.h>
#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::http {
namespace {

std::optional<Address> numeric(const std::string& host, uint16_t port) {
  if (host == "localhost") return Address{"127.0.0.1", port, true};
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return Address{host, port, ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET};
  }
  if (!host.starts_with('[') || !host.ends_with(']')) return {};
  const std::string bare = host.substr(1, host.size() - 2);
  if (in6_addr v6{}; inet_pton(AF_INET6, bare.c_str(), &v6) == 1) {
    return Address{bare, port, IN6_IS_ADDR_LOOPBACK(&v6) != 0};
  }
  return {};
}

}  // namespace

std::pair<std::string, uint16_t> split_address(const std::string& text) {
  const size_t colon = text.rfind(':');
  const char* const last = text.data() + text.size();
  uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data() + (colon + 1), last, port);
  if (colon != std::string::npos && colon > 0 && error == std::errc() && end == last &&
      text.find_first_of("/, ") == std::string::npos && printable(text, text.size()) == text) {
    return {text.substr(0, colon), port};
  }
  throw invalid_argument(
      fmt::format("'{}' is not one HOST:PORT, such as 127.0.0.1:9000, with a port up to 65535",
                  printable(text)));
}

bool is_loopback_host(const std::string& host) {
  const std::optional<Address> address = numeric(host, 0);
  return address && address->is_loopback;
}

Address Address::parse(const std::string& text) {
  const auto [name, number] = split_address(text);
  if (const std::optional<Address> address = numeric(name, number)) return *address;
  throw invalid_argument(fmt::format(
      "'{}' is not a numeric address; use 127.0.0.1 or [::1] for this machine alone, or 0.0.0.0 "
      "for every network",
      printable(name)));
}

std::string Address::to_string() const {
  const bool is_v6 = host.find(':') != std::string::npos;
  return (is_v6 ? "[" + host + "]" : host) + ":" + std::to_string(port);
}

}  // namespace vitals::http

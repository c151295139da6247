#include "server/config/address.h"

#include <charconv>
#include <cstdint>

#include <arpa/inet.h>
#include <fmt/core.h>

#include "pipeline/core/printable.h"

namespace vitals {

Address Address::parse(const std::string& text) {
  const size_t colon = text.rfind(':');
  const char* const last = text.data() + text.size();
  uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data() + (colon + 1), last, port);
  if (colon == std::string::npos || error != std::errc() || end != last) {
    throw invalid_argument(
        fmt::format("'{}' is not ADDRESS:PORT with a port up to 65535, such as 127.0.0.1:50051",
                    printable(text)));
  }
  const std::string host = text.substr(0, colon);
  if (host == "localhost") return {"127.0.0.1", port, true};
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return {host, port, ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET};
  }
  if (in6_addr v6{}; host.starts_with('[') && host.ends_with(']') &&
                     inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(), &v6) == 1) {
    return {host, port, IN6_IS_ADDR_LOOPBACK(&v6) != 0};
  }
  throw invalid_argument(fmt::format(
      "'{}' is not a numeric address; use 127.0.0.1 or [::1] for this machine alone, or 0.0.0.0 "
      "for every network",
      printable(host)));
}

Error cannot_listen(const std::string& address, const std::string& setting) {
  return {Error::Kind::unavailable,
          fmt::format("cannot listen on {}: the port is in use or reserved, or the address is not "
                      "this machine's; stop the other program, or change {}",
                      address, setting)};
}

}  // namespace vitals

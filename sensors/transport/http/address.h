#pragma once

#include <cstdint>
#include <string>
#include <utility>

namespace vitals::http {

// "HOST:PORT" as its two parts. Throws Error.
std::pair<std::string, uint16_t> split_address(const std::string& text);

// Whether this is "localhost" or a loopback address, with IPv6 in brackets.
bool is_loopback_host(const std::string& host);

// Somewhere to listen.
struct Address {
  std::string host{};  // numeric, without brackets
  uint16_t port = 0;
  bool is_loopback = true;

  // Reads "127.0.0.1:8470", "[::1]:8470" or "localhost:8470". Throws Error.
  static Address parse(const std::string& text);
  std::string to_string() const;
};

}  // namespace vitals::http

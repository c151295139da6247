#pragma once

#include <string>

#include "pipeline/core/error.h"

namespace vitals {

// Somewhere to listen.
struct Address {
  std::string host{};  // numeric; in brackets if it is IPv6
  int port = 0;
  bool is_loopback = true;

  // Reads "127.0.0.1:50051", "[::1]:50051" or "localhost:50051". Throws Error.
  static Address parse(const std::string& text);
  std::string to_string() const { return host + ":" + std::to_string(port); }
};

// `setting` is the key that chose the address.
Error cannot_listen(const std::string& address, const std::string& setting);

}  // namespace vitals

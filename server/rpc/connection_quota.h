#pragma once

#include <chrono>
#include <map>
#include <string>

#include <sys/types.h>

namespace vitals {

// Counts the API's connections, so that no one address can take them all. gRPC does not say when it
// closes one, so each is known by its descriptor and its inode.
class ConnectionQuota {
 public:
  static constexpr size_t most_from_one_address = 8192;  // or half of the limit on open files

  // Whether this new connection may stay.
  bool take(int connection, size_t most_open_files);

 private:
  struct Connection {
    std::string address;
    ino_t inode = 0;
  };
  using Connections = std::map<int, Connection>;  // by descriptor

  void forget_closed();
  Connections::iterator forget(Connections::iterator connection);

  Connections connections_;
  std::map<std::string, size_t> counts_;  // by address
  std::chrono::steady_clock::time_point next_search_{};
};

}  // namespace vitals

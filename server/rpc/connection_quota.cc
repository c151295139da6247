#include "server/rpc/connection_quota.h"

#include <algorithm>

#include <boost/asio/ip/tcp.hpp>
#include <sys/socket.h>
#include <sys/stat.h>

namespace vitals {
namespace {

// 0 if it is closed.
ino_t inode_of(int descriptor) {
  struct stat file{};
  return fstat(descriptor, &file) == 0 ? file.st_ino : 0;
}

std::string peer_address_of(int connection) {
  boost::asio::ip::tcp::endpoint peer;
  socklen_t size = peer.capacity();
  return getpeername(connection, peer.data(), &size) == 0 ? peer.address().to_string() : "";
}

}  // namespace

bool ConnectionQuota::take(int connection, size_t most_open_files) {
  if (const auto reused = connections_.find(connection); reused != connections_.end()) {
    forget(reused);
  }
  const std::string address = peer_address_of(connection);
  const auto is_full = [&] {
    return counts_.contains(address) &&
           counts_.at(address) >= std::min(most_from_one_address, most_open_files / 2);
  };
  if (is_full()) forget_closed();
  if (is_full()) return false;
  connections_[connection] = {address, inode_of(connection)};
  ++counts_[address];
  return true;
}

// It takes a tenth of the time at most, so that a flood of refusals does not delay other addresses.
void ConnectionQuota::forget_closed() {
  const auto began = std::chrono::steady_clock::now();
  if (began < next_search_) return;
  for (auto each = connections_.begin(); each != connections_.end();) {
    each = inode_of(each->first) == each->second.inode ? std::next(each) : forget(each);
  }
  next_search_ = began + 10 * (std::chrono::steady_clock::now() - began);
}

ConnectionQuota::Connections::iterator ConnectionQuota::forget(Connections::iterator connection) {
  if (--counts_.at(connection->second.address) == 0) counts_.erase(connection->second.address);
  return connections_.erase(connection);
}

}  // namespace vitals

#include "server/rpc/tcp_listener.h"

#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ip/v6_only.hpp>
#include <boost/asio/steady_timer.hpp>
#include <fcntl.h>
#include <sys/resource.h>

#include "server/core/run_loop.h"
#include "server/rpc/connection_quota.h"

namespace vitals {
namespace {

using boost::asio::ip::tcp;

constexpr std::chrono::milliseconds accept_retry_period{250};

size_t most_open_files() {
  rlimit limit{};
  return getrlimit(RLIMIT_NOFILE, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

// Callers must leave an eighth of the descriptors to the sensors and the store. A new descriptor
// has the lowest free number, so a high one shows that few are left.
bool is_reserved(int descriptor) {
  const size_t limit = most_open_files();
  return static_cast<size_t>(descriptor) >= limit - limit / 8;
}

void listen_on(tcp::acceptor& acceptor, const boost::asio::ip::address& host, uint16_t port) {
  tcp::endpoint endpoint(host, port);
  // As in gRPC, either wildcard stands for both families, where the machine has both.
  if (boost::system::error_code no_ipv6; host.is_unspecified()) {
    acceptor.open(tcp::v6(), no_ipv6);
    endpoint = {no_ipv6 ? tcp::v4() : tcp::v6(), port};
  }
  if (!acceptor.is_open()) acceptor.open(endpoint.protocol());
  fcntl(acceptor.native_handle(), F_SETFD, FD_CLOEXEC);
  if (endpoint.address().is_v6()) acceptor.set_option(boost::asio::ip::v6_only(false));
  acceptor.set_option(tcp::acceptor::reuse_address(true));
  acceptor.set_option(tcp::no_delay(true));  // connections inherit it
  acceptor.non_blocking(true);
  acceptor.bind(endpoint);
  acceptor.listen();
}

}  // namespace

struct TcpListener::Parts {
  void accept_all() {
    const int listening = acceptor.native_handle();
    for (;;) {
      const int connection = accept4(listening, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
      if (connection < 0) break;
      if (is_reserved(connection)) {
        close(connection);
        warn_once("it has too many connections");
      } else if (!quota.take(connection, most_open_files())) {
        close(connection);
        warn_once("one address has too many connections");
      } else {
        is_failing = false;
        handler(listening, connection);
      }
    }
    const int cause = errno;
    const auto again = [this](const boost::system::error_code&) { accept_all(); };
    if (cause == EAGAIN) return acceptor.async_wait(tcp::acceptor::wait_read, again);
    warn_once(std::generic_category().message(cause));
    retry.expires_after(accept_retry_period);
    retry.async_wait(again);
  }

  void warn_once(std::string_view cause) {
    if (std::exchange(is_failing, true)) return;
    spdlog::warn(
        "the API takes no new caller for now: {}; close idle clients, or raise the limit "
        "on open files",
        cause);
  }

  boost::asio::io_context context{1};
  tcp::acceptor acceptor{context};
  boost::asio::steady_timer retry{context};
  Handler handler;
  ConnectionQuota quota;
  bool is_failing = false;
  std::thread thread;
};

TcpListener::TcpListener(const Address& address, const std::string& setting)
    : parts_(std::make_unique<Parts>()) {
  try {
    listen_on(parts_->acceptor, boost::asio::ip::make_address(address.host), address.port);
  } catch (const boost::system::system_error&) {
    throw cannot_listen(address.to_string(), setting);
  }
}

TcpListener::~TcpListener() {
  parts_->context.stop();
  if (parts_->thread.joinable()) parts_->thread.join();
}

uint16_t TcpListener::port() const { return parts_->acceptor.local_endpoint().port(); }

void TcpListener::start(Handler handler) {
  parts_->handler = std::move(handler);
  parts_->thread = std::thread([this] {
    parts_->accept_all();
    run_loop(parts_->context, "listener");
  });
}

}  // namespace vitals

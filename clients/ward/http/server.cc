#include "clients/ward/http/server.h"

#include <list>
#include <utility>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>

#include "clients/ward/http/stream.h"
#include "pipeline/core/error.h"

namespace vitals::ward::http {
namespace {

using asio::ip::tcp;
using Socket = asio::basic_stream_socket<tcp, Stream::executor_type>;

constexpr size_t most_connections = 500;
constexpr ptrdiff_t most_from_one_peer = 200;
// The system would otherwise hold megabytes of old vitals for a slow reader.
constexpr int send_buffer_bytes = 128 << 10;

class SocketStream final : public Stream {
 public:
  SocketStream(Socket socket, std::optional<asio::ssl::context>& tls) : socket_(std::move(socket)) {
    error_code ignored;  // the first read will fail too
    peer_ = socket_.remote_endpoint(ignored).address().to_string();
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(Socket::send_buffer_size(send_buffer_bytes), ignored);
    if (tls) tls_.emplace(socket_, *tls);
  }

  executor_type get_executor() noexcept override { return socket_.get_executor(); }
  const std::string& peer() const override { return peer_; }

  void handshake(Done done) override {
    if (!tls_) return done({}, 0);
    tls_->async_handshake(asio::ssl::stream_base::server,
                          [done = std::move(done)](error_code error) { done(error, 0); });
  }

  void close() override {
    error_code ignored;
    socket_.close(ignored);
  }

 private:
  void read(asio::mutable_buffer room, Done done) override {
    if (tls_) return tls_->async_read_some(room, std::move(done));
    socket_.async_read_some(room, std::move(done));
  }

  void write(asio::const_buffer bytes, Done done) override {
    if (tls_) return asio::async_write(*tls_, bytes, std::move(done));
    socket_.async_write_some(bytes, std::move(done));
  }

  Socket socket_;
  std::optional<asio::ssl::stream<Socket&>> tls_;
  std::string peer_;
};

}  // namespace

struct Server::Listener {
  void accept(const Handler& handler) {
    accepting = true;
    acceptor.async_accept([this, &handler](error_code error, Socket socket) {
      accepting = false;
      if (error) return;  // such as too many open files; the next tick tries again
      auto stream = std::make_shared<SocketStream>(std::move(socket), tls);
      if (has_room_for(stream->peer())) {
        streams.push_back(stream);
        serve(std::move(stream), handler);
      }
      accept(handler);
    });
  }

  bool has_room_for(const std::string& peer) {
    streams.remove_if([](const auto& stream) { return stream.expired(); });
    const auto is_theirs = [&](const auto& stream) { return stream.lock()->peer() == peer; };
    return streams.size() < most_connections &&
           std::ranges::count_if(streams, is_theirs) < most_from_one_peer;
  }

  std::optional<asio::ssl::context> tls;
  asio::io_context context;
  asio::signal_set signals{context, SIGINT, SIGTERM};
  asio::basic_socket_acceptor<tcp, Stream::executor_type> acceptor{context};
  bool accepting = false;
  std::list<std::weak_ptr<Stream>> streams;
};

Server::Server(const Address& address, const std::optional<Tls>& tls)
    : address_(address), listener_(std::make_unique<Listener>()) {
  if (tls) listener_->tls.emplace(tls->share_context());
  try {
    listener_->acceptor = {listener_->context,
                           {asio::ip::make_address(address.host), address.port}};
    address_.port = listener_->acceptor.local_endpoint().port();
  } catch (const boost::system::system_error& error) {
    throw Error(Error::Kind::unavailable,
                fmt::format("cannot listen on {}: {}; stop the other program, or change --listen",
                            address.to_string(), error.code().message()));
  }
}

Server::~Server() = default;

void Server::run(const Handler& handler, std::chrono::milliseconds tick_period,
                 const std::function<void()>& tick) {
  asio::io_context& context = listener_->context;
  listener_->signals.async_wait([&](error_code /*error*/, int /*signal*/) { context.stop(); });
  while (!context.stopped()) {
    if (!listener_->accepting) listener_->accept(handler);
    context.run_for(tick_period);
    tick();
  }
}

}  // namespace vitals::ward::http

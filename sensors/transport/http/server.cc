#include "sensors/transport/http/server.h"

#include <algorithm>
#include <list>
#include <map>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "sensors/transport/http/stream.h"

namespace vitals::http {
namespace {

using asio::ip::tcp;
using Socket = asio::basic_stream_socket<tcp, Stream::executor_type>;

constexpr size_t most_connections = 500;
constexpr size_t most_from_one_peer = 200;
// The system would otherwise hold megabytes of old vitals for a slow reader.
constexpr int send_buffer_bytes = 128 << 10;

class SocketStream final : public Stream {
 public:
  SocketStream(Socket socket, const TlsSource& tls) : socket_(std::move(socket)) {
    error_code ignored;  // the first read will fail too
    peer_ = socket_.remote_endpoint(ignored).address().to_string();
    socket_.set_option(tcp::no_delay(true), ignored);
    socket_.set_option(Socket::send_buffer_size(send_buffer_bytes), ignored);
    if (tls) tls_.emplace(socket_, identity_.emplace(tls()).context());
  }

  executor_type get_executor() noexcept override { return socket_.get_executor(); }
  const std::string& peer() const override { return peer_; }

  std::string certificate_name() override {
    if (!tls_) return {};
    const X509* certificate = SSL_get0_peer_certificate(tls_->native_handle());
    if (certificate == nullptr || SSL_get_verify_result(tls_->native_handle()) != X509_V_OK) {
      return {};
    }
    const X509_NAME* subject = X509_get_subject_name(certificate);
    const int place = X509_NAME_get_index_by_NID(subject, NID_commonName, -1);
    if (place < 0) return {};
    const ASN1_STRING* name = X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, place));
    const unsigned char* letters = ASN1_STRING_get0_data(name);
    return {letters, letters + ASN1_STRING_length(name)};
  }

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
  std::optional<Tls> identity_;  // which a renewal must not free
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
      make_room_for(stream->peer());
      streams.push_back(stream);
      serve(std::move(stream), handler);
      accept(handler);
    });
  }

  // At the cost of the address that has most, so that idle connections lock nobody out.
  void make_room_for(const std::string& peer) {
    streams.remove_if([](const auto& each) { return each.expired() || each.lock()->is_channel(); });
    std::map<std::string, size_t> counts{{peer, 0}};
    for (const auto& stream : streams) ++counts[stream.lock()->peer()];
    if (counts[peer] < most_from_one_peer && streams.size() < most_connections) return;
    ++counts[peer];
    const auto count_of = [&](const auto& stream) { return counts[stream.lock()->peer()]; };
    const auto oldest = std::ranges::max_element(streams, {}, count_of);
    oldest->lock()->close();
    streams.erase(oldest);
  }

  TlsSource tls;
  asio::io_context context;
  // Or the context would stop by itself while it has no connection and cannot accept one.
  asio::executor_work_guard<Stream::executor_type> work{context.get_executor()};
  asio::signal_set signals{context};
  asio::basic_socket_acceptor<tcp, Stream::executor_type> acceptor{context};
  bool accepting = false;
  std::list<std::weak_ptr<Stream>> streams;  // the oldest first
};

Server::Server(const Address& address, TlsSource tls)
    : address_(address), listener_(std::make_unique<Listener>()) {
  listener_->tls = std::move(tls);
  try {
    listener_->acceptor = {listener_->context,
                           {asio::ip::make_address(address.host), address.port}};
    address_.port = listener_->acceptor.local_endpoint().port();
  } catch (const boost::system::system_error& error) {
    throw Error(Error::Kind::unavailable, fmt::format("cannot listen on {}: {}",
                                                      address.to_string(), error.code().message()));
  }
}

Server::~Server() = default;

void Server::stop_on_signals() {
  listener_->signals.add(SIGINT);
  listener_->signals.add(SIGTERM);
  listener_->signals.async_wait([this](error_code /*error*/, int /*signal*/) { stop(); });
}

void Server::stop() { listener_->context.stop(); }

void Server::run(const Handler& handler, std::chrono::milliseconds tick_period,
                 const std::function<void()>& tick) {
  asio::io_context& context = listener_->context;
  while (!context.stopped()) {
    if (!listener_->accepting) listener_->accept(handler);
    context.run_for(tick_period);
    tick();
  }
}

}  // namespace vitals::http

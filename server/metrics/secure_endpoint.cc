#include "server/metrics/secure_endpoint.h"

#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/read_until.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/write.hpp>
#include <fmt/core.h>

#include "server/core/run_loop.h"

namespace vitals {
namespace {

namespace asio = boost::asio;
using asio::ip::tcp;
using Failure = boost::system::error_code;

constexpr size_t largest_request_bytes = 8192;
constexpr std::chrono::seconds longest_exchange{10};
constexpr std::chrono::milliseconds accept_retry{100};

std::string password_in(const std::string& request) {
  constexpr std::string_view header = "\r\nauthorization: basic ";
  const char* found = strcasestr(request.c_str(), std::string(header).c_str());
  if (found == nullptr) return {};
  const char* const coded = found + header.size();
  std::string login(request.size(), '\0');
  EVP_DecodeBlock(reinterpret_cast<unsigned char*>(login.data()),
                  reinterpret_cast<const unsigned char*>(coded),
                  static_cast<int>(std::strcspn(coded, "\r")));
  login.resize(login.find('\0'));
  return login.substr(login.find(':') + 1);
}

std::string response_to(const std::string& request, const SecureEndpoint::Handlers& handlers) {
  const auto response = [](std::string_view status, const std::string& body) {
    return fmt::format(
        "HTTP/1.1 {}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
        "Content-Length: {}\r\nConnection: close\r\n\r\n{}",
        status, body.size(), body);
  };
  if (!handlers.accepts(password_in(request))) {
    return response("401 Unauthorized\r\nWWW-Authenticate: Basic realm=\"vitalsd\"",
                    "Give a token as the password.\n");
  }
  if (!request.starts_with("GET /metrics ") && !request.starts_with("GET /metrics?")) {
    return response("404 Not Found", "There is only GET /metrics.\n");
  }
  return response("200 OK", handlers.page());
}

// One request on one connection, which is closed when the last handler lets go of it.
struct Exchange {
  asio::ssl::stream<tcp::socket> stream;
  asio::steady_timer deadline{stream.get_executor(), longest_exchange};
  std::string text{};
};

void serve(const std::shared_ptr<Exchange>& exchange, const SecureEndpoint::Handlers& handlers) {
  exchange->deadline.async_wait([weak = std::weak_ptr(exchange)](Failure ignored) {
    if (const auto late = weak.lock()) ignored = late->stream.next_layer().close(ignored);
  });
  const auto answer = [exchange, &handlers](const Failure& failure, size_t /*bytes*/) {
    if (failure) return;
    exchange->text = response_to(exchange->text, handlers);
    asio::async_write(exchange->stream, asio::buffer(exchange->text),
                      [exchange](const Failure& /*failure*/, size_t /*bytes*/) {});
  };
  exchange->stream.async_handshake(
      asio::ssl::stream_base::server, [exchange, answer](const Failure& failure) {
        if (failure) return;
        asio::async_read_until(exchange->stream,
                               asio::dynamic_buffer(exchange->text, largest_request_bytes),
                               "\r\n\r\n", answer);
      });
}

}  // namespace

struct SecureEndpoint::Loop {
  void accept() {
    acceptor.async_accept([this](const Failure& failure, tcp::socket socket) {
      if (failure) {  // such as a lack of descriptors
        retry.expires_after(accept_retry);
        retry.async_wait([this](const Failure& /*cancelled*/) { accept(); });
        return;
      }
      accept();
      serve(std::make_shared<Exchange>(asio::ssl::stream<tcp::socket>(std::move(socket), tls)),
            handlers);
    });
  }

  Handlers handlers;
  asio::ssl::context tls{asio::ssl::context::tls_server};
  asio::io_context context{1};
  tcp::acceptor acceptor{context};
  asio::steady_timer retry{context};
  std::thread thread;
};

SecureEndpoint::SecureEndpoint(Address& address, const TlsFiles& tls, Handlers handlers)
    : loop_(std::make_unique<Loop>()) {
  loop_->handlers = std::move(handlers);
  SSL_CTX_set_min_proto_version(loop_->tls.native_handle(), TLS1_2_VERSION);
  loop_->tls.use_certificate_chain(asio::buffer(tls.certificate));
  loop_->tls.use_private_key(asio::buffer(tls.key), asio::ssl::context::pem);
  std::string host = address.host;
  std::erase_if(host, [](char letter) { return letter == '[' || letter == ']'; });
  try {
    loop_->acceptor = tcp::acceptor(
        loop_->context, {asio::ip::make_address(host), static_cast<uint16_t>(address.port)});
  } catch (const std::exception&) {
    throw cannot_listen(address.to_string(), "metrics.listen");
  }
  address.port = loop_->acceptor.local_endpoint().port();
  loop_->accept();
  loop_->thread = std::thread([this] { run_loop(loop_->context, "metrics"); });
}

SecureEndpoint::~SecureEndpoint() {
  loop_->context.stop();
  loop_->thread.join();
}

}  // namespace vitals

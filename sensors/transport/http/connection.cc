#include <deque>
#include <optional>
#include <utility>

#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket/stream.hpp>

#include "sensors/transport/http/stream.h"
#include "sensors/transport/http/target.h"

namespace vitals::http {

namespace beast = boost::beast;

// Beast finds these two by their names.
void beast_close_socket(Stream& stream) { stream.close(); }

template <class Handler>
void async_teardown(beast::role_type /*role*/, Stream& stream, Handler&& handler) {
  stream.close();
  asio::post(stream.get_executor(),
             beast::bind_front_handler(std::forward<Handler>(handler), error_code()));
}

namespace {

using Incoming = beast::http::request<beast::http::string_body>;

constexpr std::chrono::seconds longest_exchange{15};
constexpr uint32_t largest_header = 32 << 10;
constexpr size_t largest_body = 8 << 10;

class WebSocket final : public Channel, public std::enable_shared_from_this<WebSocket> {
 public:
  explicit WebSocket(std::shared_ptr<Stream> stream) : stream_(std::move(stream)) {}

  void accept(const Incoming& request, std::function<void(std::shared_ptr<Channel>)> on_open) {
    socket_.auto_fragment(false);
    socket_.read_message_max(largest_body);
    socket_.async_accept(
        request, [self = shared_from_this(), on_open = std::move(on_open)](error_code error) {
          if (error) return self->close();
          // The reader has nothing to say, but its pings and its goodbye need a read.
          self->socket_.async_read(self->heard_, [self](error_code, size_t) { self->close(); });
          on_open(self);
        });
  }

  void send(Text text) override {
    if (queue_.size() == most_queued) close();
    if (!is_open_) return;
    queue_.push_back(std::move(text));
    if (queue_.size() == 1) write_next();
  }

  void close() override {
    is_open_ = false;
    stream_->close();
  }

  bool is_open() const override { return is_open_; }

 private:
  void write_next() {
    socket_.async_write(asio::buffer(*queue_.front()),
                        [self = shared_from_this()](error_code error, size_t /*size*/) {
                          if (error) return self->close();
                          self->queue_.pop_front();
                          if (!self->queue_.empty()) self->write_next();
                        });
  }

  std::shared_ptr<Stream> stream_;
  beast::websocket::stream<Stream&, false> socket_{*stream_};
  beast::flat_buffer heard_;
  std::deque<Text> queue_;
  bool is_open_ = true;
};

Request to_request(const Incoming& incoming, const std::string& peer) {
  Request request{.method = std::string(incoming.method_string()),
                  .body = incoming.body(),
                  .peer = peer,
                  .wants_channel = beast::websocket::is_upgrade(incoming)};
  read_target(std::string(incoming.target()), request);
  for (const auto& field : incoming) {
    std::string name(field.name_string());
    for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
    request.headers[name] = std::string(field.value());
  }
  return request;
}

Response refusal(int status, const std::string& cause) {
  return {status, "application/json", R"({"error":")" + cause + "\"}\n"};
}

// Its timer keeps it alive while the handler works.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(std::shared_ptr<Stream> stream, const Handler& handler)
      : stream_(std::move(stream)), handler_(handler) {}

  void start() {
    restart_timer();
    stream_->handshake([self = shared_from_this()](error_code error, size_t /*size*/) {
      error ? self->close() : self->read();
    });
  }

 private:
  void restart_timer() {
    timer_.expires_after(longest_exchange);
    timer_.async_wait([self = shared_from_this()](error_code cancelled) {
      if (!cancelled && self->stream_) self->close();
    });
  }

  void close() {
    timer_.cancel();
    stream_->close();
  }

  void read() {
    restart_timer();
    parser_.emplace();
    parser_->header_limit(largest_header);
    parser_->body_limit(largest_body);
    beast::http::async_read(
        *stream_, buffer_, *parser_,
        [self = shared_from_this()](error_code error, size_t /*size*/) { self->on_read(error); });
  }

  void on_read(error_code error) {
    using enum beast::http::error;
    if (error == body_limit) return write(refusal(413, "a body may hold up to 8 KiB"));
    if (error == header_limit) return write(refusal(431, "headers may hold up to 32 KiB"));
    if (error == bad_method) return write(refusal(400, "this address speaks plain HTTP"));
    if (error) return close();
    restart_timer();
    Request request = to_request(parser_->get(), stream_->peer());
    request.certificate_name = stream_->certificate_name();
    handler_(request,
             [weak = weak_from_this(), executor = stream_->get_executor()](Response response) {
               asio::post(executor, [weak, response = std::move(response)]() mutable {
                 if (const auto self = weak.lock()) self->write(std::move(response));
               });
             });
  }

  void write(Response response) {
    if (response.on_channel) {
      timer_.cancel();
      stream_->become_channel();
      return std::make_shared<WebSocket>(std::move(stream_))
          ->accept(parser_->get(), std::move(response.on_channel));
    }
    outgoing_ = {};
    outgoing_.result(response.status);
    outgoing_.keep_alive(parser_->is_done() && parser_->get().keep_alive());
    outgoing_.set(beast::http::field::content_type, response.content_type);
    for (const auto& [name, value] : response.headers) outgoing_.set(name, value);
    outgoing_.content_length(response.body.size());
    if (parser_->get().method() != beast::http::verb::head) {
      outgoing_.body() = std::move(response.body);
    }
    beast::http::async_write(
        *stream_, outgoing_, [self = shared_from_this()](error_code error, size_t /*size*/) {
          !error && self->outgoing_.keep_alive() ? self->read() : self->close();
        });
  }

  std::shared_ptr<Stream> stream_;  // until a WebSocket takes it
  const Handler& handler_;
  asio::steady_timer timer_{stream_->get_executor()};
  beast::flat_buffer buffer_;
  std::optional<beast::http::request_parser<beast::http::string_body>> parser_;
  beast::http::response<beast::http::string_body> outgoing_;
};

}  // namespace

void serve(std::shared_ptr<Stream> stream, const Handler& handler) {
  std::make_shared<Connection>(std::move(stream), handler)->start();
}

}  // namespace vitals::http

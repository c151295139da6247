#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <boost/asio/buffer.hpp>
#include <boost/asio/io_context.hpp>

#include "sensors/transport/http/message.h"

namespace vitals::http {

namespace asio = boost::asio;
using boost::system::error_code;

// A connection with or without TLS, in the shape that Beast asks for. It hides the types of both
// the socket and the handlers, so that Beast and TLS are each compiled only once.
class Stream {
 public:
  using executor_type = asio::io_context::executor_type;
  using Done = std::function<void(error_code, size_t)>;

  virtual ~Stream() = default;
  virtual executor_type get_executor() noexcept = 0;
  virtual const std::string& peer() const = 0;
  // Empty unless the peer has shown a certificate that counts.
  virtual std::string certificate_name() = 0;
  virtual void handshake(Done done) = 0;
  virtual void close() = 0;

  void become_channel() { is_channel_ = true; }
  bool is_channel() const { return is_channel_; }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    asio::mutable_buffer room;
    const auto end = asio::buffer_sequence_end(buffers);
    for (auto next = asio::buffer_sequence_begin(buffers); next != end && room.size() == 0;
         ++next) {
      room = *next;
    }
    read(room, to_done(std::forward<Handler>(handler)));
  }

  template <class Buffers, class Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    // Gathered, or each header would be a TLS record of its own.
    outgoing_.resize(std::min(asio::buffer_size(buffers), largest_write));
    asio::buffer_copy(asio::buffer(outgoing_), buffers);
    write(asio::buffer(outgoing_), to_done(std::forward<Handler>(handler)));
  }

 private:
  static constexpr size_t largest_write = 64 << 10;

  virtual void read(asio::mutable_buffer room, Done done) = 0;
  virtual void write(asio::const_buffer bytes, Done done) = 0;

  // Beast's handlers can be moved, but not copied as std::function needs.
  template <class Handler>
  static Done to_done(Handler&& handler) {
    return [held = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               error_code error, size_t size) { (*held)(error, size); };
  }

  std::string outgoing_;
  bool is_channel_ = false;
};

// Answers the stream's requests until either side closes it. `handler` must last that long.
void serve(std::shared_ptr<Stream> stream, const Handler& handler);

}  // namespace vitals::http

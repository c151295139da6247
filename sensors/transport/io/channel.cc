#include "sensors/transport/io/channel.h"

#include <array>

#include <boost/asio/posix/stream_descriptor.hpp>

namespace vitals {

using boost::system::error_code;

// Pending operations keep it, and so their buffers, alive.
class Channel::State : public std::enable_shared_from_this<State> {
 public:
  State(const boost::asio::any_io_executor& executor, Descriptor descriptor, Handlers handlers)
      : stream_(executor, descriptor.release()), handlers_(std::move(handlers)) {}

  void read() {
    stream_.async_read_some(boost::asio::buffer(received_),
                            [self = shared_from_this()](const error_code& error, size_t count) {
                              if (!self->goes_on(error)) return;
                              self->handlers_.on_bytes(ByteView(self->received_).first(count));
                              if (self->is_live_) self->read();
                            });
  }

  void write(ByteView bytes) {
    append(queued_, bytes);
    if (sending_.empty()) send();
  }

  void close() {
    is_live_ = false;
    error_code ignored;
    stream_.close(ignored);
  }

  size_t unsent_bytes() const { return sending_.size() + queued_.size(); }
  int descriptor() { return stream_.native_handle(); }

 private:
  void send() {
    if (sending_.empty()) std::swap(sending_, queued_);
    if (sending_.empty() || !is_live_) return;
    stream_.async_write_some(boost::asio::buffer(sending_),
                             [self = shared_from_this()](const error_code& error, size_t count) {
                               if (!self->goes_on(error)) return;
                               Bytes& sent = self->sending_;
                               sent.erase(sent.begin(),
                                          sent.begin() + static_cast<ptrdiff_t>(count));
                               self->send();
                             });
  }

  // An unplugged terminal reports the end of its file at once and for ever, so that is final too.
  bool goes_on(const error_code& error) {
    if (error && std::exchange(is_live_, false)) handlers_.on_end(error.message());
    return is_live_;
  }

  boost::asio::posix::stream_descriptor stream_;
  Handlers handlers_;
  std::array<uint8_t, 4096> received_{};
  Bytes sending_;
  Bytes queued_;
  bool is_live_ = true;
};

Channel::Channel(const boost::asio::any_io_executor& executor, Descriptor descriptor,
                 Handlers handlers)
    : state_(std::make_shared<State>(executor, std::move(descriptor), std::move(handlers))) {
  state_->read();
}

Channel::~Channel() { state_->close(); }

void Channel::write(ByteView bytes) { state_->write(bytes); }

size_t Channel::unsent_bytes() const { return state_->unsent_bytes(); }

int Channel::descriptor() const { return state_->descriptor(); }

}  // namespace vitals

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <boost/asio/any_io_executor.hpp>

#include "sensors/core/bytes.h"
#include "sensors/transport/io/descriptor.h"

namespace vitals {

// Bytes to and from a terminal or a pipe. No handler is called after the channel's destruction,
// which may happen inside one.
class Channel {
 public:
  struct Handlers {
    std::function<void(ByteView)> on_bytes;
    // The other end has gone. Called once, and nothing follows it.
    std::function<void(const std::string& cause)> on_end;
  };

  Channel(const boost::asio::any_io_executor& executor, Descriptor descriptor, Handlers handlers);
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  // Queues the bytes.
  void write(ByteView bytes);
  size_t unsent_bytes() const;
  int descriptor() const;

 private:
  class State;
  std::shared_ptr<State> state_;
};

}  // namespace vitals

#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <string>

#include "sensors/core/source.h"

namespace vitals {

// One attempt to stream from a device. It is never destroyed inside one of its handlers.
class Connection {
 public:
  struct Handlers {
    std::function<void(Frame)> on_frame;  // with times that count from any origin
    std::function<void(const std::string& problem)> on_failure;
  };

  virtual ~Connection() = default;

  // Asked once there are frames, and again whenever their format changes.
  virtual DeviceInfo info() const = 0;
  // Why no frames are coming, and what to do.
  virtual std::string diagnosis() const = 0;
  // How long the first frame may take. It is asked again when that time is up.
  virtual std::chrono::milliseconds time_to_start() const = 0;

  // Starts to put the device to rest. It is destroyed once that is done, or after a second.
  virtual void leave() {}
  virtual bool has_left() const { return true; }
};

// Throws Error, which says what to do.
using Connector = std::function<std::unique_ptr<Connection>(Connection::Handlers)>;

// A source that keeps a connection going: it connects anew whenever one fails or falls silent.
std::unique_ptr<Source> make_connected_source(const boost::asio::any_io_executor& executor,
                                              Connector connect);

}  // namespace vitals

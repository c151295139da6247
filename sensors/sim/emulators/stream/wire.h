#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <utility>

#include <boost/asio/any_io_executor.hpp>

#include "sensors/core/bytes.h"

namespace vitals::sim {

// How an emulated device reaches its host. The device is plugged in for as long as this lasts.
class Wire {
 public:
  virtual ~Wire() = default;
  // What the host is given to find it.
  virtual std::filesystem::path path() const = 0;
  // What nobody takes is lost.
  virtual void send(ByteView bytes) = 0;
};

// Makes a wire, given a handler for what the host sends. Throws Error.
using Plug = std::function<std::unique_ptr<Wire>(std::function<void(ByteView)>)>;

// A pseudo-terminal, on which a host at another speed hears only noise. `link` may be empty.
Plug serial_plug(const boost::asio::any_io_executor& executor, const std::filesystem::path& link,
                 uint32_t baud);

// The files of the kernel's MAX30102 driver, under `root`, with a pipe for its node.
Plug iio_plug(const std::filesystem::path& root);

}  // namespace vitals::sim

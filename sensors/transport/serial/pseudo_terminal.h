#pragma once

#include <filesystem>
#include <optional>

#include "sensors/transport/io/channel.h"

namespace vitals {

// The device's end of a make-believe serial port, which lasts as long as this object.
class PseudoTerminal {
 public:
  // Its window's width and height in pixels. A protocol has no place to say that it is simulated,
  // and a bridge to a real device uses a pseudo-terminal too.
  static constexpr uint16_t mark = 0x5349;

  // Unless `link` is empty, it is made a symbolic link to the port. Throws Error, also if something
  // other than a link to a pseudo-terminal is in its place.
  PseudoTerminal(const boost::asio::any_io_executor& executor, std::filesystem::path link,
                 std::function<void(ByteView)> on_bytes);
  ~PseudoTerminal();

  // What a host opens.
  const std::filesystem::path& path() const { return link_.empty() ? port_ : link_; }
  void write(ByteView bytes) { channel_.write(bytes); }
  size_t unsent_bytes() const { return channel_.unsent_bytes(); }
  // The speed that the host has chosen.
  std::optional<uint32_t> baud() const;

 private:
  Channel channel_;
  std::filesystem::path port_;
  std::filesystem::path link_;
  Descriptor held_open_;  // the port hangs up whenever nobody has it open
};

}  // namespace vitals

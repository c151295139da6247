#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sensors/io/channel.h"

namespace vitals {

// The speeds that a serial port can be set to, from 9600.
std::vector<uint32_t> baud_rates();
// The speed that a terminal is set to. Empty if it is none of those.
std::optional<uint32_t> baud_of(int descriptor);

// "VENDOR:PRODUCT" in hexadecimal, if `device` is on USB.
std::optional<std::string> usb_id(const std::filesystem::path& device,
                                  const std::filesystem::path& tty_class = "/sys/class/tty");

// A raw port of 8 data bits, no parity and one stop bit, held by this process alone.
class SerialPort {
 public:
  // Throws Error, which says what to do.
  SerialPort(const boost::asio::any_io_executor& executor, const std::string& device, uint32_t baud,
             Channel::Handlers handlers);
  ~SerialPort();

  void write(ByteView bytes) { channel_.write(bytes); }
  // Throws Error.
  void set_baud(uint32_t baud);
  // False for USB modems and pseudo-terminals, whose speed is only a label.
  bool has_line_speed() const;

 private:
  std::string device_;
  Channel channel_;
};

// The message for a port that failed to open with `error_number`.
std::string explain_open_failure(const std::string& device, int error_number);

}  // namespace vitals

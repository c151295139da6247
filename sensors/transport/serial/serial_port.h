#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sensors/transport/io/channel.h"
#include "sensors/transport/serial/line_speed.h"

namespace vitals {

// The standard speeds of a serial port, from 9600.
std::vector<uint32_t> baud_rates();

struct LineSettings {
  uint32_t baud = 0;  // need not be one of those
  bool has_odd_parity = false;
};

// "VENDOR:PRODUCT" in hexadecimal, if `device` is on USB.
std::optional<std::string> usb_id(const std::filesystem::path& device,
                                  const std::filesystem::path& tty_class = "/sys/class/tty");

// A raw port of 8 data bits and one stop bit, held by this process alone.
class SerialPort {
 public:
  // Throws Error, which says what to do.
  SerialPort(const boost::asio::any_io_executor& executor, const std::string& device,
             LineSettings line, Channel::Handlers handlers);
  ~SerialPort();

  void write(ByteView bytes) { channel_.write(bytes); }
  // Throws Error.
  void set_baud(uint32_t baud);
  // False for USB modems and pseudo-terminals, whose speed is only a label.
  bool has_line_speed() const;
  // Whether a PseudoTerminal is at the other end.
  bool is_emulated() const;

 private:
  std::string device_;
  Channel channel_;
};

// The message for a port that failed to open with `error_number`.
std::string explain_open_failure(const std::string& device, int error_number);

}  // namespace vitals

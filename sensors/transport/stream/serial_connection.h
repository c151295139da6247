#pragma once

#include "sensors/transport/serial/serial_port.h"
#include "sensors/transport/stream/row_stream.h"

namespace vitals {

// A device's language on a serial line. A new one is made for each connection.
class Protocol {
 public:
  virtual ~Protocol() = default;

  // Appends the rows that these bytes complete.
  virtual void decode(ByteView bytes, std::vector<float>& rows) = 0;
  // What to send at this whole second since the port was opened.
  virtual Bytes prompt(int /*second*/, bool /*is_streaming*/) const { return {}; }
  virtual Bytes stop_command() const { return {}; }
  // Why there are no rows, and what to do.
  virtual std::string diagnosis(bool has_bytes) const = 0;
};

struct SerialDevice {
  std::string name;  // such as "Nonin oximeter"
  std::string port;
  LineSettings line;
  std::chrono::milliseconds time_to_first_row;
  RowStream::Settings stream;
};

// Throws Error.
std::unique_ptr<Connection> connect_serial(const boost::asio::any_io_executor& executor,
                                           SerialDevice device, std::unique_ptr<Protocol> protocol,
                                           Connection::Handlers handlers);

// These throw Error for the fields "device" and "baud".
std::string checked_port(const std::string& device);
uint32_t checked_baud(uint32_t baud);

}  // namespace vitals

#pragma once

#include <functional>
#include <optional>

#include "sensors/formats/x4/framing.h"
#include "sensors/transport/io/timer.h"
#include "sensors/transport/serial/serial_port.h"

namespace vitals::x4 {

// Commands and their answers on a module's port. Answers carry no sequence number, so there is one
// exchange at a time: beginning another abandons it. Handlers must not destroy the link.
class Link {
 public:
  struct Handlers {
    std::function<void(const Record&)> on_record;
    std::function<void(Event)> on_event;
    std::function<void(const std::string& cause)> on_end;
  };
  // Empty if none came in time.
  using AnswerHandler = std::function<void(const std::optional<Message>&)>;

  // Throws Error.
  Link(const boost::asio::any_io_executor& executor, const std::string& device, uint32_t baud,
       Handlers handlers);

  void ask(const Bytes& command, Timer::Clock::duration timeout, AnswerHandler on_answer);
  // Writes `bytes` as they are, waits until the module has been quiet for a moment or plainly will
  // not be, and forgets all that it sent.
  void write_and_drain(const Bytes& bytes, std::function<void()> then);
  void wait(Timer::Clock::duration delay, std::function<void()> then);
  void abandon();

  // Throws Error.
  void set_baud(uint32_t baud);
  uint32_t baud() const { return baud_; }
  bool has_line_speed() const { return port_.has_line_speed(); }
  uint64_t received_bytes() const { return received_bytes_; }

 private:
  void receive(ByteView bytes);
  bool answers(const Message& message) const;
  void await_quiet(int tries_left, const std::function<void()>& then);

  Handlers handlers_;
  uint32_t baud_;
  SerialPort port_;
  Timer timer_;
  Decoder decoder_;
  uint64_t received_bytes_ = 0;
  Bytes command_;
  AnswerHandler on_answer_;
};

}  // namespace vitals::x4

#include "sensors/transport/stream/serial_connection.h"

#include <fmt/format.h>

#include "sensors/core/setting.h"
#include "sensors/transport/io/timer.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

class SerialConnection : public Connection {
 public:
  SerialConnection(const boost::asio::any_io_executor& executor, SerialDevice device,
                   std::unique_ptr<Protocol> protocol, Handlers handlers)
      : device_(std::move(device)),
        protocol_(std::move(protocol)),
        stream_(device_.stream, std::move(handlers.on_frame)),
        port_(executor, device_.port, device_.line,
              {std::bind_front(&SerialConnection::receive, this),
               [this, fail = std::move(handlers.on_failure)](const std::string&) {
                 fail(fmt::format("{} was unplugged; plug it in again", device_.port));
               }}),
        timer_(executor) {
    prompt(0);
  }

  DeviceInfo info() const override {
    const bool is_emulated = port_.is_emulated();
    return {fmt::format("{}{}, {}", is_emulated ? "Emulated " : "", device_.name, stream_.pace()),
            is_emulated ? Provenance::simulation : Provenance::device};
  }

  std::string diagnosis() const override {
    return stream_.diagnosis().value_or(protocol_->diagnosis(Timer::Clock::now() < heard_at_ + 2s));
  }

  std::chrono::milliseconds time_to_start() const override {
    return stream_.time_to_start(device_.time_to_first_row);
  }

  void leave() override {
    port_.write(protocol_->stop_command());
    timer_.after(50ms, [this] { has_left_ = true; });
  }
  bool has_left() const override { return has_left_; }

 private:
  void receive(ByteView bytes) {
    heard_at_ = Timer::Clock::now();
    std::vector<float> rows;
    protocol_->decode(bytes, rows);
    is_streaming_ |= !rows.empty();
    stream_.add(rows);
  }

  void prompt(int second) {
    port_.write(protocol_->prompt(second, std::exchange(is_streaming_, false)));
    timer_.after(1s, [this, second] { prompt(second + 1); });
  }

  SerialDevice device_;
  std::unique_ptr<Protocol> protocol_;
  RowStream stream_;
  SerialPort port_;
  Timer timer_;
  Timer::Clock::time_point heard_at_;
  bool is_streaming_ = false;  // there were rows in this second
  bool has_left_ = false;
};

}  // namespace

std::unique_ptr<Connection> connect_serial(const boost::asio::any_io_executor& executor,
                                           SerialDevice device, std::unique_ptr<Protocol> protocol,
                                           Connection::Handlers handlers) {
  return std::make_unique<SerialConnection>(executor, std::move(device), std::move(protocol),
                                            std::move(handlers));
}

std::string checked_port(const std::string& device) {
  if (device.empty())
    throw invalid_argument("give the serial port, such as /dev/ttyUSB0", "device");
  return device;
}

uint32_t checked_baud(uint32_t baud) { return in_range(baud, 1200, 4'000'000, "baud"); }

}  // namespace vitals

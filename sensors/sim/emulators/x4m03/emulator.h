#pragma once

#include <filesystem>
#include <set>

#include "sensors/sim/emulators/emulator.h"
#include "sensors/sim/emulators/x4m03/command_decoder.h"
#include "sensors/sim/emulators/x4m03/firmware.h"
#include "sensors/sim/scene/random.h"
#include "sensors/transport/io/timer.h"
#include "sensors/transport/serial/pseudo_terminal.h"

namespace vitals::sim {

// An X4M03 on a pseudo-terminal.
class X4m03Emulator : public Emulator {
 public:
  struct Options {
    std::filesystem::path link{};  // a stable name for the port; may be empty
    double speed = 1;
    bool is_uart = false;  // host and module understand each other only at the same baud rate
    std::function<void(const std::string&)> log = [](const std::string&) {};
  };

  // Throws Error.
  X4m03Emulator(const boost::asio::any_io_executor& executor, std::unique_ptr<Feed> feed,
                Options options);

  std::filesystem::path path() const override { return port_ ? port_->path() : ""; }
  const Firmware& firmware() const { return firmware_; }
  uint32_t baud() const { return baud_; }

  void inject(Fault fault) override;
  void clear(Fault fault) override;

 private:
  void plug_in();
  void power_on();
  void reboot();
  void receive(ByteView bytes);
  // Returns the answer.
  Bytes run(const Bytes& command);
  void follow_firmware();
  void await_frame();
  void send_frame();
  Bytes spoiled_packet(x4::Record record);
  void send(ByteView bytes);
  bool is_understood() const;

  boost::asio::any_io_executor executor_;
  std::unique_ptr<Feed> feed_;
  Options options_;
  Firmware firmware_;
  CommandDecoder decoder_;
  std::optional<PseudoTerminal> port_;
  Timer frame_timer_;
  Timer delay_timer_;  // for what the module does a moment after acknowledging
  std::set<Fault> faults_;
  Random random_{0, Random::Stream::loss};
  uint32_t baud_ = 0;
  std::optional<FrameFormat> stream_;
  std::optional<Frame> next_;

  Timer::Clock::time_point due_ = Timer::Clock::now();
  uint32_t counter_ = 0;
  std::vector<float> last_values_;
};

}  // namespace vitals::sim

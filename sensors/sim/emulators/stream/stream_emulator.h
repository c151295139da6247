#pragma once

#include <set>

#include "sensors/core/frame_reader.h"
#include "sensors/sim/emulators/emulator.h"
#include "sensors/sim/emulators/stream/firmware.h"
#include "sensors/sim/emulators/stream/wire.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/transport/io/timer.h"

namespace vitals::sim {

inline constexpr std::array<FaultInfo, 4> stream_faults{{
    {Fault::unplug, "unplug", true, "the device disappears"},
    {Fault::mute, "mute", true, "it sends nothing"},
    {Fault::repeat, "repeat", true, "the same sample again and again"},
    {Fault::junk, "junk", true, "random bytes, about once a second; not on a MAX30102's bus"},
}};

struct StreamDevice {
  std::unique_ptr<FrameReader> scene;  // of single rows, without end
  std::unique_ptr<StreamFirmware> firmware;
  bool is_on_bus = false;

  // Throws Error for an unknown shape.
  static StreamDevice ppg_board(const Script& script, std::string_view shape, double rate_hz);
  static StreamDevice doppler_board(const Script& script, const DopplerSettings& settings);
  static StreamDevice finger_oximeter(const Script& script, oximeter::Model model);
  static StreamDevice max30102(const Script& script, double rate_hz);
};

// A device that sends its scene sample by sample, in real time: hosts measure its rate.
class StreamEmulator : public Emulator {
 public:
  // Throws Error.
  StreamEmulator(const boost::asio::any_io_executor& executor, StreamDevice device, Plug plug);

  std::filesystem::path path() const override { return wire_ ? wire_->path() : ""; }
  void inject(Fault fault) override;
  void clear(Fault fault) override;

 private:
  void send_due();

  StreamDevice device_;
  Plug plug_;
  std::unique_ptr<Wire> wire_;
  Timer timer_;
  Timer::Clock::time_point began_ = Timer::Clock::now();
  Frame next_;
  std::vector<float> row_;
  std::set<Fault> faults_;
  Random random_{0, Random::Stream::loss};
};

}  // namespace vitals::sim

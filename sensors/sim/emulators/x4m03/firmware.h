#pragma once

#include <map>
#include <optional>

#include "sensors/drivers/x4m03/commands.h"
#include "sensors/formats/x4/messages.h"
#include "sensors/formats/x4/radar.h"
#include "sensors/sim/emulators/x4m03/feed.h"

namespace vitals::sim {

// How XEP 3.4.8 answers commands. Like the real one, it accepts many settings that make no sense.
class Firmware {
 public:
  struct Response {
    Bytes packet{};
    bool restarts_counter = false;
    bool reboots = false;
    std::optional<uint32_t> new_baud{};
  };

  // `feed` must outlive it.
  explicit Firmware(const Feed& feed);

  Response execute(Bytes command);
  // Restores the settings that the module boots with.
  void initialise();

  bool is_streaming() const { return fps_ > 0; }
  FrameFormat format() const;
  // As it was last set.
  uint32_t setting(x4::Parameter parameter) const { return integers_.at(parameter); }

  bool is_in_safe_mode = false;
  bool has_broken_chip = false;

 private:
  Response execute_radar(const Bytes& command);
  Response execute_direct(const Bytes& command) const;
  // Empty on success.
  std::optional<x4::Refusal> set(x4::Parameter parameter, ByteView value);
  Bytes get(x4::Parameter parameter) const;

  const Feed* feed_;
  std::map<x4::Parameter, uint32_t> integers_;
  double fps_ = 0;
  float start_m_ = 0;
  float end_m_ = 0;
  float offset_m_ = 0;
};

}  // namespace vitals::sim

#pragma once

#include <complex>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "sensors/core/frame_reader.h"
#include "sensors/sim/scene/room.h"

namespace vitals::sim {

// An X4 with its default settings: 56 I/Q bins from 0.18 m, 17.05 times a second.
FrameFormat default_uwb_format();

struct UwbSettings {
  FrameFormat format = default_uwb_format();  // I/Q or RF, over any range
  double noise = 2e-5;                        // RMS, in one I/Q bin
  double phase_jitter_rad = 0.007;            // RMS, common to all bins of a frame
  double lost_share = 0;                      // of the frames, singly and in short bursts
};

// An impulse radar. Each scatterer returns a Gaussian pulse whose phase falls as it recedes.
class UwbRadar {
 public:
  UwbRadar(const UwbSettings& settings, uint64_t seed, std::span<const Scatterer> fixtures);
  UwbRadar(const UwbSettings& settings, const Room& room)
      : UwbRadar(settings, room.script().seed, room.fixtures()) {}

  // The values of a frame.
  std::vector<float> measure(std::span<const Scatterer> movers, double time_s);
  // Times must not go back.
  std::vector<float> measure(Room& room, double time_s) {
    return measure(room.movers(time_s), time_s);
  }

 private:
  using Profile = std::vector<std::complex<float>>;

  void add_pulse(double range_m, double amplitude, Profile& profile) const;
  void add_echo(const Scatterer& scatterer, Profile& profile) const;

  UwbSettings settings_;
  double rad_per_m_;
  Random random_;
  uint64_t wander_seed_;
  Profile background_;
  Profile carrier_;  // at each RF sample
  Profile profile_;
};

// A script as a UWB radar sees it. It never ends, and frame time is script time.
class UwbScene : public FrameReader {
 public:
  explicit UwbScene(Script script, const UwbSettings& settings = {});

  std::optional<Frame> next() override;
  const Script& script() const { return room_.script(); }

 private:
  Room room_;
  UwbRadar radar_;
  std::shared_ptr<const FrameFormat> format_;
  double lost_share_;
  Random losses_;
  uint64_t index_ = 0;
};

}  // namespace vitals::sim

#pragma once

#include "pipeline/core/reading.h"
#include "pipeline/dsp/signal.h"

// The packets that a report gathers.
namespace vitals {

struct Estimate {
  static constexpr std::string_view type_name = "estimate";

  FrameTime time{};
  Vital vital{};

  Frame as_frame() const;
};

// A movement of up to this length says nothing about breathing or posture.
inline constexpr double longest_twitch_s = 2.5;

// How far the motion at the chest can be told to be the patient's.
struct Attribution {
  bool is_shared = false;        // someone else is at the bedside
  bool is_mixed = false;         // much of the motion is not in the pattern of the patient's breath
  bool may_hide_breath = false;  // so a chest that seems still need not be
  bool is_paradoxical = false;
  // When they were last found breathing in a posture that they took too slowly for a movement.
  FrameTime shifted_at{};
  // With others in view: what sums the range bins from `first_bin` on into the patient's breath.
  dsp::Index first_bin = 0;
  Eigen::VectorXcd weights{};
};

// Whether someone is there, where, and how restless.
struct Subject {
  static constexpr std::string_view type_name = "subject";

  FrameTime time{};
  Presence presence{};
  Vital distance_m{};
  double motion_level = 0;  // the highest of the last second
  FrameTime still_since{};  // the end of the last movement
  double moved_for_s = 0;   // how long that movement went on, with its lulls left out
  double noise = 0;         // of one sample of one range bin

  bool is_hidden = false;  // the sensor sees nothing just now, so what is known of them is on hold
  Attribution whose{};

  bool occupied() const { return presence.occupancy == Occupancy::occupied; }
  bool moving() const { return motion_level >= moving_level; }
  Frame as_frame() const;
};

struct BreathState {
  static constexpr std::string_view type_name = "breath_state";

  FrameTime time{};
  Breathing breathing{};
  FrameTime resumed{};  // when the last long pause ended

  Frame as_frame() const;
};

struct PulseNews {
  static constexpr std::string_view type_name = "pulse_detail";

  FrameTime time{};
  PulseDetail detail{};

  Frame as_frame() const;
};

struct Wave {
  static constexpr std::string_view type_name = "wave";

  Waveform waveform{};

  // Cuts from a window whose last sample is at `end`. Successive cuts join up. They are a second
  // late because the newest samples cannot be filtered until those after them have come.
  static Wave second_before_last(const dsp::Signal& window, FrameTime end, double rate_hz);
  Frame as_frame() const;
};

}  // namespace vitals

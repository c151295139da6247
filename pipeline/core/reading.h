#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "pipeline/core/bed_phase.h"
#include "pipeline/core/frame.h"

namespace vitals {

// A pause in breathing is an apnea from this length on.
inline constexpr double shortest_apnea_s = 10;
// From this motion level on, a movement hides the chest.
inline constexpr double moving_level = 0.5;

// Why a value is missing.
enum class Status {
  ok,
  warming_up,
  motion,
  weak_signal,
  nobody_there,
  apnea,
  sensor_offline,
  not_measured,  // this graph never gives the value
  probe_off,
  no_face,
  too_dark,
  no_pulse,      // the probe is on and still, but the pulse that it had has gone
  too_slow,      // breaths come, but few, and no rate is found in them
  someone_else,  // something else moves there, and the patient's motion cannot be told from it
  sensor_moved,  // it may no longer face the bed
  below_range,   // a rhythm is clearly seen, but it is slower than any that the sensor measures
  above_range,   // likewise, but faster
};

constexpr bool is_past_range(Status status) {
  return status == Status::below_range || status == Status::above_range;
}

std::string_view to_string(Status status);

// A value with its confidence, or the reason that there is none.
struct Vital {
  std::optional<double> value{};
  double confidence = 0;  // 0 to 1
  Status status = Status::not_measured;

  static Vital measured(double value, double confidence) { return {value, confidence, Status::ok}; }
  static Vital missing(Status why) { return {std::nullopt, 0, why}; }
  // There is a value, or a rhythm that is too slow or too fast to be given one.
  bool is_seen() const { return value || is_past_range(status); }
  bool operator==(const Vital&) const = default;
};

struct Presence {
  Occupancy occupancy = Occupancy::unknown;
  // Vacant because someone was seen to leave, not merely because nobody has been seen.
  bool departure_seen = false;
  // Signs of life just now, and the level that they must reach. Stillness lowers the score of an
  // occupied bed, but does not vacate it.
  double score_db = 0;
  double threshold_db = 0;
  // A graph that does not follow people leaves these as they are, whatever the occupancy.
  BedPhase phase = BedPhase::unknown;
  int others_in_view = 0;  // people who were seen to come, at the bedside or not

  bool operator==(const Presence&) const = default;
};

struct Breathing {
  // True from the tenth second without a breath until breathing is back. Empty where the sensor
  // cannot tell: nobody there, warming up, or not a chest-motion sensor.
  std::optional<bool> apnea{};
  double pause_s = 0;  // since the last breath
  // The size of this person's recent breaths in the sensor's own units; 0 until it is learnt.
  double usual_depth = 0;
  // The last breaths as a share of those of the last minutes in the same posture. Empty where there
  // is nothing to compare with, as after turning over.
  std::optional<double> depth_share{};
  // While that share is low: the depth that it is a share of, in the sensor's units. Otherwise 0.
  double depth_before_fading = 0;
  // The graph scales whatever moves most to the size of a breath, and has not yet shown that it
  // would notice this motion stop.
  bool may_be_noise = false;
  // The third answer: something else moves there, and no breath can be told to be the patient's.
  // `apnea` is then empty.
  bool is_masked = false;
  // Chest and belly move against each other, as they do when the airway is closed.
  bool is_paradoxical = false;

  // `apnea`, as far as a bed may rely on it.
  std::optional<bool> verdict() const {
    return apnea == false && may_be_noise ? std::nullopt : apnea;
  }

  bool operator==(const Breathing&) const = default;
};

// The samples since the previous reading, scaled to about -1..1. Empty when there is no signal.
struct Waveform {
  FrameTime start{};
  double rate_hz = 0;
  std::vector<float> samples{};
  double full_scale = 0;  // what a sample of 1 is in the sensor's own units; 0 if that is not told

  bool operator==(const Waveform&) const = default;
};

// What a sensor can tell of the pulse besides its rate.
struct PulseDetail {
  Vital spo2_percent{};  // the oximeter's own figure
  // The variation of beat-to-beat intervals over the last minute.
  Vital rmssd_ms{};
  Vital sdnn_ms{};
  Vital signal_quality{};          // 0 to 1: how alike the last beats were
  std::vector<FrameTime> beats{};  // those found since the previous reading
  // The beats come unevenly: an observation, not a diagnosis. Empty where the sensor cannot tell.
  std::optional<bool> is_irregular{};

  bool operator==(const PulseDetail&) const = default;
};

// What one sensor knows at one whole second of frame time.
struct Reading {
  static constexpr std::string_view type_name = "reading";

  FrameTime time{};
  Vital heart_rate_bpm{};
  Vital respiration_rate_bpm{};
  Vital distance_m{};
  Vital motion_level{};  // 0 at rest to 1; rates are withheld from 0.5
  Presence presence{};
  Breathing breathing{};
  Waveform breath_wave{};
  Waveform heart_wave{};
  PulseDetail pulse{};

  static Reading offline(FrameTime time);
  Frame as_frame() const;
  bool operator==(const Reading&) const = default;
};

// What a new graph must be told so that it does not take a still person for an empty bed.
struct Memory {
  Occupancy occupancy = Occupancy::unknown;
  std::optional<double> distance_m{};
  double usual_breath_depth = 0;
  double breath_pause_s = 0;
  double depth_before_fading = 0;
  BedPhase phase = BedPhase::unknown;  // where it is unknown, `occupancy` says all that is known
  int others_in_view = 0;

  static Memory of(const Reading& reading) {
    return {reading.presence.occupancy,
            reading.distance_m.value,
            reading.breathing.usual_depth,
            reading.breathing.pause_s,
            reading.breathing.depth_before_fading,
            reading.presence.phase,
            reading.presence.others_in_view};
  }
  bool operator==(const Memory&) const = default;
};

}  // namespace vitals

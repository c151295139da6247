#pragma once

#include "pipeline/core/reading.h"

// What a graph says in each situation.
namespace vitals::test {

inline Reading sleeping(double heart_bpm = 70, double breath_bpm = 14, double confidence = 0.8) {
  return {.heart_rate_bpm = Vital::measured(heart_bpm, confidence),
          .respiration_rate_bpm = Vital::measured(breath_bpm, confidence),
          .distance_m = Vital::measured(1.5, 1),
          .presence = {.occupancy = Occupancy::occupied},
          .breathing = {.apnea = false, .pause_s = 1, .usual_depth = 2}};
}

inline Reading saturated(double spo2_percent) {
  Reading reading = sleeping();
  reading.pulse.spo2_percent = Vital::measured(spo2_percent, 1);
  return reading;
}

inline Reading without_rates(Status why, Presence presence, Breathing breathing = {}) {
  return {.heart_rate_bpm = Vital::missing(why),
          .respiration_rate_bpm = Vital::missing(why),
          .presence = presence,
          .breathing = breathing};
}

inline Reading not_breathing(double pause_s) {
  return without_rates(Status::apnea, {Occupancy::occupied}, {true, pause_s, 2});
}
inline Reading moving() { return without_rates(Status::motion, {Occupancy::occupied}); }
inline Reading warming_up() { return without_rates(Status::warming_up, {}); }
inline Reading nobody_seen() { return without_rates(Status::nobody_there, {Occupancy::vacant}); }
// From a graph that cannot tell an apnea, or a departure.
inline Reading rates_only(double heart_bpm = 70, double breath_bpm = 14) {
  Reading reading = sleeping(heart_bpm, breath_bpm);
  reading.breathing = {};
  return reading;
}
inline Reading probe_is_off() { return without_rates(Status::probe_off, {}); }
inline Reading pulseless() { return without_rates(Status::no_pulse, {}); }
inline Reading departed() { return without_rates(Status::nobody_there, {Occupancy::vacant, true}); }

inline Reading racing_unevenly() {
  Reading reading = sleeping();
  reading.heart_rate_bpm = Vital::missing(Status::above_range);
  reading.pulse.is_irregular = true;
  return reading;
}

// From a graph that follows people.
inline Reading in(BedPhase phase, Reading reading, int others_in_view = 0) {
  reading.presence.occupancy = occupancy_in(phase);
  reading.presence.phase = phase;
  reading.presence.others_in_view = others_in_view;
  return reading;
}
inline Reading masked() {
  return in(BedPhase::attended, without_rates(Status::someone_else, {}, {.is_masked = true}), 1);
}
inline Reading knocked_aside() {
  return in(BedPhase::unseen, without_rates(Status::sensor_moved, {}));
}
inline Reading choking() {
  Reading reading = in(BedPhase::in_bed, sleeping());
  reading.breathing.is_paradoxical = true;
  return reading;
}

}  // namespace vitals::test

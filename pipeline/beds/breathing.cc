#include "pipeline/beds/breathing.h"

namespace vitals {
namespace {

// A new sensor is told of a pause, and repeats that until it finds a breath.
constexpr double witnessed_after_s = 10;

bool is_silent_witness(const SensorState& sensor) {
  return sees_chest(sensor.known.kind) && sensor.known.saw_apnea &&
         !(sensor.is_online() && sensor.latest.apnea);
}

// Its silence has a reason that is no sign of the pause going on.
bool is_excused_witness(const SensorState& sensor) {
  return sensor.is_online() && sensor.known.saw_apnea &&
         (sensor.latest.shows_movement() || sensor.phase() == BedPhase::leaving ||
          sensor.phase() == BedPhase::unseen);
}

// An apnea does not end because the sensor that saw it fell silent. The other may have been
// watching a neighbour all along.
ApneaVote accepted(const ApneaVote& vote, const BedState& state) {
  if (!state.in_apnea || vote.apnea != false) return vote;
  if (!state.witness_lost_at_pause_s && !state.any_sensor(is_silent_witness)) return vote;
  return state.trusts_other_sensors && state.any_sensor(&SensorState::measures_breaths)
             ? vote
             : ApneaVote{};
}

void end_apnea(BedState& state) {
  state.in_apnea = state.trusts_other_sensors = false;
  state.witness_lost_at_pause_s.reset();
}

}  // namespace

ApneaVote breathing_of(const BedState& state) {
  return accepted(vote_on_apnea(state.sensors), state);
}

void follow_breathing(BedState& state) {
  const Span now = state.clock.data;
  state.apneas.forget_old(now);
  const ApneaVote cast = vote_on_apnea(state.sensors);
  const ApneaVote vote = accepted(cast, state);
  // A witness has seen breaths again, and only their rate is awaited.
  const bool is_ending = state.trusts_other_sensors && cast.apnea == false;
  if (vote.apnea || is_ending || state.any_sensor(is_excused_witness))
    state.breathing_seen_at = now;
  if (vote.apnea) state.pause_s = vote.pause_s;
  if (vote.apnea == true) {
    if (!state.in_apnea) state.apneas.begin(now);
    state.apneas.extend(now, vote.pause_s);
    state.in_apnea = true;
    state.trusts_other_sensors = false;
    if (vote.pause_s - witnessed_after_s >= state.witness_lost_at_pause_s) {
      state.witness_lost_at_pause_s.reset();
    }
  } else if (vote.apnea == false) {
    end_apnea(state);
  }
  if (const auto spo2_percent = fuse(state.sensors, spo2_vital).value) {
    state.apneas.note_saturation(now, *spo2_percent);
  }
}

void forget_breathing(BedState& state) {
  end_apnea(state);
  state.pause_s = 0;
  state.apneas.run_count = 0;
}

}  // namespace vitals

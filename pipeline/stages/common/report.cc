#include <deque>
#include <optional>

#include "pipeline/core/vital_table.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::report_stage {
namespace {

using namespace std::chrono_literals;

constexpr FrameTime stale_after = 2s;
// After a movement, it is the reason that rates are missing until they have had time to return.
constexpr FrameTime movement_lingers = 20s;

// Why nothing can be measured from this person now.
std::optional<Status> obstacle(const Subject& subject, const Breathing& breathing) {
  if (subject.presence.occupancy == Occupancy::vacant) return Status::nobody_there;
  if (subject.is_hidden) return Status::weak_signal;
  if (subject.presence.phase == BedPhase::unseen) return Status::sensor_moved;
  if (subject.presence.phase == BedPhase::maybe_gone) return Status::weak_signal;
  if (subject.moving()) return Status::motion;
  if (!subject.occupied()) return Status::warming_up;
  if (subject.whose.is_mixed || breathing.is_masked) return Status::someone_else;
  return std::nullopt;
}

// From one chest, a pulse at the rate of the breaths is most likely the breaths again. Those that
// are too fast to count may be at any rate of a pulse.
bool is_same_rate(const Reading& reading) {
  constexpr double same_within_bpm = 2;
  if (reading.respiration_rate_bpm.status == Status::above_range) return true;
  const auto& heart_bpm = reading.heart_rate_bpm.value;
  const auto& breath_bpm = reading.respiration_rate_bpm.value;
  return heart_bpm && breath_bpm && std::abs(*heart_bpm - *breath_bpm) < same_within_bpm;
}

// In the order of the table. A port cannot move, and in a deque it need not.
std::deque<Input<Estimate>> make_vital_inputs(Stage* owner) {
  std::deque<Input<Estimate>> inputs;
  for (const VitalDefinition& vital : vital_table) {
    inputs.emplace_back(owner, vital.key, vital.labels.title, Wiring::optional);
  }
  return inputs;
}

class Report final : public Stage {
  std::deque<Input<Estimate>> vitals_ = make_vital_inputs(this);
  Input<Subject> subject_{this, "subject", "Occupancy, distance and motion.", Wiring::optional};
  Input<BreathState> breathing_{this, "breathing", "Apnea.", Wiring::optional};
  Input<Wave> breath_wave_{this, "breath_wave", "Breathing waveform.", Wiring::optional};
  Input<Wave> heart_wave_{this, "heart_wave", "Heartbeat waveform.", Wiring::optional};
  Input<PulseNews> pulse_{this, "pulse", "Beats, their variation and SpO2.", Wiring::optional};
  Output<Reading> readings_{this, "readings", "One a second."};

  void tick(FrameTime now) override {
    Reading reading{.time = now,
                    .breathing = breathing_.latest_or({}).breathing,
                    .breath_wave = current(breath_wave_),
                    .heart_wave = current(heart_wave_),
                    .pulse = pulse_.has_fresh() ? pulse_.latest()->detail : PulseDetail{}};
    for (size_t row = 0; row < vital_table.size(); ++row) {
      if (vitals_[row].connected()) vital_table.at(row).in(reading) = current(vitals_[row], now);
    }
    if (subject_.connected()) {
      add_subject(subject_.latest_or({}), reading);
    } else if (reading.heart_rate_bpm.is_seen()) {
      reading.presence.occupancy = Occupancy::occupied;  // but losing a pulse is no departure
    }
    if (reading.breathing.apnea == true || reading.breathing.is_paradoxical)
      reading.respiration_rate_bpm = Vital::missing(Status::apnea);
    if (breathing_.connected() && is_same_rate(reading)) {
      reading.heart_rate_bpm = Vital::missing(Status::weak_signal);
    }
    // Noise scaled up to fill a screen would pass for a pulse.
    if (!reading.heart_rate_bpm.is_seen()) reading.heart_wave = {};
    readings_.send(std::move(reading));
  }

  static Vital current(const Input<Estimate>& input, FrameTime now) {
    const Estimate* estimate = input.latest();
    if (estimate == nullptr) return Vital::missing(Status::warming_up);
    if (now - estimate->time > stale_after) return Vital::missing(Status::weak_signal);
    return estimate->vital;
  }

  static Waveform current(const Input<Wave>& input) {
    if (!input.has_fresh() || input.latest()->waveform.samples.empty()) return {};
    return input.latest()->waveform;
  }

  void add_subject(const Subject& subject, Reading& reading) const {
    reading.presence = subject.presence;
    reading.distance_m = subject.distance_m;
    reading.motion_level = Vital::measured(subject.motion_level, 1);
    const auto withhold = [](Vital& vital, Status status) {
      if (vital.status != Status::not_measured) vital = Vital::missing(status);
    };
    const auto why = obstacle(subject, reading.breathing);
    const bool moved_lately =
        subject.moved_for_s > 0 && reading.time - subject.still_since < movement_lingers;
    for (size_t row = 0; row < vital_table.size(); ++row) {
      if (!vitals_[row].connected()) continue;
      Vital& vital = vital_table.at(row).in(reading);
      if (moved_lately && vital.status == Status::warming_up) vital.status = Status::motion;
      if (why) withhold(vital, *why);
    }
    if (why && !subject.occupied()) withhold(reading.distance_m, *why);
    if (!why) return;
    reading.breath_wave = {};
    reading.pulse.beats.clear();
    reading.pulse.is_irregular.reset();
  }
};

const Registration<Report> registration{
    "report",
    "Gathers a graph's results into its reading, and withholds any rate that is stale or that "
    "cannot be true: with nobody there, in a movement, mixed with someone else's, or of breathing "
    "in an apnea."};

}  // namespace
}  // namespace vitals::report_stage

#include "pipeline/stages/ppg/pulse_watch.h"

#include <algorithm>
#include <cmath>

namespace vitals {
namespace {

constexpr double noise_roughness = 0.72;
constexpr double filtered_noise_roughness = 0.5;
constexpr int to_lose_s = 6;  // each of which looks back for over 3 s
constexpr int faint_pulse_s = 12;
constexpr int beyond_chance_s = 9;  // smooth noise can look like beats for most of one window

}  // namespace

Status PulseWatch::update(const Pleth& pleth, const Beats& beats) {
  // A monitor may blank a trace in which it finds no pulse, so flatness does not end a loss.
  if (pleth.probe == Probe::off || (pleth.status == Status::probe_off && state_ != State::lost))
    *this = {};
  if (pleth.status == Status::ok) {
    swings_ = beats.is_interference || is_swing(beats);
    const Signs signs = swings_ ? Signs{.empty = true} : look(pleth, beats);
    count(signs);
    if (signs.counted && (beating_s_ >= beyond_chance_s || (usual_height_ == 0 && !signs.empty)))
      learn(beats);
    state_ = next_state(signs, pleth.probe == Probe::on);
  }
  if (state_ == State::lost) return Status::no_pulse;
  return state_ == State::unseen && pleth.is_flat ? Status::probe_off : pleth.status;
}

void PulseWatch::recall(bool had_pulse) {
  if (!had_pulse) *this = {};
  if (had_pulse && state_ == State::unseen) state_ = State::present;
}

void PulseWatch::restart() {
  if (state_ != State::lost) usual_height_ = 0;
}

bool PulseWatch::is_in_doubt() const {
  return swings_ || (empty_s_ >= to_lose_s && beatless_s_ > 0);
}

// Whether a slow rhythm is the swing of breaths under a trace that has no pulse. A beat rises at
// once, or at least is about as large as the beats were, and rises sooner than it falls.
bool PulseWatch::is_swing(const Beats& beats) const {
  constexpr double least_height_share = 0.45;
  constexpr double longest_rise_share = 0.28;  // of the interval; a sine has 0.32
  constexpr double shortest_breath_s = 2.2;
  if (!beats.rate.value || beats.rise_s < Beat::quick_rise_s) return false;
  const double interval_s = 60 / *beats.rate.value;
  return (interval_s > Pleth::slow_interval_s &&
          beats.height < least_height_share * usual_height_) ||
         (interval_s > shortest_breath_s && beats.rise_s > longest_rise_share * interval_s);
}

void PulseWatch::learn(const Beats& beats) {
  constexpr double memory_s = 15;
  usual_height_ = usual_height_ > 0
                      ? usual_height_ * std::pow(beats.height / usual_height_, 1 / memory_s)
                      : beats.height;
  interval_s_ = 60 / *beats.rate.value;
}

PulseWatch::Signs PulseWatch::look(const Pleth& pleth, const Beats& beats) const {
  // As shares of the usual height.
  constexpr double interference_share = 0.004;
  const double empty_share = state_ == State::lost ? 0.16 : 0.08;
  const double faint_share = 2 * empty_share;  // the same, of beats before filtering
  constexpr double agitated_share = 1.3;
  constexpr double least_confidence = 0.7;
  constexpr double fair_quality = 0.88;
  // It takes more to find a pulse than to keep one.
  const double sure_quality = state_ == State::present ? 0.92 : 0.95;

  if (pleth.is_flat) return {.empty = true};
  const double least_size = interference_share * usual_height_;
  const bool counted = beats.rate.confidence >= least_confidence && beats.height > least_size;
  if (counted && beats.quality >= sure_quality) {
    return {.beating = true, .counted = true, .empty = beats.height < faint_share * usual_height_};
  }
  const PulseBand band(pleth);
  const double size = band.size();
  const bool noisy = is_noise(band);
  const bool empty = noisy || size < empty_share * usual_height_;
  const bool is_fair = counted && beats.quality >= fair_quality && !empty;
  return {.beating = is_fair || (size > least_size && repeats(band)),
          .counted = is_fair,
          .empty = empty,
          .agitated = !noisy && usual_height_ > 0 && size > agitated_share * usual_height_};
}

bool PulseWatch::is_noise(const PulseBand& band) const {
  constexpr double racing_interval_s = 0.4;  // such a pulse is as rough as noise
  constexpr int longest_motion_s = 20;
  if (interval_s_ > 0 && interval_s_ < racing_interval_s && beatless_s_ < faint_pulse_s)
    return false;
  // Noise that an oximeter has filtered is hardly rougher than motion, but motion does not last.
  const bool may_be_motion = state_ != State::lost && beatless_s_ < longest_motion_s;
  return band.roughness() >= (may_be_motion ? noise_roughness : filtered_noise_roughness);
}

// A pulse too deep in noise to show single beats still repeats, most likely at its last rate.
bool PulseWatch::repeats(const PulseBand& band) const {
  const double at_any_rate = state_ == State::lost ? 0.7 : 0.62;
  constexpr double at_last_rate = 0.35;
  constexpr double least_share = 0.02;  // of the usual height, for so slight a sign to count
  constexpr double within = 0.12;
  return band.repetition(0, Pleth::slow_interval_s) > at_any_rate ||
         (state_ == State::present && band.roughness() > filtered_noise_roughness &&
          band.size() > least_share * usual_height_ &&
          band.repetition((1 - within) * interval_s_, (1 + within) * interval_s_) > at_last_rate);
}

void PulseWatch::count(const Signs& signs) {
  constexpr int most_counted_s = 60;
  constexpr int setback_s = 2;
  constexpr int settled_s = 5;
  beating_s_ = signs.beating ? std::min(beating_s_ + 1, most_counted_s) : 0;
  beatless_s_ = signs.beating ? 0 : std::min(beatless_s_ + 1, most_counted_s);
  if (beating_s_ >= settled_s) ended_in_motion_ = false;
  if (signs.agitated && empty_s_ <= setback_s) ended_in_motion_ = true;
  empty_s_ = std::clamp(empty_s_ + (signs.empty ? 1 : -setback_s), 0, most_counted_s);
}

PulseWatch::State PulseWatch::next_state(const Signs& signs, bool probe_says_on) const {
  constexpr int to_see_s = 5;
  constexpr int to_return_s = 4;
  constexpr int to_return_at_size_s = 2;  // when the trace has been like a pulse's for a while
  constexpr int to_lose_after_motion_s = 15;
  constexpr int least_beatless_s = 4;
  switch (state_) {
    case State::unseen:
      return beating_s_ >= to_see_s ? State::present : state_;
    case State::lost:
      if (signs.empty) return beating_s_ >= beyond_chance_s ? State::present : state_;
      return beating_s_ >= (empty_s_ > 0 ? to_return_s : to_return_at_size_s) ? State::present
                                                                              : state_;
    case State::present:
      // Motion and then nothing is how a probe comes off, and how an oximeter finds its gain anew.
      if (ended_in_motion_ && !probe_says_on) return state_;
      const int due_s = ended_in_motion_ ? to_lose_after_motion_s : to_lose_s;
      // A pulse that has long been faint is often lost from view for a few seconds.
      const bool was_faint = empty_s_ - beatless_s_ > faint_pulse_s;
      return empty_s_ >= due_s && beatless_s_ >= (was_faint ? faint_pulse_s : least_beatless_s)
                 ? State::lost
                 : state_;
  }
  return state_;
}

}  // namespace vitals

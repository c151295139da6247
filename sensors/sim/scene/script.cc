#include "sensors/sim/scene/script.h"

#include "sensors/sim/scene/random.h"

namespace vitals::sim {
namespace {

constexpr double jerk_s = 1.2;

// A different curve for each use of one seed.
double drift(uint64_t seed, uint64_t use, double x) {
  return wander(Random(seed, Random::Stream::wander).bits() + use, x);
}

}  // namespace

Truth Script::truth_at(double time_s) const {
  Truth truth{.has_visitor = current(visits, time_s).has_value()};
  const double settled = settledness(time_s);
  if (settled == 0) {
    truth.whereabouts = Whereabouts::away;
    return truth;
  }
  if (settled < 1) truth.whereabouts = Whereabouts::in_transit;
  truth.pause = current(pauses, time_s);
  if (!truth.pause) truth.respiration_rate_bpm = respiration_rate_bpm(time_s);
  if (!truth.pause || !truth.pause->pulseless) truth.heart_rate_bpm = heart_rate_bpm(time_s);
  truth.is_moving =
      settled < 1 || current(turns, time_s) || current(twitches, time_s) || start_at(time_s);
  return truth;
}

double Script::heart_rate_bpm(double time_s) const {
  return sleeper.heart_rate_bpm * factor(&Spell::heart_rate, time_s) *
         (1 + 0.03 * drift(seed, 0, time_s / 45));
}

double Script::respiration_rate_bpm(double time_s) const {
  return sleeper.respiration_rate_bpm * factor(&Spell::breath_rate, time_s) *
         (1 + 0.05 * drift(seed, 1, time_s / 60));
}

double Script::breath_depth_mm(double time_s) const {
  return sleeper.breath_depth_mm * factor(&Spell::breath_depth, time_s) *
         (1 + 0.15 * drift(seed, 2, time_s / 40));
}

double Script::settledness(double time_s) const {
  const auto absence = current(absences, time_s);
  if (!absence) return 1;
  const double inside_s = std::min(time_s - absence->start_s, absence->end_s() - time_s);
  return std::max(0.0, 1 - inside_s / transit_s);
}

std::optional<Span> Script::start_at(double time_s) const {
  const auto pause = upcoming(pauses, time_s);
  if (!pause || pause->onset != Pause::Onset::start) return std::nullopt;
  const Span jerk{pause->start_s - jerk_s, jerk_s};
  return jerk.contains(time_s) ? std::optional(jerk) : std::nullopt;
}

double Script::factor(double Spell::* which, double time_s) const {
  const auto spell = current(spells, time_s);
  if (!spell) return 1;
  const double inside_s = std::min(time_s - spell->start_s, spell->end_s() - time_s);
  return std::lerp(1.0, *spell.*which, ease(inside_s / spell->fade_s));
}

}  // namespace vitals::sim

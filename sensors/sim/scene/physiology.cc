#include "sensors/sim/scene/physiology.h"

#include <utility>

namespace vitals::sim {
namespace {

constexpr double sigh_chance = 1.0 / 150;
constexpr double deep_breath_factor = 2.5;
// A rest after a slow breath stays well short of an apnea.
constexpr double longest_rest_s = 3;

// Rises from `start` to `peak` and is back at `end`.
double hump(double x, double start, double peak, double end) {
  return x < peak ? ease((x - start) / (peak - start)) : ease((end - x) / (end - peak));
}

}  // namespace

Lungs::Lungs(Random random)
    : random_(random),
      inhale_share_(random_.uniform(0.38, 0.48)),
      rest_share_(random_.uniform(0.05, 0.25)),
      last_{.end_s = -random_.uniform(0, 4), .to_mm = 0} {}

double Lungs::lift_mm(const Script& script, double time_s) {
  while (planned_.empty() || planned_.front().end_s <= time_s) {
    if (planned_.empty()) {
      plan(script);
    } else {
      last_ = planned_.front();
      planned_.pop_front();
    }
  }
  const Stroke& stroke = planned_.front();
  return std::lerp(last_.to_mm, stroke.to_mm,
                   ease((time_s - last_.end_s) / (stroke.end_s - last_.end_s)));
}

void Lungs::plan(const Script& script) {
  const double now_s = last_.end_s;
  const double usual_s = 60 / script.respiration_rate_bpm(now_s);
  const double period_s = usual_s * std::clamp(1 + 0.07 * random_.normal(), 0.8, 1.2);
  double depth_mm = script.breath_depth_mm(now_s) * std::exp(0.12 * random_.normal());
  if (std::exchange(is_short_of_air_, false)) depth_mm *= random_.uniform(1, 1.8);
  auto pause = script.current(script.pauses, now_s + 1e-3);
  if (!pause) pause = script.upcoming(script.pauses, now_s);
  const double until_pause_s = pause ? pause->start_s - now_s : for_ever;
  if (until_pause_s < 1.7 * usual_s) return plan_pause(script, *pause);
  if (until_pause_s > 4 * usual_s && random_.chance(sigh_chance)) {
    return plan_breath(1.5 * period_s, deep_breath_factor * depth_mm, 0.3);
  }
  plan_breath(period_s, depth_mm, rest_share_ * random_.uniform(0.6, 1.4));
}

void Lungs::plan_breath(double period_s, double depth_mm, double rest_share) {
  const double rest_s = std::min(rest_share * period_s, longest_rest_s);
  const double trough_mm = 0.04 * depth_mm * random_.normal();
  add((period_s - rest_s) * inhale_share_, depth_mm);
  add((period_s - rest_s) * (1 - inhale_share_), trough_mm);
  add(rest_s, trough_mm);
}

void Lungs::plan_pause(const Script& script, const Pause& pause) {
  using enum Pause::Onset;
  const bool is_deep = pause.onset == deep_breath || pause.onset == held_in;
  const double depth_mm = script.breath_depth_mm(last_.end_s) * (is_deep ? deep_breath_factor : 1);
  const double lead_s = std::max(0.0, pause.start_s - last_.end_s);
  const double still_s = pause.end_s() - last_.end_s - lead_s;
  if (pause.onset == held_in) {
    add(lead_s, depth_mm);
    add(still_s, 0.9 * depth_mm);  // the chest sinks a little
    add(1.5, 0);
    return;
  }
  plan_breath(lead_s, depth_mm, 0);
  add(still_s, planned_.back().to_mm);
  is_short_of_air_ = true;
}

void Lungs::add(double duration_s, double to_mm) {
  planned_.push_back({(planned_.empty() ? last_ : planned_.back()).end_s + duration_s, to_mm});
}

Heart::Heart(Random random)
    : random_(random),
      arrhythmia_(random_.uniform(0.02, 0.08)),
      rebound_(random_.uniform(0.1, 0.45)),
      beat_{-random_.uniform(0, 1), 0} {}

double Heart::lift_mm(const Script& script, double time_s, double lung_fill) {
  while (time_s >= beat_.end_s()) start_beat(script, lung_fill);
  // Systole shortens less than the beat does as the rate goes up.
  const double systole_s = std::min(0.36 * std::sqrt(beat_.duration_s), 0.55 * beat_.duration_s);
  const double x = (time_s - beat_.start_s) / systole_s;
  return size_mm_ * (hump(x, 0, 0.4, 1.3) + rebound_ * hump(x, 0.95, 1.3, 1.8));
}

void Heart::start_beat(const Script& script, double lung_fill) {
  constexpr double mean_fill = 0.42;
  const double start_s = beat_.end_s();
  const double swing = arrhythmia_ * (mean_fill - std::clamp(lung_fill, 0.0, 1.0));
  beat_ = {start_s, 60 / script.heart_rate_bpm(start_s) * (1 + swing + 0.015 * random_.normal())};
  const auto is_pulseless = [&](double time_s) {
    const auto pause = script.current(script.pauses, time_s);
    return pause && pause->pulseless;
  };
  const double size_mm = script.sleeper.heartbeat_mm * (1 + 0.08 * random_.normal());
  size_mm_ = is_pulseless(start_s) || is_pulseless(beat_.end_s()) ? 0 : size_mm;
}

}  // namespace vitals::sim

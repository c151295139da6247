#include "pipeline/stages/occupancy/patient_track.h"

#include <algorithm>

#include "pipeline/stages/occupancy/pattern_adoption.h"

namespace vitals {
namespace {

// The bins of a chest. The belly and the bed's echoes lie behind it.
constexpr double gate_before_m = 0.2;
constexpr double gate_behind_m = 0.25;

constexpr double judged_over_s = 4.75;
constexpr double stopped_after_s = 4;       // on top of that
constexpr double unconscious_after_s = 60;  // without a breath; what moves then is someone else

constexpr double shifted_breath_share = 0.1;  // of the usual power, as are the next two
constexpr double shifted_body_share = 0.25;
constexpr double deepest_breath_share = 9;
constexpr double least_times_noise = 3;

constexpr double learnt_over_s = 20;
constexpr int longest_unseen_visit_s = 600;
constexpr double least_to_learn_s = 8;

BinSpan gate_at(const RangeActivity& activity, double chest_m) {
  return bins_around(activity.axis, activity.echo.size(), chest_m, gate_before_m, gate_behind_m);
}

double noise_in(const RangeActivity& activity, BinSpan gate) {
  return stride_noise(activity).segment(gate.first, gate.count).sum();
}

}  // namespace

PatientTrack::PatientTrack(std::optional<double> chest_m, double pause_s)
    : chest_m_(chest_m),
      loss_{pause_s, pause_s >= shortest_apnea_s ? Stop::in_company : Stop::none} {}

void PatientTrack::update(const SignsOfLife& signs, const EchoHistory& history,
                          const Stillness& stillness, const Company& company, bool lies_as_before) {
  const RangeActivity& activity = signs.activity();
  if (!chest_m_) chest_m_ = signs.nearest_chest_m(activity.zone);
  if (!chest_m_) return;
  const double still_s = std::min(stillness.still_s(activity.time), history.watched_s());
  if (activity.cleaned) forget_pattern();
  loss_.lies_as_before = lies_as_before && still_s > 1;
  note_movement(stillness, company);
  note_breath(judge_motion(signs, history, still_s, company), still_s, company);
  if (stillness.is_moving() && has_stopped() && loss_.seconds > unconscious_after_s) {
    is_assumed_ = true;
    has_intruder_ |= loss_.stop != Stop::after_turn && activity.axis.step_m > 0;
  }
  if (!is_mixed_ && (!company.is_present || breathes())) follow_chest(signs, stillness, company);
  if (++blocks_ % RangeActivity::per_second != 0) return;
  unproven_s_ = std::max(unproven_s_ - 1, 0);
  if (pattern() && pattern()->gate().count > 1 && (!company.is_present || effort_.is_suspected()))
    effort_.update(history, still_s, *pattern(), usual_power());
  if (pattern()) watch_for_shift(history, company);
  if (!effort_.is_suspected()) learn(signs, history, still_s, company);
}

void PatientTrack::note_break() {
  forget_pattern();
  unproven_s_ = longest_unseen_visit_s;
}

// Breathing that comes back after a long pause is deep, so a faint sway is a curtain's.
bool PatientTrack::is_too_faint(BinSpan gate, double power) const {
  constexpr double long_pause_s = 45;
  return gate.count > 1 && has_stopped() && loss_.seconds > long_pause_s && breath_.is_faint(power);
}

void PatientTrack::forget_pattern() {
  breath_.forget_pattern();
  effort_ = {};
}

// In company the movement may have been another's, so the pattern is kept until they have gone.
void PatientTrack::note_movement(const Stillness& stillness, const Company& company) {
  if (stillness.is_moving()) loss_.moved_s += RangeActivity::period_s;
  loss_.has_stirred |= stillness.is_moving();
  loss_.has_turned |=
      stillness.is_moving() && (company.is_present || stillness.moved_for_s() > longest_twitch_s);
  if (loss_.lies_as_before && pattern()) loss_.has_stirred = loss_.has_turned = false;
  if (loss_.has_turned && !company.is_present && !effort_.is_paradoxical()) forget_pattern();
}

// In company a shift is the patient's only if it came as their breath was lost, and nobody else had
// been swaying in their bins.
void PatientTrack::watch_for_shift(const EchoHistory& history, const Company& company) {
  constexpr double clean_over_s = 10;
  constexpr double most_foreign_share = 0.05;
  if (breathes()) {
    const double foreign = std::min(parts_.foreign, 2 * most_foreign_share * usual_power());
    foreign_power_ += (foreign - foreign_power_) / clean_over_s;
    return;
  }
  const bool is_early = loss_.seconds < clean_over_s;
  const bool is_own = !company.is_present || (is_early && !loss_.has_stirred &&
                                              foreign_power_ < most_foreign_share * usual_power());
  if (is_early) loss_.has_shifted = false;  // after a mere jerk, the body is back where it was
  loss_.has_shifted |=
      is_own && history.shift_power(pattern()->gate()) > shifted_body_share * usual_power();
}

// Returns whether the last seconds show a breath of the patient's.
bool PatientTrack::judge_motion(const SignsOfLife& signs, const EchoHistory& history,
                                double still_s, const Company& company) {
  constexpr double unseen_approach_s = 10;
  parts_ = {};
  has_intruder_ = false;
  is_mixed_ = company.is_present;
  if (!pattern()) return judge_without_pattern(signs, history, still_s);
  const BinSpan gate = pattern()->gate();
  if (still_s < judged_over_s / 2 || (gate.count == 1 && company.is_present)) return false;

  const double noise = least_times_noise * noise_in(signs.activity(), gate);
  const double full_breath = full_breath_share * usual_power();
  const Eigen::MatrixXcd strides = history.strides(std::min(still_s, judged_over_s), gate);
  parts_ = breath_.split(strides);
  // Alone, a full breath in a new pattern is the patient's: people shift too gently to be seen.
  // Not so when they have stopped breathing, and something other than they has just moved.
  const bool cannot_have_moved =
      (loss_.stop == Stop::at_rest && !loss_.has_stirred) ||
      (loss_.stop >= Stop::at_rest && loss_.seconds > unconscious_after_s);
  const bool is_wary =
      company.is_present || (cannot_have_moved && history.calm_s() < unseen_approach_s);
  const bool is_full = !company.has_near_bystander && breath_.is_full(parts_.all);
  // A curtain that was learnt with the breath falls about evenly into both parts.
  const double own_to_foreign = breath_.has_rival() ? 2 : 1;
  const bool is_too_strong = has_stopped() && parts_.all > deepest_breath_share * usual_power();
  const bool is_own = is_wary
                          ? parts_.own >= clearly_own_to_foreign * parts_.foreign && !is_too_strong
                          : parts_.own >= own_to_foreign * parts_.foreign || is_full;
  is_mixed_ = !is_own && parts_.foreign > noise;
  has_intruder_ = is_mixed_ && is_wary && parts_.foreign > full_breath;
  const double power = company.is_present ? parts_.own : parts_.all;
  if (is_too_faint(gate, power)) {
    is_mixed_ = true;
    return false;
  }
  if (has_stopped() && is_drift(strides)) return false;
  return is_own && power > std::max(least_breath_share * usual_power(), noise);
}

bool PatientTrack::judge_without_pattern(const SignsOfLife& signs, const EchoHistory& history,
                                         double still_s) {
  if (still_s >= judged_over_s && has_stopped()) {
    const BinSpan gate = gate_at(signs.activity(), *chest_m_);
    is_mixed_ |= is_too_faint(gate, mean_stride_power(history.strides(judged_over_s, gate)));
  }
  const BinSpan body = signs.body_at(*chest_m_);
  return !is_mixed_ && signs.settled(body) && signs.breathes(body);
}

// After a turn one glimpse is not enough. A visitor's sway can fit the old pattern for a moment by
// chance, and with no pattern a movement's wake looks like a breath.
void PatientTrack::note_breath(bool is_breath, double still_s, const Company& company) {
  constexpr double lost_after_s = 15;
  constexpr double proof_s = 3;
  own_s_ = std::clamp(own_s_ + (is_breath ? 1 : -1) * RangeActivity::period_s, 0.0, proof_s);
  if (still_s < judged_over_s / 2) own_s_ = 0;
  const bool needs_proof =
      loss_.has_turned && (!pattern() || (company.is_present && loss_.seconds > lost_after_s));
  if (is_breath && (!needs_proof || own_s_ >= proof_s)) {
    // A sleeper may end a pause with a turn. So may a visitor seem to, who came unseen.
    if ((!pattern() || company.is_present) && loss_.stop >= Stop::at_rest)
      unproven_s_ = longest_unseen_visit_s;
    loss_ = {};
    return;
  }
  is_mixed_ |= is_breath && company.is_present;
  loss_.seconds += RangeActivity::period_s;
  const bool is_in_plain_view =
      !company.is_present || (!loss_.has_stirred && parts_.own < full_breath_share * usual_power());
  if (has_stopped() || !is_in_plain_view || loss_.seconds < stopped_after_s ||
      still_s < judged_over_s + stopped_after_s) {
    return;
  }
  loss_.stop = loss_.has_turned ? Stop::after_turn : Stop::at_rest;
  if (company.is_present) loss_.stop = Stop::in_company;
}

void PatientTrack::follow_chest(const SignsOfLife& signs, const Stillness& stillness,
                                const Company& company) {
  constexpr double free_to_shift_for_s = 20;
  constexpr double furthest_drift_m = 0.15;
  const RangeActivity& activity = signs.activity();
  const bool may_have_moved = !pattern() || (!company.is_present && !has_stopped());
  const bool just_moved = may_have_moved && stillness.moved_for_s() >= 1 &&
                          stillness.still_s(activity.time) < free_to_shift_for_s;
  const bool is_free = just_moved || (loss_.has_turned && loss_.stop <= Stop::after_turn);
  auto seen_m = signs.nearest_chest_m(activity.around(*chest_m_, furthest_drift_m));
  if (!seen_m && is_free) seen_m = new_place_m(signs);
  // A track that was left on the skirt of the breath climbs to its peak.
  if (!seen_m && pattern() && breathes() && !company.is_present && !company.has_near_bystander)
    seen_m = activity.axis.distance_m(static_cast<double>(pattern()->peak_bin()));
  if (seen_m && signs.in_zone(*seen_m) && signs.stirs(activity.around(*seen_m, 0))) {
    *chest_m_ += (is_free ? 0.3 : 0.02) * (*seen_m - *chest_m_);
  }
}

// A chest that a turn could have led to, and that is not the background.
std::optional<double> PatientTrack::new_place_m(const SignsOfLife& signs) const {
  constexpr double furthest_shift_m = 0.6;
  const auto seen_m = signs.nearest_chest_m(signs.activity().around(*chest_m_, furthest_shift_m));
  const bool is_new =
      seen_m && signs.in_zone(*seen_m) && signs.stirs(signs.activity().around(*seen_m, 0));
  return is_new ? seen_m : std::nullopt;
}

// How many seconds this one stands for, or 0 if it is to teach nothing.
int PatientTrack::seconds_to_learn(const EchoHistory& history, bool still_fits,
                                   const Company& company) const {
  if (still_fits && !breathes()) return 0;
  const int period_s = still_fits && !company.is_present ? history.learning_period_s() : 1;
  return blocks_ % (period_s * RangeActivity::per_second) == 0 ? period_s : 0;
}

void PatientTrack::learn(const SignsOfLife& signs, const EchoHistory& history, double still_s,
                         const Company& company) {
  if (still_s < least_to_learn_s) return;
  // In company a pattern that still fits is kept as it is, or it would take in the visitor's.
  const bool may_be_new =
      loss_.has_turned || (loss_.has_shifted && signs.breathes(signs.body_at(*chest_m_)));
  const bool still_fits = pattern() && !is_mixed_ && !may_be_new;
  const int seconds_due = seconds_to_learn(history, still_fits, company);
  if (seconds_due == 0) return;

  const RangeActivity& activity = signs.activity();
  const double seconds = std::min(still_s - RangeActivity::period_s * 2, learnt_over_s);
  const BinSpan all_bins{0, activity.echo.size()};
  if (still_fits && company.is_present) {
    const double calm_s = std::min(history.calm_s(), seconds);
    if (calm_s >= least_to_learn_s) breath_.follow_echoes(history.strides(calm_s, all_bins));
    return;
  }
  const double place_m =
      loss_.has_turned && company.is_present ? new_place_m(signs).value_or(*chest_m_) : *chest_m_;
  const BinSpan gate = gate_at(activity, place_m);
  const Eigen::MatrixXcd strides = history.strides(seconds, all_bins);
  const BreathPattern candidate(strides, gate);
  const Eigen::MatrixXcd gated = candidate.gated(strides);
  const double power = candidate.split(gated).own;
  const bool has_died_away =
      mean_stride_power(history.strides(least_to_learn_s, gate)) < least_breath_share * power;
  if (power < least_times_noise * noise_in(activity, gate) || has_died_away ||
      is_too_faint(gate, power) ||
      !breath_.is_worth_learning({candidate, strides, gated, power}, still_fits,
                                 company.has_near_bystander)) {
    return;
  }

  const double peak_m = activity.axis.distance_m(static_cast<double>(candidate.peak_bin()));
  const bool is_elsewhere = company.has_one_nearer(peak_m, *chest_m_);
  // Whoever was there while the patient breathed elsewhere is not the patient.
  if (loss_.seconds > unconscious_after_s && std::abs(peak_m - *chest_m_) > bedside_m &&
      company.has_one_nearer(peak_m, *chest_m_, loss_.seconds + learnt_over_s)) {
    return;
  }
  if (still_fits && !is_elsewhere) {
    breath_.refine(candidate, power, seconds_due);
  } else if (!still_fits && may_adopt({candidate, gated, still_s, is_elsewhere},
                                      pattern().has_value(), loss_, company)) {
    breath_.replace(candidate, power);
    chest_m_ = place_m;
    is_assumed_ |= company.is_sure && !company.may_have_left;
    if (loss_.has_shifted) shifted_at_ = activity.time;
    loss_.has_turned = loss_.has_shifted = false;
  }
}

bool PatientTrack::resembles(double distance_m, const RangeActivity& activity,
                             const EchoHistory& history) const {
  constexpr double same_place_m = 0.3;
  constexpr double least_share = 0.1;
  const Eigen::MatrixXcd strides = history.strides(least_to_learn_s, gate_at(activity, distance_m));
  return std::abs(distance_m - chest_m_.value_or(distance_m)) <= same_place_m &&
         mean_stride_power(strides) >= least_share * usual_power();
}

Attribution PatientTrack::attribution(const Company& company) const {
  const bool is_obstructed = company.is_in_front ||
                             (loss_.has_turned && loss_.moved_s > longest_twitch_s) || !pattern() ||
                             parts_.foreign > least_breath_share * usual_power();
  const bool may_have_shifted =
      !loss_.lies_as_before && parts_.foreign > shifted_breath_share * usual_power();
  Attribution whose{
      .is_shared = company.is_present,
      .is_mixed = is_mixed_,
      .may_hide_breath = company.is_present && (has_stopped() ? may_have_shifted : is_obstructed),
      .is_paradoxical = effort_.is_paradoxical(),
      .shifted_at = shifted_at_};
  if (pattern() && pattern()->gate().count > 1 &&
      (company.is_present || (is_mixed_ && (company.has_near_bystander || breath_.has_rival())))) {
    whose.first_bin = pattern()->gate().first;
    whose.weights = pattern()->weights();
  }
  return whose;
}

}  // namespace vitals

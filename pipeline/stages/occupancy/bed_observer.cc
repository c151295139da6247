#include "pipeline/stages/occupancy/bed_observer.h"

#include <algorithm>

#include "pipeline/stages/occupancy/pattern_adoption.h"

namespace vitals {
namespace {

constexpr double longer_than_visitors_pause_s = 20;
constexpr double same_chest_m = 0.35;

// What an earlier release stored, or a graph that does not follow people, has only an occupancy.
BedPhase phase_of(const Memory& memory) {
  if (memory.phase == BedPhase::unseen || occupancy_in(memory.phase) == memory.occupancy)
    return memory.phase;
  if (memory.occupancy == Occupancy::occupied) return BedPhase::in_bed;
  return memory.occupancy == Occupancy::vacant ? BedPhase::empty : BedPhase::unknown;
}

}  // namespace

void BedObserver::add(const Walk& walk, const ObserverSettings& settings) {
  arrival_.add(walk, settings.travel_m);
  const auto chest_m = patient_.chest_m();
  if (!chest_m) return;
  others_.add(walk, *chest_m, patient_.has_stopped(),
              stillness_.still_s(walk.time) > longest_twitch_s);
  // A visitor who bends over the bed comes nearer to the sensor, but goes nowhere.
  const bool may_be_exit = !company_.is_present || walk.at_m > *chest_m;
  if (has_patient() && phase_ != BedPhase::maybe_gone && may_be_exit)
    departure_.add(walk, *chest_m, settings.travel_m);
}

void BedObserver::add(const RangeActivity& activity, const ObserverSettings& settings) {
  has_watched_ = true;
  has_range_ = activity.axis.step_m > 0;
  noise_ = activity.noise;
  history_.add(activity, settings.history_precision);
  const SignsOfLife signs(activity, settings.threshold_db, surroundings_.background());
  const auto chest_m = patient_.chest_m();
  const BinSpan watched = chest_m ? signs.body_at(*chest_m) : activity.zone;
  score_db_ = signs.score_db(watched);
  stillness_.add(activity.time, signs.motion_level(watched));

  if (history_.calm_s() >= longer_than_visitors_pause_s) view_.keep_calm_view();
  if (view_.update(activity, nearest_person_m(activity)) && phase_ != BedPhase::unknown) {
    apply(BedFinding::view_changed);
  } else if (phase_ == BedPhase::unseen) {
    apply(watch_changed_view(signs, settings));
  } else if (phase_ == BedPhase::maybe_gone) {
    apply(watch_for_return(signs, settings));
  } else {
    apply(has_patient() ? watch_patient(signs) : watch_empty_bed(signs, settings));
  }
}

void BedObserver::resume() {
  apply(BedFinding::watch_resumed);
  history_ = {};
  newcomer_until_s_ = 0;
  surroundings_ = {};
  arrival_ = {};
  vacancy_ = {};
  view_ = {};
  departure_ = {};
  patient_.note_break();
}

void BedObserver::recall(const Memory& memory) {
  const bool is_occupied = memory.occupancy == Occupancy::occupied;
  phase_ = phase_of(memory);
  had_patient_ = is_occupied;
  newcomer_until_s_ = 0;
  departure_seen_ = false;
  const auto chest_m = is_occupied ? memory.distance_m : std::nullopt;
  patient_ = PatientTrack(chest_m, is_occupied ? memory.breath_pause_s : 0);
  if (is_occupied) patient_.note_break();
  const int at_bedside = phase_ == BedPhase::in_bed || !is_occupied ? 0 : memory.others_in_view;
  others_ = OtherTracks(at_bedside, chest_m);
  company_ = others_.company(chest_m.value_or(0));
  arrival_ = {};
  departure_ = DepartureWatch(vacancy_.empty_bed());
  // An operator's word is of now. What was stored is of before a break.
  if (!has_watched_ || phase_ == BedPhase::leaving) apply(BedFinding::watch_resumed);
}

Subject BedObserver::subject(const ObserverSettings& settings) const {
  Subject subject{.presence = {.occupancy = occupancy_in(phase_),
                               .departure_seen = departure_seen_ && phase_ == BedPhase::empty,
                               .score_db = score_db_,
                               .threshold_db = settings.threshold_db,
                               .phase = phase_,
                               .others_in_view = others_.count()},
                  .motion_level = stillness_.level_of_last_second(),
                  .still_since = stillness_.since(),
                  .moved_for_s = stillness_.moved_for_s(),
                  .noise = noise_};
  if (has_patient()) subject.whose = patient_.attribution(company_);
  if (!has_range_) return subject;
  // With no sign of life it is where the person was last seen.
  const double confidence = std::clamp(0.75 + (score_db_ - settings.threshold_db) / 40, 0.5, 1.0);
  const auto chest_m = patient_.chest_m();
  subject.distance_m =
      chest_m ? Vital::measured(*chest_m, confidence) : Vital::missing(Status::weak_signal);
  return subject;
}

void BedObserver::apply(BedFinding finding) {
  if (finding == BedFinding::view_changed && phase_ != BedPhase::unseen)
    had_patient_ = has_patient();
  phase_ = next_phase(phase_, {finding, company_.has_stayed});
  if (phase_ != BedPhase::unseen) view_.accept();
  if (finding == BedFinding::exit_in_doubt) patient_.note_absence();
  if (finding == BedFinding::exit_certain) {
    departure_seen_ = true;
    patient_ = PatientTrack();
  } else if (finding != BedFinding::view_changed) {
    return;
  }
  others_ = {};
  company_ = {};
  arrival_ = {};
  vacancy_ = {};
}

void BedObserver::admit(std::optional<double> chest_m) {
  patient_ = PatientTrack(chest_m);
  others_ = {};
  company_ = {};
  departure_ = DepartureWatch(vacancy_.empty_bed());
  departure_seen_ = false;
  constexpr double longest_bed_making_s = 90;
  newcomer_until_s_ = history_.watched_s() + longest_bed_making_s;
}

BedFinding BedObserver::watch_empty_bed(const SignsOfLife& signs,
                                        const ObserverSettings& settings) {
  if (const auto chest_m = arrival_.update(signs, history_, settings.dwell_s)) {
    admit(chest_m);
    return BedFinding::patient_seen;
  }
  if (vacancy_.update(signs, history_, surroundings_, settings.first_look_s))
    return BedFinding::nobody_seen;
  return vacancy_.is_disturbed_for(settings.first_look_s) ? BedFinding::zone_stirring
                                                          : BedFinding::nothing_new;
}

BedFinding BedObserver::watch_patient(const SignsOfLife& signs) {
  follow_people(signs);
  if (!patient_.chest_m()) return BedFinding::nothing_new;
  BedFinding finding = departure_.update(signs, patient_, company_);
  // Someone who never lay still, and has gone again, was making the bed.
  if (finding == BedFinding::exit_in_doubt && is_newcomer() && !patient_.is_assumed())
    finding = BedFinding::exit_certain;
  if (finding == BedFinding::exit_certain && view_.notice_change_since_calm(signs.activity()))
    return BedFinding::view_changed;
  if (finding == BedFinding::patient_seen && patient_.breathes()) patient_.confirm_identity();
  // Of two who came together, the wrong one may have been taken for the patient. Then the place
  // falls still, and a chest breathes elsewhere in the zone.
  const bool has_left = finding == BedFinding::exit_certain;
  const bool is_still = !signs.stirs(signs.body_at(*patient_.chest_m()));
  if (patient_.pattern() || history_.watched_s() > newcomer_until_s_) newcomer_until_s_ = 0;
  if (has_left || (is_newcomer() && is_still)) {
    if (const auto other_m = other_chest_m(signs, has_left)) {
      const bool is_sure = has_left && !company_.is_present;
      admit(other_m);
      if (!is_sure) patient_.assume_identity();
      return BedFinding::patient_seen;
    }
  }
  if (has_left) stillness_.begin_at(signs.activity().time);
  return finding;
}

// A faint one may be a curtain, unless the walk from the bed ended there.
std::optional<double> BedObserver::other_chest_m(const SignsOfLife& signs, bool has_left) const {
  const auto seen_m = signs.nearest_chest_m(signs.activity().zone);
  if (!seen_m || !signs.stirs(signs.body_at(*seen_m))) return std::nullopt;
  const auto& walk = departure_.judged_walk();
  const bool walked_there = has_left && walk && std::abs(walk->at_m - *seen_m) <= same_chest_m;
  return walked_there || !signs.is_faint(signs.body_at(*seen_m)) ? seen_m : std::nullopt;
}

// Whoever comes may be a nurse who finds the patient lifeless, so they begin as a visitor.
BedFinding BedObserver::watch_for_return(const SignsOfLife& signs,
                                         const ObserverSettings& settings) {
  constexpr double lying_down_s = 60;  // with no movement in view
  follow_people(signs);
  const auto seen_m = arrival_.update(signs, history_, settings.dwell_s);
  const auto chest_m = patient_.chest_m();
  if (seen_m && history_.calm_s() >= lying_down_s && is_patients_place(*seen_m)) {
    admit(seen_m);
    patient_.assume_identity();
    return BedFinding::patient_seen;
  }
  const BinSpan body = chest_m ? signs.body_at(*chest_m) : signs.activity().zone;
  const bool is_alive =
      signs.settled(body) && (patient_.breathes() || (!company_.is_present && signs.stirs(body)));
  alive_s_ = std::max(alive_s_ + (is_alive ? 1 : -1) * RangeActivity::period_s, 0.0);
  if (alive_s_ < settings.dwell_s) return BedFinding::nothing_new;
  alive_s_ = 0;
  return BedFinding::patient_seen;
}

// They may have sat up when they were last seen. But a neighbour was there before they were lost.
bool BedObserver::is_patients_place(double distance_m) const {
  const double chest_m = patient_.chest_m().value_or(distance_m);
  return std::abs(distance_m - chest_m) <= bedside_m ||
         (departure_.resting().lay_near(distance_m, same_chest_m) &&
          !company_.has_one_nearer(distance_m, chest_m, patient_.unseen_s()));
}

// A sensor that was turned may face another bed, so a chest counts only where the patient's was.
BedFinding BedObserver::watch_changed_view(const SignsOfLife& signs,
                                           const ObserverSettings& settings) {
  const RangeActivity& activity = signs.activity();
  const auto chest_m = patient_.chest_m();
  if (view_.is_restored(activity)) {
    if (!had_patient_) return watch_empty_bed(signs, settings);
    const BinSpan body = chest_m ? signs.body_at(*chest_m) : activity.zone;
    if (!signs.settled(body)) return BedFinding::nothing_new;
    patient_.note_turn();
    // It may have been rescuers who blocked the view.
    if (chest_m && patient_.has_stopped()) others_.add_unseen(*chest_m);
    const bool is_there = signs.stirs(body) || departure_.resting().matches_any(activity);
    return is_there ? BedFinding::patient_seen : BedFinding::exit_in_doubt;
  }
  const auto seen_m = arrival_.update(signs, history_, settings.dwell_s);
  if (!seen_m || !signs.settled(activity.zone)) return BedFinding::nothing_new;
  if (chest_m && !patient_.resembles(*seen_m, activity, history_)) return BedFinding::nothing_new;
  vacancy_ = {};
  surroundings_ = {};
  admit(seen_m);
  return BedFinding::patient_seen;
}

void BedObserver::follow_people(const SignsOfLife& signs) {
  constexpr double surroundings_look_s = 20;
  const RangeActivity& activity = signs.activity();
  if (others_.has_walkers()) {
    // The visitor may be given up although they only fell asleep.
    if (!has_range_ && stillness_.still_s(activity.time) > stiller_than_helpers_s)
      patient_.assume_identity();
    others_.update(activity,
                   has_range_ ? surroundings_.news(activity, history_, patient_.pattern())
                              : Eigen::ArrayX<bool>::Constant(1, may_be_visitor(signs)),
                   patient_.breathes());
  }
  if (const auto chest_m = patient_.chest_m()) {
    const bool had_company = company_.is_present;
    company_ = others_.company(*chest_m);
    // Tracks get crossed. While the patient lies lifeless, what still moves there is someone else.
    if (had_company && !company_.is_present && patient_.has_stopped() &&
        !signs.settled(activity.around(*chest_m, bedside_m))) {
      others_.add_unseen(*chest_m);
      company_ = others_.company(*chest_m);
    }
  }
  patient_.update(signs, history_, stillness_, company_,
                  !patient_.breathes() && departure_.resting().matches_latest(activity));
  if (patient_.has_intruder() && !company_.is_present) others_.add_unseen(*patient_.chest_m());

  const auto& pattern = patient_.pattern();
  const int period_s = history_.learning_period_s();
  if (++blocks_ % (period_s * RangeActivity::per_second) != 0 || !has_range_ || !pattern) return;
  const BinSpan all{0, activity.echo.size()};
  const bool is_calm = history_.calm_s() >= surroundings_look_s;
  if (others_.has_walkers() || !patient_.breathes() || !is_calm) return;
  const Eigen::MatrixXcd strides = history_.strides(surroundings_look_s, all);
  const Eigen::MatrixXcd rest = pattern->without_own(strides);
  surroundings_.learn_around(rest, period_s);
  others_.note_bystander(find_bystander_m(activity, strides, rest, pattern->peak_bin()), period_s);
}

// With no range, any breath may be the visitor's. But no visitor holds their breath. Nor is there
// one when nothing has moved for long, and what sways has the plain rhythm of a single chest.
bool BedObserver::may_be_visitor(const SignsOfLife& signs) const {
  constexpr double breath_look_s = 4.75;
  constexpr double rhythm_look_s = 20;
  const RangeActivity& activity = signs.activity();
  if (!signs.settled(activity.zone)) return true;
  if (stillness_.still_s(activity.time) > stiller_than_helpers_s && !patient_.has_stopped() &&
      history_.watched_s() > rhythm_look_s &&
      has_plain_rhythm(history_.strides(rhythm_look_s, activity.zone))) {
    return false;
  }
  const double power = mean_stride_power(history_.strides(breath_look_s, activity.zone));
  return signs.breathes(activity.zone) && power > least_breath_share * patient_.usual_power();
}

double BedObserver::nearest_person_m(const RangeActivity& activity) const {
  constexpr double half_body_m = 0.3;
  const auto zone_end = static_cast<double>(activity.zone.first + activity.zone.count - 1);
  return patient_.chest_m().value_or(activity.axis.distance_m(zone_end) / 2 + half_body_m) -
         half_body_m;
}

}  // namespace vitals

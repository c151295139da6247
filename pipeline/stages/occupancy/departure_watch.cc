#include "pipeline/stages/occupancy/departure_watch.h"

#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr double beside_bed_m = 0.8;  // where someone who has got up may stand before they walk
constexpr double first_steps_m = 0.4;
constexpr double shortest_rising_s = 1;
constexpr FrameTime longest_way_in = 10s;
constexpr FrameTime longest_way_out = 30s;
// The sleeper who wakes from the longest of ordinary apneas may get up before a breath is seen.
constexpr double longest_pause_before_rising_s = 60;
constexpr double longest_pause_in_company_s = 14;
constexpr FrameTime longest_escort = 50s;

constexpr double quiet_needed_s = 2.5;
constexpr double stirring_needed_s = 6;
constexpr double longest_leaving_s = 25;

}  // namespace

void DepartureWatch::add(const Walk& walk, double chest_m, double travel_m) {
  if (judged_walk_ && judged_walk_->started == walk.started) return;
  const bool has_risen = rising_ && walk.time - rising_->latest < longest_way_out;
  const double now_m = std::abs(walk.at_m - chest_m);
  // A walk may seem to begin at a far echo of the walker, so it counts from where it came nearest.
  if (std::exchange(latest_walk_, walk.started) != walk.started)
    nearest_m_ = std::abs(walk.from_m - chest_m);
  nearest_m_ = std::min(nearest_m_, now_m);
  const double began_m = nearest_m_;
  const bool goes_on = exit_ && (exit_->walk.started == walk.started ||
                                 std::abs(walk.from_m - exit_->walk.at_m) <= bedside_m);
  const bool sets_off = began_m <= (has_risen ? beside_bed_m : bedside_m);
  const bool leads_away = now_m - began_m >= first_steps_m || (sets_off && walk.out_of_view);
  if (!(goes_on || sets_off) || !leads_away) return;
  if (!exit_) exit_ = Exit{.began_with_breath = is_alone_and_alive_};
  exit_->walk = walk;
  exit_->went_far |= now_m >= travel_m && now_m - began_m >= travel_m - 0.2;
  exit_->open_s = 0;
}

BedFinding DepartureWatch::update(const SignsOfLife& signs, const PatientTrack& patient,
                                  const Company& company) {
  watch_rising(signs, patient, company);
  const BinSpan body = signs.body_at(*patient.chest_m());
  if (patient.breathes() && patient.pattern() && !company.is_in_front && !exit_ &&
      signs.settled(body)) {
    resting_.add(signs.activity(), *patient.chest_m(), patient.usual_power());
  }
  is_alone_and_alive_ = !company.is_present && !patient.has_stopped();
  if (!exit_) return BedFinding::nothing_new;

  // A visitor who leaves a patient in plain view is no news. While one stays on and hides the bed,
  // the question stays open, but nobody is said to be leaving.
  exit_->open_s += RangeActivity::period_s;
  const bool is_leaving =
      !patient.breathes() && (exit_->open_s < longest_leaving_s || exit_->quiet_s > 0);
  if (is_leaving != exit_->is_announced) {
    exit_->is_announced = is_leaving;
    return is_leaving ? BedFinding::walk_from_bed : BedFinding::patient_seen;
  }
  const BedFinding finding = judge(signs, patient, company);
  if (finding == BedFinding::nothing_new) return finding;
  judged_walk_ = exit_->walk;
  exit_.reset();
  return finding;
}

// Flickers at several distances, such as a heartbeat and its echoes, can line up into a walk. But
// nobody gets out of bed in flickers.
void DepartureWatch::watch_rising(const SignsOfLife& signs, const PatientTrack& patient,
                                  const Company& company) {
  const FrameTime now = signs.activity().time;
  const BinSpan body = signs.body_at(*patient.chest_m());
  moving_s_ = signs.motion_level(body) > 0 ? moving_s_ + RangeActivity::period_s : 0;
  if (patient.breathes() && signs.settled(body) && !exit_) rising_.reset();
  breathed_in_company_ =
      company.is_present && !company.has_newcomer && (breathed_in_company_ || patient.breathes());
  // The bed can seem to move before the walk that caused it is known.
  if (rising_ && company.has_newcomer && now - rising_->began <= longest_way_in)
    rising_->may_be_arrival = true;
  if (moving_s_ < shortest_rising_s) return;
  if (!rising_)
    rising_ = Rising{now, now, patient.unseen_s(), patient.has_stopped(),
                     company.is_present && !breathed_in_company_};
  rising_->latest = now;
  rising_->in_company |= company.is_present;
}

BedFinding DepartureWatch::judge(const SignsOfLife& signs, const PatientTrack& patient,
                                 const Company& company) {
  const BinSpan body = signs.body_at(*patient.chest_m());
  // Whoever sits up under a ceiling sensor comes nearer to it, and is still in bed.
  const dsp::Index nearest = std::min(signs.activity().zone.first, body.first);
  const BinSpan bed = exit_->walk.at_m < *patient.chest_m()
                          ? BinSpan{nearest, body.first + body.count - nearest}
                          : body;
  const bool stirs = signs.stirs(bed);
  const bool is_settled = signs.settled(bed);
  exit_->quiet_s = is_settled && !stirs ? exit_->quiet_s + RangeActivity::period_s : 0;
  if (!is_settled) return BedFinding::nothing_new;
  if (stirs && !company.is_present) exit_->stirring_s += RangeActivity::period_s;
  if ((patient.pattern() && patient.breathes()) || exit_->stirring_s >= stirring_needed_s ||
      resting_.matches_any(signs.activity())) {
    return BedFinding::patient_seen;
  }
  return exit_->quiet_s >= quiet_needed_s ? judge_still_bed(signs, patient)
                                          : BedFinding::nothing_new;
}

BedFinding DepartureWatch::judge_still_bed(const SignsOfLife& signs,
                                           const PatientTrack& patient) const {
  const RangeActivity& activity = signs.activity();
  const BinSpan body = signs.body_at(*patient.chest_m());
  if (!resting_.has_changed(activity, body)) return BedFinding::patient_seen;
  if (resting_.is_much_nearer_to(empty_bed_, activity, body)) return BedFinding::exit_certain;
  const bool got_up = patient_got_up(activity.time, patient.unseen_s());
  const BinSpan there = signs.body_at(exit_->walk.at_m);
  const bool is_there = signs.stirs(there) || !signs.settled(there);
  // They stand or lie beside the bed, or it was a turn.
  if (!exit_->went_far && !exit_->walk.out_of_view)
    return got_up && is_there ? BedFinding::nothing_new : BedFinding::patient_seen;
  // They are still in the zone, and their chest has yet to be found.
  if (is_there && signs.in_zone(exit_->walk.at_m) && !signs.nearest_chest_m(there))
    return BedFinding::nothing_new;
  // Someone who sits up towards the sensor can leave its beam without leaving the bed.
  const bool ends_outside =
      activity.axis.step_m == 0 || exit_->walk.out_of_view || !signs.in_zone(exit_->walk.at_m);
  const bool went_out = exit_->went_far && ends_outside && exit_->walk.at_m > *patient.chest_m();
  if (got_up && went_out && !patient.is_assumed()) return BedFinding::exit_certain;
  // Whoever had stopped breathing, or never moved while a visitor left, is still there. Where the
  // frames end too near the chest to show a way out, a turn looks the same as one.
  const bool lay_still = rising_ ? !got_up && rising_->had_stopped : !exit_->began_with_breath;
  const bool stayed = lay_still || !exit_->went_far;
  return stayed ? BedFinding::patient_seen : BedFinding::exit_in_doubt;
}

bool DepartureWatch::patient_got_up(FrameTime now, double unseen_s) const {
  if (!rising_ || exit_->walk.time - rising_->latest > longest_way_out) return false;
  // Staff can come unseen, so a long bustle with no breath in it is never surely the patient's.
  if (!rising_->in_company) {
    return rising_->after_breath_s <= longest_pause_before_rising_s &&
           unseen_s - rising_->after_breath_s <= to_seconds(longest_escort);
  }
  return !rising_->may_be_arrival && rising_->after_breath_s <= longest_pause_in_company_s &&
         now - rising_->began <= longest_escort;
}

}  // namespace vitals

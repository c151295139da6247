#pragma once

#include <optional>

#include "pipeline/stages/occupancy/breath_loss.h"
#include "pipeline/stages/occupancy/echo_history.h"
#include "pipeline/stages/occupancy/effort_watch.h"
#include "pipeline/stages/occupancy/known_breath.h"
#include "pipeline/stages/occupancy/other_tracks.h"
#include "pipeline/stages/occupancy/signs_of_life.h"
#include "pipeline/stages/occupancy/stillness.h"
#include "pipeline/stages/packets/results.h"

namespace vitals {

// The person in the bed: where their chest is, the pattern of their breath, and when it was last
// seen. A chest gets a new place or pattern only by moving, or slowly. Otherwise the track would
// pass from a patient who has stopped breathing to whoever else is near.
class PatientTrack {
 public:
  explicit PatientTrack(std::optional<double> chest_m = {}, double pause_s = 0);

  void update(const SignsOfLife& signs, const EchoHistory& history, const Stillness& stillness,
              const Company& company, bool lies_as_before);
  // The pattern may not outlast a break in the signal, and a visitor may have come during it.
  void note_break();
  // They may lie another way now.
  void note_turn() { loss_.has_stirred = loss_.has_turned = true; }
  // They may have gone, so whoever comes to lie there may be they.
  void note_absence() {
    note_turn();
    loss_.stop = Stop::after_turn;
  }
  // The one who is followed may be a visitor.
  void assume_identity() { is_assumed_ = true; }
  // Someone has left and the breath goes on, so it was not theirs.
  void confirm_identity() { is_assumed_ = false; }

  std::optional<double> chest_m() const { return chest_m_; }
  const std::optional<BreathPattern>& pattern() const { return breath_.pattern(); }
  double usual_power() const { return breath_.usual_power(); }
  double unseen_s() const { return loss_.seconds; }
  bool breathes() const { return loss_.seconds == 0; }
  bool has_stopped() const { return loss_.stop != Stop::none; }
  // The track may have passed to a visitor.
  bool is_assumed() const { return is_assumed_ || unproven_s_ > 0; }
  // Something stirs at the chest that a patient who has stopped breathing cannot be doing.
  bool has_intruder() const { return has_intruder_; }
  // Whether a chest at this distance breathes where this one did, and about as strongly.
  bool resembles(double distance_m, const RangeActivity& activity,
                 const EchoHistory& history) const;
  Attribution attribution(const Company& company) const;

 private:
  using Stop = BreathLoss::Stop;

  bool is_too_faint(BinSpan gate, double power) const;
  void forget_pattern();
  void note_movement(const Stillness& stillness, const Company& company);
  void watch_for_shift(const EchoHistory& history, const Company& company);
  bool judge_motion(const SignsOfLife& signs, const EchoHistory& history, double still_s,
                    const Company& company);
  bool judge_without_pattern(const SignsOfLife& signs, const EchoHistory& history, double still_s);
  void note_breath(bool is_breath, double still_s, const Company& company);
  void follow_chest(const SignsOfLife& signs, const Stillness& stillness, const Company& company);
  std::optional<double> new_place_m(const SignsOfLife& signs) const;
  int seconds_to_learn(const EchoHistory& history, bool still_fits, const Company& company) const;
  void learn(const SignsOfLife& signs, const EchoHistory& history, double still_s,
             const Company& company);

  std::optional<double> chest_m_;
  KnownBreath breath_;
  BreathPattern::Parts parts_;
  EffortWatch effort_;
  BreathLoss loss_;
  double own_s_ = 0;          // for which the motion has fitted the pattern
  double foreign_power_ = 0;  // beside the last breaths
  FrameTime shifted_at_{};
  int unproven_s_ = 0;  // for which the one who is followed may still be a visitor
  int blocks_ = 0;
  bool is_mixed_ = false;
  bool has_intruder_ = false;
  bool is_assumed_ = false;
};

}  // namespace vitals

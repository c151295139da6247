#pragma once

namespace vitals {

// What has happened since a breath was last seen that is the patient's.
struct BreathLoss {
  // Whether it stopped in plain view, rather than being lost in a movement. The further down, the
  // surer it is that a breath in a new pattern is someone else's.
  enum class Stop { none, after_turn, at_rest, in_company };

  double seconds = 0;  // it lags a pause by the few seconds over which a breath is judged
  Stop stop = Stop::none;
  double moved_s = 0;
  bool has_stirred = false;
  bool has_turned = false;      // or may have been turned, so that the pattern no longer fits
  bool has_shifted = false;     // too slowly for a movement, as the bed's motor moves a body
  bool lies_as_before = false;  // the bed gives the echo of the patient at rest
};

}  // namespace vitals

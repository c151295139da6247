#pragma once

#include <cstddef>
#include <deque>
#include <optional>

namespace vitals {

// The size of the last breaths against this person's ordinary ones in the same posture.
//
// What is ordinary is learnt from steady breathing only. It rises slowly, and falls far only when
// the person has moved. So neither deep breathing nor fading breaths soon become ordinary.
class DepthShare {
 public:
  DepthShare() = default;
  // Goes on from depth_before_fading(), so that faded breaths do not pass for ordinary ones.
  explicit DepthShare(double remembered);

  // Call once a second while the chest is watched, with its largest recent stroke.
  void add(double depth, bool in_apnea);
  // The person has stirred, which may have changed how much of each breath the sensor sees.
  void note_stir();
  // It has surely changed, or may have changed by any amount.
  void note_turn();

  std::optional<double> share() const { return share_; }
  // The ordinary depth if breaths have faded, and otherwise 0.
  double depth_before_fading() const;

 private:
  enum class Posture { known, stirred, turned };

  static constexpr double least_ordinary_share = 0.7;

  void settle(double depth);
  void learn(double depth);

  Posture posture_ = Posture::turned;
  size_t still_s_ = 0;
  std::deque<double> recent_;
  std::deque<double> steady_;  // the ordinary depths in this posture
  std::deque<double> shares_;  // the last before the person moved
  double ordinary_ = 0;
  double least_ordinary_ = 0;  // while a new posture is learnt
  std::optional<double> share_;
};

}  // namespace vitals

#pragma once

#include <optional>
#include <vector>

#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// A movement this near to the chest, in range, may be the patient's own.
inline constexpr double bedside_m = 0.45;

// What the other people in the room mean for watching the patient.
struct Company {
  struct Apart {
    double at_m = 0;
    double stayed_s = 0;
  };

  bool is_present = false;      // someone has walked up to the bedside
  bool is_sure = false;         // they came from afar, so it was not the patient's own arm or leg
  bool has_stayed = false;      // and is no passer-by
  bool has_newcomer = false;    // one of them has only just come from afar
  bool is_in_front = false;     // nearer to the sensor than the chest, so they may shade it
  bool is_overlapping = false;  // as far away as the chest, so range cannot tell them apart
  bool may_have_left = false;   // all of them: a walk has led away from each one's place
  bool has_near_bystander = false;  // who was not seen to come, and is near enough to mix in
  std::vector<Apart> apart{};       // those who do not overlap, at the bedside or not

  // Whether one of those is nearer to `place_m` than the chest is, and has stayed that long.
  bool has_one_nearer(double place_m, double chest_m, double stayed_s = 0) const;
};

// The people in view who are not the patient. A track begins with a walk towards the bed, and
// lasts for as long as something stirs at its place that is not the patient's breath. Walks alone
// would not do for counting, since two people who walk together make one.
class OtherTracks {
 public:
  OtherTracks() = default;
  // For people who are remembered, but whose places are not. They are taken to be at the chest.
  OtherTracks(int count, std::optional<double> chest_m);

  void add(const Walk& walk, double chest_m, bool patient_has_stopped, bool patient_is_still);
  // Someone is at the bedside whose coming was missed.
  void add_unseen(double distance_m);
  // `stirs` marks the bins in which someone other than the patient may be.
  void update(const RangeActivity& activity, const Eigen::ArrayX<bool>& stirs,
              bool patient_breathes);
  // Someone who breathes there and was not seen to come, such as the patient in the next bed.
  void note_bystander(std::optional<double> distance_m, int seconds);

  bool has_walkers() const { return !tracks_.empty(); }
  int count() const;
  Company company(double chest_m) const;

 private:
  struct Track {
    double at_m = 0;
    std::optional<FrameTime> walk{};  // the start of the one that brought them there
    bool is_sure = true;
    double age_s = 0;
    double unseen_s = 0;
    std::optional<double> left_s{};  // since a walk led away from here
  };

  void follow_approach(const Walk& walk, bool is_sure);

  std::vector<Track> tracks_;
  std::optional<Walk> far_step_;
  std::optional<FrameTime> last_walk_out_;
  std::optional<double> bystander_m_;
  int bystander_missed_s_ = 0;
};

}  // namespace vitals

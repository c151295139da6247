#pragma once

#include <array>
#include <vector>

#include "sensors/sim/scene/physiology.h"
#include "sensors/sim/ward/room/skeleton.h"

namespace vitals::sim::ward {

// Plays one person as surfaces that breathe, beat, sway and move.
class MovingBody {
 public:
  // `person` must outlive it.
  explicit MovingBody(const Person& person);

  const Person& person() const { return *person_; }
  // Appends the skeleton's parts in their order, and then the folds. Times must not go back.
  void add_surfaces(const Pose& pose, double visibility, double time_s,
                    std::vector<Surface>& surfaces);

 private:
  // A rib, a collar or a crease of the sheet, which rides on the trunk and reflects on its own.
  struct Fold {
    Skeleton::Part part = Skeleton::chest;
    Vector direction = Vector::UnitZ();  // in that part's axes
    double strength = 0;
  };

  void breathe(Skeleton& skeleton, double time_s);
  void sway(Skeleton& skeleton, const Pose& pose, double time_s) const;
  void shake(Skeleton& skeleton, const Shake& shake, double time_s) const;
  Vector drift(uint64_t use, double x) const;

  const Person* person_;
  uint64_t wander_seed_ = 0;
  Lungs lungs_;
  Heart heart_;
  std::array<Fold, 10> folds_;
  double lagging_mm_ = 0;
  double last_s_ = 0;
};

}  // namespace vitals::sim::ward

#pragma once

#include <vector>

#include "pipeline/graph/stage.h"
#include "pipeline/stages/packets/echoes.h"

namespace vitals {

// The parameters of a stage named "zone", which GraphSpec::set_zone and set_exclusions set.
class ZoneSettings {
 public:
  ZoneSettings(Stage* owner, double default_far_m);

  // Throws Error when the settings clash.
  void check() const;
  // Throws Error when the zone holds none of the bins.
  BinSpan bins(const RangeAxis& axis, dsp::Index count) const;
  bool excludes(double distance_m) const;

 private:
  Parameter<> near_m_;
  Parameter<> far_m_;
  Parameter<std::vector<double>> exclusions_m_;
};

}  // namespace vitals

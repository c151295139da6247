#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

class RangeZone final : public Stage {
  Input<Frame> frames_{this, "frames", "Range profiles."};
  Parameter<> near_m_{this, {"near_m", "m", 0.35, 0, 10, "Start of the zone."}};
  Parameter<> far_m_{this, {"far_m", "m", 3.0, 0, 10, "End of the zone."}};
  Parameter<std::vector<double>> exclusions_m_{
      this, {"exclusions_m", "m", std::vector<double>{}, 0, 10, "Pairs of distances to ignore."}};

  void prepare() override { require_below(near_m_, far_m_); }
};

const Registration<RangeZone> registration{"range_zone", "Marks the distances to watch."};

}  // namespace
}  // namespace vitals

#include <limits>

#include "sensors/sim/scene/any_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using Limits = std::numeric_limits<float>;

Playback::Feed healthy_frames(SensorKind kind) {
  sim::Script script;
  script.sleeper.distance_m = sim::usual_distance_m(kind).value_or(script.sleeper.distance_m);
  return frames_of(sim::make_scene(kind, script));
}

class EveryGraph : public testing::TestWithParam<size_t> {
 protected:
  const GraphSpec& spec = builtin_graphs()[GetParam()];
};

INSTANTIATE_TEST_SUITE_P(BadFrames, EveryGraph, testing::Range<size_t>(0, builtin_graphs().size()),
                         [](const auto& test) {
                           std::string name = builtin_graphs()[test.param].name;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EveryGraph, GivesNoNumberFromNonsenseAndRecovers) {
  for (const float nonsense :
       {Limits::quiet_NaN(), Limits::infinity(), Limits::max(), 1e11F, 0.0F}) {
    SCOPED_TRACE(nonsense);
    Playback room(spec, [&, next = healthy_frames(spec.kind)] {
      Frame frame = next();
      const double time_s = to_seconds(frame.time);
      if (time_s > 50 && time_s < 110) std::ranges::fill(frame.values, nonsense);
      return frame;
    });
    EXPECT_THAT(room.at(50), testing::Not(no_rates()));
    // A trace that stands still is a pause in breathing, which takes longer to be sure of.
    EXPECT_THAT(room.during(spec.kind == SensorKind::uwb ? 54 : 62, 110), always(no_rates()));
    EXPECT_THAT(room.during(50, 170), always(testing::Not(is(Occupancy::vacant))));
    EXPECT_THAT(room.during(160, 170), testing::Contains(testing::Not(no_rates())));
  }
}

TEST_P(EveryGraph, ShowsEveryEdgeAsWholeFrames) {
  Playback room(spec, healthy_frames(spec.kind));
  for (const std::string& edge : room.graph.edges()) {
    room.graph.tap(edge, [edge](const Frame& frame) {
      EXPECT_EQ(frame.values.size() % frame.format->row_size(), 0) << edge;
    });
  }
  EXPECT_EQ(room.at(40), Playback(spec, healthy_frames(spec.kind)).at(40));
}

}  // namespace
}  // namespace vitals

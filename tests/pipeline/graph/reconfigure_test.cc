#include "pipeline/graph/registry.h"
#include "sensors/sim/scene/named_scenes.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

TEST(Reconfigure, TheSameGraphGivesTheSameReadings) {
  Playback left(sim::make_script({}));
  Playback changed(sim::make_script({}));
  changed.graph.reconfigure(builtin_graph("uwb"), Memory::of(changed.at(30)));
  EXPECT_EQ(changed.during(31, 50), left.during(31, 50));
}

TEST(Reconfigure, StagesThatDidNotChangeCarryOn) {
  Playback playback(sim::make_script({}));
  GraphSpec spec = builtin_graph("uwb");
  spec.set_parameter("occupancy.threshold_db", 12.0);
  playback.graph.reconfigure(spec, Memory::of(playback.at(50)));
  EXPECT_THAT(playback.during(51, 60),
              always(testing::AllOf(heart_near(68, 8), breath_near(14, 3))));
}

TEST(Reconfigure, ABadGraphChangesNothing) {
  Playback playback(sim::make_script({}));
  GraphSpec spec = builtin_graph("uwb");
  spec.stages.pop_back();
  EXPECT_ANY_THROW(playback.graph.reconfigure(spec, Memory::of(playback.at(50))));
  EXPECT_THAT(playback.at(51), breath_near(14, 3));
}

TEST(Reconfigure, NoChangeOfAStageLosesThePersonOrGivesAWrongRate) {
  Playback playback(sim::make_script({}));
  GraphSpec spec = builtin_graph("uwb");
  size_t now_s = 50;
  const auto change = [&] {
    playback.graph.reconfigure(spec, Memory::of(playback.at(now_s)));
    EXPECT_THAT(playback.during(now_s + 1, now_s + 40),
                always(testing::AllOf(is(Occupancy::occupied), testing::Not(in_apnea()),
                                      testing::AnyOf(heart_missing(), heart_near(68, 10)),
                                      testing::AnyOf(breath_missing(), breath_near(14, 4)))));
    now_s += 40;
  };
  for (StageSpec& stage : spec.stages) {
    SCOPED_TRACE(stage.name);
    const auto made = stage_type(stage.type).make();
    if (made->parameters().empty()) continue;
    // Spelling out a default is a change, and must be a harmless one.
    const ParameterInfo& first = made->parameters().front()->info();
    stage.parameters.emplace(first.name, first.initial);
    change();
  }
  spec.set_zone({1, 2});
  change();
  spec.set_zone({0.35, 3});
  change();
  EXPECT_THAT(playback.at(now_s), breath_near(14, 3));
}

}  // namespace
}  // namespace vitals

#include "server/supervision/sensor_runner.h"

#include <gtest/gtest.h>

#include "pipeline/graph/builtin_graphs.h"
#include "sensors/sim/scene/any_scene.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

TEST(SensorRunner, ReportsNothingOfFramesThatWaitedWhileTheProcessStoodStill) {
  int readings = 0;
  SensorRunner runner("finger", builtin_graph("ppg"), {SensorKind::ppg},
                      [&](const SensorEvent& event) {
                        if (std::holds_alternative<Reading>(event.what)) ++readings;
                      });
  const auto scene = sim::make_scene(SensorKind::ppg, {});
  const auto readings_until = [&](FrameTime end, FrameTime frozen_until) {
    readings = 0;
    for (Frame frame; frame.time < end;) {
      frame = *scene->next();
      runner.on_frame(frame, Moment() + std::max(frame.time, frozen_until));
    }
    return readings;
  };
  EXPECT_EQ(readings_until(10200ms, 0s), 10);
  EXPECT_EQ(readings_until(15200ms, 15200ms), 0);
  EXPECT_EQ(readings_until(20200ms, 0s), 5);
}

}  // namespace
}  // namespace vitals

#include <random>

#include "pipeline/core/error.h"
#include "pipeline/stages/ranging/chest_axes.h"
#include "sensors/sim/scene/any_scene.h"
#include "tests/pipeline/stages/playing.h"

// What the graphs do to save time and memory, against doing it in full.
namespace vitals {
namespace {

using namespace std::chrono_literals;

TEST(Savings, RoundingAndReuseLeaveARadarsRatesAsTheyWere) {
  GraphSpec in_full = builtin_graph("uwb");
  for (const char* name : {"machines.compact", "occupancy.compact", "chest.compact"})
    in_full.set_parameter(name, false);
  in_full.set_parameter("chest.axes_last_s", 1.0);
  in_full.set_parameter("breath.plain_lasts_s", 1.0);
  const auto wanted = Playback(sim::Script(), in_full).during(60, 150);
  const auto saving = Playback(sim::Script()).during(60, 150);
  for (size_t k = 0; k < wanted.size(); ++k) {
    EXPECT_THAT(saving[k], heart_near(wanted[k].heart_rate_bpm.value.value(), 0.5));
    EXPECT_THAT(saving[k], breath_near(wanted[k].respiration_rate_bpm.value.value(), 0.5));
  }
}

TEST(Savings, APoseThatSlidesIsTheLaterEchoesAlongTheSameAxes) {
  const Eigen::MatrixXcd echoes = Eigen::MatrixXcd::Random(140, 1);
  ChestMotion motion{.rate_hz = 10};
  ChestAxes axes(echoes.topRows(100), Eigen::VectorXcd::Ones(1), motion);
  for (dsp::Index end = 100; end < 140; end += 10)
    motion.pose = axes.slide(motion.pose, echoes.middleRows(end, 10));
  const dsp::ComplexSignal later = echoes.bottomRows(100);
  EXPECT_LT((axes.leading_echo(motion.pose) - (later - later.mean())).abs().maxCoeff(), 1e-12);
}

// With lost samples, a long gap, a restart and a change of settings.
std::vector<Reading> disturbed_ppg(bool gathers) {
  GraphSpec spec = builtin_graph("ppg");
  spec.set_parameter("clock.gathers", gathers);
  Graph graph(spec);
  const auto scene = sim::make_scene(SensorKind::ppg, {});
  std::mt19937 random(1);
  std::vector<Reading> readings;
  for (Frame frame; frame.time < 90s;) {
    const FrameTime before = frame.time;
    frame = *scene->next();
    frame.restarted = before < 55500ms && frame.time >= 55500ms;
    if (before < 75500ms && frame.time >= 75500ms) {
      spec.set_parameter("breath.window_s", 40.0);
      graph.reconfigure(spec, {});
    }
    if (random() % 50 == 0 || (frame.time > 30300ms && frame.time < 35s)) continue;
    graph.push(frame, [&](const Reading& reading) { readings.push_back(reading); });
  }
  return readings;
}

TEST(Savings, SamplesThatWaitForTheWholeSecondGiveTheSameReadings) {
  const std::vector<Reading> gathered = disturbed_ppg(true);
  EXPECT_EQ(gathered, disturbed_ppg(false));
  EXPECT_THAT(gathered.back(), heart_near(sim::Script().sleeper.heart_rate_bpm));
}

TEST(Savings, NoSampleWaitsForATapNorTheFirstForItsRefusal) {
  Graph graph(builtin_graph("ppg"));
  const Playback::Feed feed = sampled(50, [](double time_s) { return std::sin(7 * time_s); });
  const Graph::ReadingHandler ignore = [](const Reading&) {};
  for (int row = 0; row < 60; ++row) graph.push(feed(), ignore);
  FrameTime tapped{};
  graph.tap("clock.frames", [&](const Frame& frame) { tapped = frame.time; });
  const Frame next = feed();
  graph.push(next, ignore);
  EXPECT_EQ(tapped, next.time);
  EXPECT_THROW(graph.push({1300ms, channel_format(5, {"ppg"}), {1}}, ignore), Error);
}

}  // namespace
}  // namespace vitals

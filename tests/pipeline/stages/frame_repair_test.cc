#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/random.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using Disturbs = std::function<bool(size_t index)>;

class SecondRadar : public testing::Test {
 protected:
  static constexpr float disturbance = 5e-4;

  // Keeps the frames as they would have been, and as the repair leaves them.
  Playback room(const sim::Script& script, const Disturbs& disturbs) {
    clean.clear();
    repaired.clear();
    Playback playback(builtin_graph("uwb"),
                      [=, this, scene = frames_of(sim::make_scene(SensorKind::uwb, script))] {
                        Frame frame = clean.emplace_back(scene());
                        if (disturbs(clean.size())) random.add_noise(frame.values, disturbance);
                        return frame;
                      });
    playback.graph.tap("repair.frames", [this](const Frame& frame) { repaired.push_back(frame); });
    return playback;
  }

  // The root mean square over the values of the frame that is most wrong.
  double worst_error() const {
    double worst = 0;
    for (size_t index = 0; index < repaired.size(); ++index) {
      EXPECT_EQ(repaired[index].time, clean[index].time);
      const std::vector<float>& values = repaired[index].values;
      double sum = 0;
      for (size_t i = 0; i < values.size(); ++i)
        sum += std::pow(values[i] - clean[index].values[i], 2);
      worst = std::max(worst, std::sqrt(sum / static_cast<double>(values.size())));
    }
    return worst;
  }

  sim::Random random{1, sim::Random::Stream::loss};
  std::vector<Frame> clean;
  std::vector<Frame> repaired;
};

TEST_F(SecondRadar, WithoutOneEveryFramePassesUnchanged) {
  const sim::Script script{.absences = {{{60, 20}}}, .turns = {{{20, 8}}}, .visits = {{{40, 6}}}};
  room(script, [](size_t) { return false; }).at(100);
  EXPECT_GE(repaired.size() + 4, clean.size());
  EXPECT_EQ(worst_error(), 0);
}

TEST_F(SecondRadar, RunsOfUpToFourFramesAreRepaired) {
  for (const size_t run : {1, 2, 3, 4}) {
    room({}, [=](size_t index) { return index > 40 && index % 40 < run; }).at(30);
    EXPECT_GT(worst_error(), 0) << run;
    EXPECT_LT(worst_error(), disturbance / 2) << run;
  }
}

TEST_F(SecondRadar, ALongerChangeIsPassedOn) {
  room({}, [](size_t index) { return index >= 100 && index < 120; }).at(10);
  EXPECT_GE(repaired.size() + 4, clean.size());
  EXPECT_GT(worst_error(), disturbance * 0.9);
}

TEST_F(SecondRadar, OneFrameInTenHidesNeitherTheRatesNorAnApnea) {
  Playback playback = room({.pauses = {{{70, 40}}}}, [this](size_t) { return random.chance(0.1); });
  EXPECT_THAT(playback.during(45, 68), always(breath_near(14)));
  EXPECT_THAT(playback.during(45, 68), testing::Contains(heart_near(68)));
  EXPECT_THAT(playback.during(87, 108), always(in_apnea()));
}

TEST_F(SecondRadar, EveryOtherFrameBringsNeitherAWrongRateNorAnApneaNorAVacantBed) {
  Playback playback = room({}, [this](size_t index) { return index > 800 && random.chance(0.5); });
  EXPECT_THAT(playback.during(45, 160),
              always(testing::AllOf(testing::AnyOf(breath_near(14), breath_missing()),
                                    testing::Not(in_apnea()), testing::Not(is(Occupancy::vacant)))));
}

}  // namespace
}  // namespace vitals

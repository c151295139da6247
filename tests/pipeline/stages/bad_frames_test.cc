#include <cmath>
#include <limits>

#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/random.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using testing::Contains;
using testing::Not;

using Limits = std::numeric_limits<float>;
using Spoil = std::function<void(std::vector<float>&)>;

Spoil all_are(float value) {
  return [value](std::vector<float>& values) { std::ranges::fill(values, value); };
}

// A graph drops frames with values beyond 1e12, and radar frames that repeat. Noise just under that
// limit reaches every stage.
std::map<std::string, Spoil> kinds_of_nonsense(const GraphSpec& spec) {
  std::map<std::string, Spoil> kinds{
      {"NaN", all_are(Limits::quiet_NaN())},
      {"one NaN in each frame", [](auto& values) { values.back() = Limits::quiet_NaN(); }},
      {"infinity", all_are(Limits::infinity())},
      {"minus infinity", all_are(-Limits::infinity())},
      {"the largest float", all_are(Limits::max())},
      {"a huge value", all_are(1e11F)},
      {"huge noise", [random = sim::Random(1, sim::Random::Stream::sensor)](
                         auto& values) mutable { random.add_noise(values, 1e11F); }},
      {"zeros", all_are(0)}};
  // That method, as published, takes the strongest line of any spectrum for a rate.
  if (spec.name == "doppler-paper") kinds.erase("huge noise");
  return kinds;
}

bool is_finite(const Reading& reading) {
  std::vector<double> numbers{reading.presence.score_db, reading.breathing.pause_s,
                              reading.breathing.usual_depth};
  for (const Vital& vital : {reading.heart_rate_bpm, reading.respiration_rate_bpm,
                             reading.distance_m, reading.motion_level, reading.pulse.rmssd_ms,
                             reading.pulse.sdnn_ms, reading.pulse.signal_quality}) {
    numbers.insert(numbers.end(), {vital.value.value_or(0), vital.confidence});
  }
  for (const Waveform& wave : {reading.breath_wave, reading.heart_wave}) {
    numbers.insert(numbers.end(), wave.samples.begin(), wave.samples.end());
  }
  return std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); });
}

// Has each rate that `healthy` has.
ReadingMatcher agrees_with(const Reading& healthy) {
  const auto& heart = healthy.heart_rate_bpm.value;
  const auto& breath = healthy.respiration_rate_bpm.value;
  return AllOf(Not(no_rates()), heart ? heart_near(*heart) : testing::_,
               breath ? breath_near(*breath) : testing::_);
}

Playback::Feed healthy_frames(SensorKind kind) {
  sim::Script script;
  script.sleeper.distance_m = sim::usual_distance_m(kind).value_or(script.sleeper.distance_m);
  return frames_of(sim::make_scene(kind, script));
}

class EveryGraph : public testing::TestWithParam<size_t> {
 protected:
  Playback spoiled(const Spoil& spoil, double from_s, double to_s) {
    return {spec, [=, this, index = size_t{0}]() mutable {
              if (index == frames.size()) frames.push_back(scene());
              Frame frame = frames[index++];
              const double time_s = to_seconds(frame.time);
              if (time_s >= from_s && time_s < to_s) spoil(frame.values);
              return frame;
            }};
  }

  const GraphSpec& spec = builtin_graphs()[GetParam()];
  Playback::Feed scene = healthy_frames(spec.kind);
  std::vector<Frame> frames;  // kept, because a scene is slower than its graph
};

INSTANTIATE_TEST_SUITE_P(BadFrames, EveryGraph, testing::Range<size_t>(0, builtin_graphs().size()),
                         [](const auto& test) {
                           std::string name = builtin_graphs()[test.param].name;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST_P(EveryGraph, GivesNoNumberFromNonsenseAndRecovers) {
  const Reading healthy = spoiled(all_are(0), 0, 0).at(165);
  for (const auto& [name, spoil] : kinds_of_nonsense(spec)) {
    SCOPED_TRACE(name);
    Playback room = spoiled(spoil, 50, 110);
    EXPECT_THAT(room.at(49), Not(no_rates()));
    // A trace that stands still is a pause in breathing, which takes longer to be sure of.
    EXPECT_THAT(room.during(spec.kind == SensorKind::uwb ? 54 : 62, 109), always(no_rates()));
    EXPECT_THAT(room.during(50, 170), always(Not(is(Occupancy::vacant))));
    EXPECT_THAT(room.during(1, 170), always(testing::Truly(is_finite)));
    EXPECT_THAT(room.during(160, 170), Contains(agrees_with(healthy)));
  }
}

TEST_P(EveryGraph, IsNotSpoiledByNonsenseAtItsStart) {
  const Reading healthy = spoiled(all_are(0), 0, 0).at(85);
  for (const auto& [name, spoil] : kinds_of_nonsense(spec)) {
    SCOPED_TRACE(name);
    Playback room = spoiled(spoil, 0, 30);
    EXPECT_THAT(room.during(1, 29), always(no_rates()));
    EXPECT_THAT(room.during(1, 90), always(testing::Truly(is_finite)));
    EXPECT_THAT(room.during(80, 90), Contains(agrees_with(healthy)));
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

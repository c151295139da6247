#include <numbers>

#include <gmock/gmock.h>

#include "sensors/formats/x4/radar.h"
#include "sensors/sim/scene/named_scenes.h"
#include "sensors/sim/scene/random_scripts.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals::sim {
namespace {

constexpr double step_s = 0.02;

std::vector<float> first_values(const Script& script) {
  UwbScene scene(script);
  std::vector<float> values;
  for (int frame = 0; frame < 50; ++frame) {
    const Frame next = *scene.next();
    values.insert(values.end(), next.values.begin(), next.values.end());
  }
  return values;
}

// A curve sampled from time 0.
class Curve {
 public:
  template <class Function>
  Curve(double duration_s, Function at) : values_(static_cast<size_t>(duration_s / step_s)) {
    for (size_t i = 0; i < values_.size(); ++i) values_[i] = at(static_cast<double>(i) * step_s);
  }

  double swing(double from_s, double to_s) const {
    const auto [low, high] = std::minmax_element(place(from_s), place(to_s));
    return *high - *low;
  }

  // The times between upward crossings of `level`.
  std::vector<double> periods_s(double level) const {
    std::vector<double> periods;
    size_t last = 0;
    for (size_t i = 1; i < values_.size(); ++i) {
      if (values_[i - 1] >= level || values_[i] < level) continue;
      if (last > 0) periods.push_back(static_cast<double>(i - last) * step_s);
      last = i;
    }
    return periods;
  }

 private:
  const double* place(double time_s) const {
    return values_.data() + static_cast<size_t>(time_s / step_s);
  }

  std::vector<double> values_;
};

Curve breath_of(const Script& script, double duration_s) {
  Lungs lungs({script.seed, Random::Stream::breath});
  return {duration_s, [&](double time_s) { return lungs.lift_mm(script, time_s); }};
}

Curve pulse_of(const Script& script, double duration_s) {
  Heart heart({script.seed, Random::Stream::heart});
  return {duration_s, [&](double time_s) { return heart.lift_mm(script, time_s, 0.4); }};
}

TEST(Scene, TheSeedDecidesEveryFrame) {
  for (const NamedScene& scene : named_scenes()) {
    const auto values = first_values(make_script({.name = scene.name, .seed = 1}));
    EXPECT_EQ(values, first_values(make_script({.name = scene.name, .seed = 1}))) << scene.name;
    EXPECT_NE(values, first_values(make_script({.name = scene.name, .seed = 2}))) << scene.name;
    EXPECT_THAT(values, testing::Each(testing::FloatNear(0, 0.1F))) << scene.name;
  }
}

TEST(Scene, BreathsAndBeatsScatterAroundTheirRates) {
  for (uint64_t seed = 0; seed < 5; ++seed) {
    const Script script{.seed = seed,
                        .sleeper = {.heart_rate_bpm = 90, .respiration_rate_bpm = 20}};
    const auto breaths = breath_of(script, 600).periods_s(2);
    EXPECT_NEAR(static_cast<double>(breaths.size()), 200, 10);
    EXPECT_GT(std::ranges::max(breaths) / std::ranges::min(breaths), 1.2);
    const auto beats = pulse_of(script, 600).periods_s(0.13);
    EXPECT_NEAR(static_cast<double>(beats.size()), 900, 20);
    EXPECT_GT(std::ranges::max(beats) / std::ranges::min(beats), 1.05);
  }
}

TEST(Scene, TheChestIsStillForJustAsLongAsTheTruthSays) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    using enum Pause::Onset;
    for (const auto onset : {quiet, deep_breath, held_in, start}) {
      const Curve breath = breath_of({.seed = seed, .pauses = {{{40, 30}, onset}}}, 80);
      EXPECT_GT(breath.swing(37, 40), 1) << seed;
      EXPECT_LT(breath.swing(40.1, 69.9), onset == held_in ? 1.5 : 1e-9) << seed;
      EXPECT_GT(breath.swing(70, 72), 1) << seed;
    }
  }
}

TEST(Scene, TheHeartGoesOnInApneaButNotInArrest) {
  EXPECT_GT(pulse_of(make_script({.name = "apnea"}), 80).swing(50, 52), 0.1);
  const Script arrest = make_script({.name = "arrest"});
  EXPECT_EQ(pulse_of(arrest, 3600).swing(40, 3599), 0);
  EXPECT_EQ(breath_of(arrest, 3600).swing(40.1, 3599), 0);
  const Truth truth = arrest.truth_at(3000);
  EXPECT_EQ(truth.whereabouts, Whereabouts::in_bed);
  EXPECT_FALSE(truth.heart_rate_bpm || truth.respiration_rate_bpm);
}

TEST(Scene, ShallowBreathsAreSmaller) {
  const Curve breath = breath_of(make_script({.name = "shallow"}), 130);
  EXPECT_NEAR(breath.swing(60, 75) / breath.swing(10, 25), 0.3, 0.15);
}

TEST(Scene, EventsRepeat) {
  const Script script = make_script({.name = "bed-exit"});
  for (const double round_s : {0, 240, 24000}) {
    EXPECT_EQ(script.truth_at(round_s + 44).whereabouts, Whereabouts::in_bed);
    EXPECT_EQ(script.truth_at(round_s + 48).whereabouts, Whereabouts::in_transit);
    EXPECT_EQ(script.truth_at(round_s + 80).whereabouts, Whereabouts::away);
    EXPECT_EQ(script.truth_at(round_s + 120).whereabouts, Whereabouts::in_bed);
  }
  EXPECT_EQ(make_script({.name = "empty"}).truth_at(1e6).whereabouts, Whereabouts::away);
}

TEST(Scene, EventsThatAreAskedForReplaceTheScenesOwn) {
  const Script script = make_script({.name = "bed-exit", .events = {{"apnea", 100, 3600}}});
  EXPECT_EQ(script.truth_at(80).whereabouts, Whereabouts::in_bed);
  EXPECT_TRUE(script.truth_at(3699).pause);
  EXPECT_FALSE(script.truth_at(3701).pause);
}

TEST(Scene, SomeoneWhoLeavesTravelsInRange) {
  Room room(make_script({.name = "bed-exit"}));
  const double in_bed_m = room.movers(44).front().range_m;
  const size_t scatterers = room.movers(44).size();
  EXPECT_NEAR(in_bed_m, 1.5, 0.1);
  EXPECT_GT(room.movers(51).front().range_m, in_bed_m + 1.5);
  EXPECT_LT(room.movers(60).size(), scatterers / 4);
}

TEST(Scene, RandomNightsHoldEveryKindOfEventAndNoApneaOutOfBed) {
  constexpr double night_s = 8 * 3600;
  for (uint64_t seed = 0; seed < 10; ++seed) {
    const Script night = random_night(seed, night_s);
    EXPECT_GT(std::min({night.turns.size(), night.twitches.size(), night.spells.size(),
                        night.visits.size(), night.pauses.size(), night.absences.size()}),
              0);
    for (const Pause& pause : night.pauses) {
      EXPECT_LT(pause.end_s(), night_s);
      EXPECT_EQ(std::min(night.settledness(pause.start_s), night.settledness(pause.end_s())), 1);
    }
    EXPECT_EQ(random_empty_room(seed, night_s).truth_at(100).whereabouts, Whereabouts::away);
  }
}

std::complex<double> bin_of(const std::vector<float>& values, size_t bin) {
  return {values[2 * bin], values[2 * bin + 1]};
}

TEST(UwbRadarModel, HasTheNoiseOfARealModule) {
  UwbScene scene(make_script({.name = "empty"}), {.phase_jitter_rad = 0});
  double power = 0;
  constexpr int pairs = 1000;
  for (int pair = 0; pair < pairs; ++pair) {
    const Frame first = *scene.next();
    power += std::norm(bin_of(scene.next()->values, 45) - bin_of(first.values, 45)) / 2;
  }
  EXPECT_NEAR(std::sqrt(power / pairs), 2e-5, 0.1e-5);
}

// Against the closed form, evaluated afresh for each scatterer and bin.
TEST(UwbRadarModel, ShowsEachEchoAtItsRangeWithItsPhase) {
  for (const x4::Layout layout : {x4::Layout::iq, x4::Layout::rf}) {
    const FrameFormat format =
        x4::frame_format(layout, x4::most_bins(layout) / 3, 0.18, 17, 7.29e9);
    const double rad_per_m = 4 * std::numbers::pi * format.carrier_hz / 299'792'458;
    Room room({});
    UwbRadar radar({.format = format, .noise = 0, .phase_jitter_rad = 0}, room);
    const auto values = radar.measure(room, 1);
    auto scatterers = room.movers(1);
    scatterers.insert(scatterers.end(), room.fixtures().begin(), room.fixtures().end());
    double error = 0;
    double power = 0;
    for (size_t bin = format.width / 4; bin < format.width; ++bin) {  // beyond the direct path
      const double at_m = format.range->distance_m(static_cast<double>(bin));
      std::complex<double> echo;
      for (const auto& [range_m, strength] : scatterers) {
        const double envelope = std::exp(-std::pow((at_m - range_m) / 0.052, 2) / 2);
        echo += std::polar(9e-3 * strength / (0.5 + range_m * range_m) * envelope,
                           -rad_per_m * range_m);
      }
      if (layout == x4::Layout::rf) echo = (echo * std::polar(1.0, rad_per_m * at_m)).real();
      error += std::norm((format.is_complex ? bin_of(values, bin) : values[bin]) - echo);
      power += std::norm(echo);
    }
    EXPECT_LT(std::sqrt(error / power), 0.04);  // the drift of gain and delay
  }
}

TEST(UwbRadarModel, LosesItsShareOfFrames) {
  UwbScene scene(make_script({.name = "empty"}), {.lost_share = 0.1});
  double lost = 0;
  Frame frame;
  for (int count = 0; count < 4500; ++count) {
    frame = *scene.next();
    lost += static_cast<double>(frame.lost_before);
  }
  EXPECT_NEAR(lost, 500, 100);
  EXPECT_NEAR(to_seconds(frame.time) * frame.format->rate_hz, 4499 + lost, 1e-3);
}

}  // namespace
}  // namespace vitals::sim

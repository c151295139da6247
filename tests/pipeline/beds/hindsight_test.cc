#include <numbers>
#include <random>

#include "tests/pipeline/beds/care_bench.h"

namespace vitals::test {
namespace {

using testing::_;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::Pair;
using testing::SizeIs;

using OverTime = std::function<double(double)>;

OverTime steady(double value) {
  return [value](double) { return value; };
}

OverTime dipping(double usual, double low, double from_s, double to_s) {
  return [=](double time_s) { return time_s >= from_s && time_s < to_s ? low : usual; };
}

auto lasts(double from_s, double to_s, double within_s = 3) {
  return Pair(DoubleNear(from_s, within_s), DoubleNear(to_s, within_s));
}

class WithHindsight : public CareBench {
 protected:
  void SetUp() override { use_sensors({"a", "finger"}); }

  // As a graph would tell of the sleeper below.
  void sleep_until(double end_s) {
    while (to_seconds(frame_time) < end_s) {
      const double time_s = to_seconds(frame_time) + 1;
      pause_s_ = depth(time_s) < 0.1 ? pause_s_ + 1 : 0;
      Reading chest = pause_s_ >= 10 ? not_breathing(pause_s_) : sleeping(70, breath_bpm);
      chest.motion_level = Vital::measured(motion(time_s), 1);
      if (motion(time_s) == 0) chest.breath_wave = wave_from(time_s - 2);
      Readings readings{{"a", chest}};
      if (spo2) readings["finger"] = saturated(spo2(time_s));
      play(readings, 1);
    }
  }

  std::vector<Episode> found(EpisodeKind kind) {
    for (const Episode& episode : take<Episode>()) all_[{episode.start, episode.kind}] = episode;
    std::vector<Episode> episodes;
    for (const auto& [key, episode] : all_) {
      if (episode.kind == kind && episode.end) episodes.push_back(episode);
    }
    return episodes;
  }

  std::vector<std::pair<double, double>> spans(EpisodeKind kind) {
    bed.end_episodes();
    std::vector<std::pair<double, double>> all;
    for (const Episode& episode : found(kind)) {
      all.emplace_back(to_seconds(episode.start - start_), to_seconds(*episode.end - start_));
    }
    return all;
  }

  OverTime depth = steady(1);
  OverTime motion = steady(0);
  OverTime spo2;  // none without an oximeter
  double breath_bpm = 15;
  int humps = 1;  // more leave a longer rest between breaths

 private:
  Waveform wave_from(double start_s) const {
    Waveform wave{.rate_hz = 10, .full_scale = 3};
    for (int i = 1; i <= 10; ++i) {
      const double time_s = start_s + i / wave.rate_hz;
      const double breath =
          std::pow(std::sin(std::numbers::pi * time_s * breath_bpm / 60), 2 * humps);
      wave.samples.push_back(static_cast<float>(depth(std::ceil(time_s)) * (breath - 0.5)));
    }
    return wave;
  }

  WallTime start_ = now.wall;
  double pause_s_ = 0;
  std::map<std::pair<WallTime, EpisodeKind>, Episode> all_;
};

TEST_F(WithHindsight, EvenSleepHasNoEventsHoweverSlowTheBreaths) {
  std::mt19937 random(1);
  spo2 = [&](double) { return 95 + random() % 3; };
  for (const auto& [bpm, rests] : {std::pair(15.0, 1), {4.0, 4}, {40.0, 1}}) {
    std::tie(breath_bpm, humps) = std::pair(bpm, rests);
    sleep_until(to_seconds(frame_time) + 900);
    bed.end_episodes();
  }
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 900), _, lasts(1800, 2700)));
  for (const EpisodeKind kind : {EpisodeKind::hypopnea, EpisodeKind::desaturation,
                                 EpisodeKind::restless, EpisodeKind::breathing_unwatched}) {
    EXPECT_THAT(spans(kind), IsEmpty()) << static_cast<int>(kind);
  }
}

TEST_F(WithHindsight, AHypopneaHasItsDepthItsDesaturationAndItsWave) {
  depth = dipping(1, 0.6, 300, 320);
  spo2 = dipping(96, 91, 325, 345);
  sleep_until(430);
  ASSERT_THAT(found(EpisodeKind::hypopnea), SizeIs(1));
  const Episode episode = found(EpisodeKind::hypopnea).front();
  EXPECT_NEAR(episode.depth_share.value_or(0), 0.6, 0.06);
  EXPECT_EQ(episode.saturation, SaturationFall(91, 5));
  ASSERT_THAT(episode.waves, SizeIs(1));
  const std::span<const int8_t> samples = episode.waves[0].samples;
  EXPECT_EQ(episode.waves[0].start, episode.start - std::chrono::seconds(20));
  EXPECT_NEAR(std::ranges::max(samples.first(90)), 100, 5);
  EXPECT_NEAR(std::ranges::max(samples.subspan(120, 50)), 60, 5);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), ElementsAre(lasts(300, 320)));
  EXPECT_THAT(spans(EpisodeKind::desaturation), ElementsAre(lasts(325, 345)));
}

TEST_F(WithHindsight, AModestDipCountsOnlyIfTheSaturationFollows) {
  depth = dipping(1, 0.6, 300, 320);
  spo2 = steady(96);
  sleep_until(600);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), IsEmpty());
}

TEST_F(WithHindsight, DesaturationsAloneMakeNoHypopneas) {
  breath_bpm = 11;
  spo2 = [](double time_s) { return std::fmod(time_s, 60) < 20 ? 90 : 96; };
  sleep_until(900);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), IsEmpty());
  EXPECT_THAT(spans(EpisodeKind::desaturation), SizeIs(14));
}

TEST_F(WithHindsight, ALongDeepHypopneaNeedsNoOximeter) {
  depth = dipping(1, 0.35, 300, 370);
  sleep_until(600);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), ElementsAre(lasts(300, 370)));
}

TEST_F(WithHindsight, BreathsThatStaySmallAreAnotherPostureAndNoEvent) {
  depth = dipping(1, 0.4, 300, 2000);
  sleep_until(900);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), IsEmpty());
}

TEST_F(WithHindsight, AnApneaIsNotAlsoAHypopneaAndGainsItsWave) {
  depth = dipping(1, 0.02, 300, 325);
  spo2 = dipping(96, 88, 330, 350);
  sleep_until(600);
  EXPECT_THAT(spans(EpisodeKind::hypopnea), IsEmpty());
  ASSERT_THAT(spans(EpisodeKind::apnea), ElementsAre(lasts(300, 325)));
  EXPECT_EQ(found(EpisodeKind::apnea)[0].saturation, SaturationFall(88, 8));
  EXPECT_THAT(found(EpisodeKind::apnea)[0].waves, SizeIs(1));
}

TEST_F(WithHindsight, BreathsThatSwellAndFadeArePeriodic) {
  depth = [](double time_s) {
    const bool is_periodic = time_s > 300 && time_s < 1500;
    return is_periodic ? std::max(0.0, 0.4 + std::cos(2 * std::numbers::pi * time_s / 60)) : 1;
  };
  sleep_until(2000);
  EXPECT_THAT(spans(EpisodeKind::periodic_breathing), ElementsAre(lasts(320, 1480, 10)));
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 2000)));
}

TEST_F(WithHindsight, ApneasThatEndInAJerkAreNeitherPeriodicNorWaking) {
  const auto in_cycle = [](double time_s) { return std::fmod(time_s, 60); };
  depth = [=](double time_s) { return in_cycle(time_s) >= 25 && time_s > 120 ? 0.0 : 1.0; };
  motion = [=](double time_s) { return in_cycle(time_s) < 3 && time_s > 150 ? 1 : 0; };
  sleep_until(1815);
  EXPECT_THAT(spans(EpisodeKind::apnea), SizeIs(28));
  EXPECT_THAT(spans(EpisodeKind::periodic_breathing), IsEmpty());
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 1815)));
}

TEST_F(WithHindsight, ATurnLeavesSleepWholeAndARestlessSpellBreaksIt) {
  motion = [](double time_s) {
    const bool fidgets = time_s > 1800 && time_s < 2400 && std::fmod(time_s, 40) < 2;
    return (time_s > 600 && time_s <= 608) || fidgets ? 1 : 0;
  };
  sleep_until(3600);
  EXPECT_THAT(spans(EpisodeKind::turn), ElementsAre(lasts(600, 608, 0)));
  EXPECT_THAT(spans(EpisodeKind::restless), ElementsAre(lasts(1800, 2400, 60)));
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 1650, 100), lasts(2600, 3600, 100)));
}

TEST_F(WithHindsight, ADesaturationLastsUntilItIsOverAndAStrayValueIsNone) {
  spo2 = [](double time_s) { return time_s == 100 ? 70 : dipping(96, 86, 200, 800)(time_s); };
  sleep_until(900);
  ASSERT_THAT(spans(EpisodeKind::desaturation), ElementsAre(lasts(200, 800)));
  EXPECT_EQ(found(EpisodeKind::desaturation)[0].saturation, SaturationFall(86, 10));
}

TEST_F(WithHindsight, TimeInWhichBreathingIsHiddenIsNotSleep) {
  sleep_until(600);
  play(masked(), 300);
  sleep_until(1500);
  EXPECT_THAT(spans(EpisodeKind::breathing_unwatched), ElementsAre(lasts(600, 900)));
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 600), lasts(900, 1500)));
}

TEST_F(WithHindsight, AnOximeterAloneWatchesNoBreathing) {
  use_sensors({"finger"});
  play(saturated(96), 600);
  EXPECT_THAT(spans(EpisodeKind::breathing_unwatched), ElementsAre(lasts(0, 600)));
  EXPECT_THAT(spans(EpisodeKind::asleep), IsEmpty());
}

TEST_F(WithHindsight, WhatCameJustBeforeADischargeOrAnOutageIsStillFound) {
  admit();
  depth = [](double time_s) {
    return std::fmod(time_s, 400) > 360 && std::fmod(time_s, 400) <= 380 ? 0.3 : 1;
  };
  sleep_until(400);
  discharge();
  sleep_until(800);
  unplug("a");
  ASSERT_THAT(found(EpisodeKind::hypopnea), SizeIs(2));
  EXPECT_EQ(found(EpisodeKind::hypopnea)[0].stay_id, "stay-1");
  EXPECT_EQ(found(EpisodeKind::hypopnea)[1].stay_id, "");
  EXPECT_THAT(found(EpisodeKind::asleep), SizeIs(2));
}

TEST_F(WithHindsight, SleepEndsWhereItWasLastSeenBeforeARestart) {
  sleep_until(1200);
  EXPECT_THAT(found(EpisodeKind::asleep), IsEmpty());
  now = now + std::chrono::hours(1);
  restart(bed.state());
  ASSERT_THAT(found(EpisodeKind::asleep), SizeIs(1));
  EXPECT_THAT(spans(EpisodeKind::asleep), ElementsAre(lasts(0, 840, 30)));
}

}  // namespace
}  // namespace vitals::test

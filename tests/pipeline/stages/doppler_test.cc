#include <numbers>

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/butterworth.h"
#include "pipeline/stages/ranging/displacement.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "tests/pipeline/stages/playing.h"

namespace vitals {
namespace {

using sim::for_ever;
using testing::AllOf;
using testing::AnyOf;
using testing::Contains;

Playback radar(const sim::Script& script, const sim::DopplerSettings& settings) {
  return {builtin_graph("doppler"),
          frames_of(std::make_shared<sim::DopplerScene>(script, settings))};
}

TEST(Displacement, HasNoNullPointAndUndoesImbalance) {
  const dsp::Signal breath = dsp::Signal::LinSpaced(1000, 0, 10 * std::numbers::pi).sin();
  for (const double turns : {0.05, 0.3, 2.0}) {
    for (const double rest : {0.0, 0.125, 0.25}) {
      dsp::ComplexSignal echo = dsp::phasor_at(1, rest + turns * breath);
      echo.imag() = 1.25 * echo.imag() + 0.2 * echo.real();
      echo -= echo.mean();
      const dsp::Signal found = displacement_of(echo, echo.real(), 50, true).samples;
      EXPECT_LT((found / found.maxCoeff() - breath).abs().maxCoeff(), 0.01)
          << turns << ", " << rest;
    }
  }
}

TEST(Doppler, TakesNoSidebandOfAStrongPulseForASlowerOne) {
  for (const auto& [heart_bpm, breath_bpm] : {std::pair(62.0, 13.0), {78, 14}, {85, 18}}) {
    sim::Script script{.sleeper = {.breath_depth_mm = 10, .heartbeat_mm = 1}};
    script.sleeper.heart_rate_bpm = heart_bpm;
    script.sleeper.respiration_rate_bpm = breath_bpm;
    Playback room = radar(script, {.model = sim::DopplerSettings::Model::lung_and_heart,
                                   .carrier_hz = 2.4e9,
                                   .snr_db = 35,
                                   .rest_phase_rad = std::numbers::pi / 4});
    const auto readings = room.during(35, 60);
    EXPECT_THAT(readings, always(AnyOf(heart_near(heart_bpm), heart_missing())));
    EXPECT_THAT(readings, Contains(heart_near(heart_bpm)));
  }
}

class AnyCarrier : public testing::TestWithParam<double> {
 protected:
  static Playback play(sim::Script script) {
    script.sleeper.distance_m = 1;
    return radar(script, {.carrier_hz = GetParam() * 1e9, .rate_hz = 200});
  }
};

INSTANTIATE_TEST_SUITE_P(Doppler, AnyCarrier, testing::Values(2.4, 10.5, 24, 77));

TEST_P(AnyCarrier, GivesBothRates) {
  const auto readings = play({}).during(41, 90);
  EXPECT_THAT(readings, always(AnyOf(breath_near(14), breath_missing())));
  EXPECT_THAT(readings, Contains(breath_near(14)).Times(testing::Ge(30)));
  EXPECT_THAT(readings, always(AnyOf(heart_near(68, 10), heart_missing())));
  // At 77 GHz the parts of a body turn so far apart that they bury the heartbeat.
  EXPECT_THAT(readings, Contains(heart_near(68)).Times(testing::Ge(GetParam() < 77 ? 20 : 0)));
}

TEST_P(AnyCarrier, SeesSomeoneComeAndGo) {
  Playback room = play({.absences = {{{-sim::transit_s, 50}}, {{90, for_ever}}}});
  EXPECT_THAT(room.during(25, 33), always(is(Occupancy::vacant)));
  EXPECT_THAT(room.during(57, 90), always(is(Occupancy::occupied)));
  EXPECT_THAT(room.during(120, 130), always(AllOf(is(Occupancy::vacant), no_rates())));
}

TEST_P(AnyCarrier, TakesNeitherATurnNorAPasserByForAnExit) {
  Playback room = play({.turns = {{{40, 8}}},
                        .pauses = {{{47, for_ever}, sim::Pause::Onset::quiet, true}},
                        .visits = {{{80, 6}}}});
  EXPECT_THAT(room.during(20, 130), always(is(Occupancy::occupied)));
  EXPECT_THAT(room.during(62, 78), always(in_apnea()));
  EXPECT_THAT(room.during(100, 130), always(AllOf(in_apnea(), no_rates())));
}

TEST(Doppler, DoesNotHalveAPulseThatHasNoOvertones) {
  const sim::Sleeper sleeper{0.5, 83, 13.5, 10, 1};
  Playback room = radar(
      {.sleeper = sleeper},
      {.model = sim::DopplerSettings::Model::one_reflector, .carrier_hz = 2.4e9, .snr_db = 30});
  EXPECT_THAT(room.during(1, 90), always(AnyOf(heart_near(83, 10), heart_missing())));
}

// A noisy 24 GHz module whose amplifier passes only the lowest frequencies.
Playback low_passed_radar(sim::Script script, int order, double cutoff_hz) {
  script.sleeper.distance_m = 1;
  const sim::DopplerSettings settings{.snr_db = 40, .offset = 0};
  const auto filter = dsp::Butterworth::low_pass(order, cutoff_hz, settings.rate_hz);
  return {builtin_graph("doppler"),
          [scene = frames_of(std::make_shared<sim::DopplerScene>(script, settings)),
           filters = std::array{filter, filter}]() mutable {
            Frame frame = scene();
            for (const size_t part : {0, 1}) {
              frame.values[part] = static_cast<float>(filters.at(part)(frame.values[part]));
            }
            return frame;
          }};
}

TEST(Doppler, TakesNoiseBehindALowPassForNobodyAndStillFindsWhoeverComes) {
  for (const auto& [order, cutoff_hz] : {std::pair{2, 3.0}, {2, 12.0}, {4, 5.0}, {8, 5.0}}) {
    SCOPED_TRACE(testing::Message() << "order " << order << ", " << cutoff_hz << " Hz");
    Playback room = low_passed_radar({.absences = {{{-sim::transit_s, 200}}}}, order, cutoff_hz);
    EXPECT_THAT(room.during(45, 180), always(AllOf(is(Occupancy::vacant), no_rates())));
    EXPECT_THAT(room.during(220, 270), always(is(Occupancy::occupied)));
    EXPECT_THAT(room.during(220, 270), Contains(breath_near(14)));
  }
}

TEST(Doppler, TakesNoSleeperBehindALowPassForNoise) {
  Playback room = low_passed_radar({}, 2, 5);
  EXPECT_THAT(room.during(25, 120), always(AllOf(is(Occupancy::occupied), Not(in_apnea()))));
}

TEST(Doppler, CountsBreathsOnASingleChannel) {
  EXPECT_THAT(radar({.sleeper = {.distance_m = 1}}, {.carrier_hz = 2.4e9, .is_iq = false}).at(50),
              breath_near(14));
}

}  // namespace
}  // namespace vitals

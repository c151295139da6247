#include <complex>
#include <numbers>

#include <gmock/gmock.h>

#include "sensors/core/sound/chirp.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/camera_scene.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/ppg_scene.h"
#include "sensors/sim/scene/sonar_scene.h"

namespace vitals::sim {
namespace {

using std::numbers::pi;

std::vector<float> channel_of(FrameReader&& scene, size_t channel, double seconds) {
  std::vector<float> values;
  for (auto frame = scene.next(); to_seconds(frame->time) < seconds - 1e-6; frame = scene.next()) {
    for (size_t i = channel; i < frame->values.size(); i += frame->format->row_size()) {
      values.push_back(frame->values[i]);
    }
  }
  return values;
}

double amplitude_at(const std::vector<float>& values, double turns_a_sample) {
  std::complex<double> sum;
  for (size_t i = 0; i < values.size(); ++i) {
    sum += std::polar(1.0, 2 * pi * turns_a_sample * static_cast<double>(i)) *
           static_cast<double>(values[i]);
  }
  return 2 * std::abs(sum) / static_cast<double>(values.size());
}

int strongest_bpm(const std::vector<float>& values, double rate_hz) {
  int best = 40;
  for (int bpm = 42; bpm <= 200; bpm += 2) {
    if (amplitude_at(values, bpm / 60.0 / rate_hz) > amplitude_at(values, best / 60.0 / rate_hz))
      best = bpm;
  }
  return best;
}

TEST(SensorScenes, TheSameSeedGivesTheSameFrames) {
  using enum SensorKind;
  for (const SensorKind kind : {ppg, sonar, doppler, camera, chest}) {
    const auto with = [&](uint64_t seed) {
      return channel_of(std::move(*make_scene(kind, {.seed = seed})), 0, 0.5);
    };
    EXPECT_EQ(with(1), with(1)) << to_string(kind);
    EXPECT_NE(with(1), with(2)) << to_string(kind);
  }
}

TEST(SensorScenes, SkinPulsesAtTheScriptsRate) {
  const Script script{.sleeper = {.heart_rate_bpm = 90}};
  EXPECT_NEAR(strongest_bpm(channel_of(PpgScene(script), 0, 30), 100), 90, 4);
  EXPECT_NEAR(strongest_bpm(channel_of(CameraScene(script, {.sway = 0}), 1, 30), 30), 90, 4);
}

TEST(SensorScenes, ProbeAndFaceAreGoneWithTheSleeper) {
  const Script script{.absences = {{{1, for_ever}}}};
  const auto probe_off = channel_of(PpgScene(script, {.is_oximeter = true}), 2, 12);
  EXPECT_EQ(probe_off.front(), 0);
  EXPECT_EQ(probe_off.back(), 1);
  const auto face = channel_of(CameraScene(script), 3, 12);
  EXPECT_EQ(face.front(), 1);
  EXPECT_EQ(face.back(), 0);
}

TEST(SensorScenes, DopplerHarmonicsAreThoseOfBesselFunctions) {
  using enum DopplerSettings::Model;
  const Script script{.sleeper = {.heart_rate_bpm = 72,
                                  .respiration_rate_bpm = 15,
                                  .breath_depth_mm = 10,
                                  .heartbeat_mm = 1}};
  for (const auto model : {one_reflector, lung_and_heart}) {
    const auto trace = channel_of(DopplerScene(script, {.model = model,
                                                        .carrier_hz = 2.4e9,
                                                        .snr_db = 100,
                                                        .phase_noise_rad_per_m = 0,
                                                        .rest_phase_rad = pi / 4}),
                                  0, 60);
    const auto ratio = [&](int harmonic) {
      return amplitude_at(trace, harmonic * 0.0025) / amplitude_at(trace, 0.0025);
    };
    const double swing_rad = 4 * pi * 0.01 * 2.4e9 / 299'792'458;
    for (const auto& [harmonic, rounded] : {std::pair{2, 0.2626}, {3, 0.0450}, {4, 0.0057}}) {
      EXPECT_NEAR(ratio(harmonic),
                  std::cyl_bessel_j(harmonic, swing_rad) / std::cyl_bessel_j(1, swing_rad), 2e-5);
      EXPECT_NEAR(ratio(harmonic), rounded, 5e-4);
    }
  }
}

TEST(SensorScenes, ASonarsChirpsComeLateAndDrift) {
  const SonarSettings settings{.latency_s = 0.01, .drift_ppm = 100, .noise = 0};
  const auto heard =
      channel_of(Sonar([](double) { return std::vector<Scatterer>{}; }, settings), 0, 1.2);
  const double start = 480 + 10 * 4800 * 1.0001;
  for (size_t i = 48'400; i < 49'500; ++i) {
    const double sent = chirp_at(settings.chirp, 48'000, static_cast<double>(i) - start);
    ASSERT_NEAR(heard[i], settings.direct_path * sent, 1e-3) << i;
  }
}

TEST(SensorScenes, ASonarsLostBuffersShowInItsTimesOnlyIfReported) {
  for (const bool reports : {false, true}) {
    SonarScene scene({}, {.lost_buffers_a_minute = 200, .reports_losses = reports});
    uint64_t rows = 0;
    for (int i = 0; i < 20; ++i) {
      const Frame frame = *scene.next();
      rows += frame.lost_before;
      EXPECT_NEAR(to_seconds(frame.time), static_cast<double>(rows) / 48'000, 1e-8);
      rows += frame.rows();
    }
    EXPECT_EQ(rows > 96'000, reports);
  }
}

}  // namespace
}  // namespace vitals::sim

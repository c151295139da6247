#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/lomb_scargle.h"
#include "pipeline/dsp/spectrum.h"
#include "tests/pipeline/dsp/signals.h"

namespace vitals::dsp {
namespace {

TEST(Fft, PutsAPhasorInItsBinAndGivesItBack) {
  const ComplexSignal x = phasor_at(5, counting(64) / 64);
  ComplexSignal bins = fft(x, 64);
  EXPECT_LT((inverse_fft(bins) - x).abs().maxCoeff(), 1e-12);
  bins[5] -= 64;
  EXPECT_LT(bins.abs().maxCoeff(), 1e-11);
}

TEST(Periodogram, MatchesNumPy) {
  // abs(fft.rfft(x, 256)) ** 2
  const Spectrum spectrum = periodogram(tone_and_chirp(), 16, 0.1);
  EXPECT_EQ(spectrum.step_hz, 16.0 / 256);
  EXPECT_THAT(picked(spectrum.power, {0, 12, 50, 128}),
              all_near({91.6309839493, 10195.127133, 26.5766019866, 55.7562639671}, 1e-6));
}

TEST(Tukey, MatchesSciPy) {
  // windows.tukey(11, 0.5)
  EXPECT_THAT(picked(tukey(11, 0.5), {0, 1, 2, 3, 8, 10}),
              all_near({0, 0.345491502813, 0.904508497187, 1, 0.904508497187, 0}));
}

TEST(Whiten, GivesColouredNoiseAMeanOfOneAndLeavesALineStanding) {
  constexpr Index size = 16384;
  const Signal noise = white_noise(size + 1, 1);
  const Signal blue = noise.tail(size) - 0.9 * noise.head(size);
  const Signal line = 0.2 * (two_pi * 0.25 * counting(size)).sin();
  const Spectrum white = whiten(periodogram(blue + line, 1, 1), 0.005);
  EXPECT_NEAR(white.power.segment(200, 2000).mean(), 1, 0.05);
  EXPECT_NEAR(white.power.tail(2000).mean(), 1, 0.05);
  EXPECT_GT(white.at(0.25), 40);
}

TEST(AnalyticBand, GivesTheSizeAndPhaseOfTheToneInItsBand) {
  const Signal t = counting(600) / 20;
  const Signal x = 2 * (two_pi * t + 0.7).cos() + 5 * (two_pi * 4 * t).cos();
  const ComplexSignal expected = std::polar(2.0, 0.7) * phasor_at(1, t);
  EXPECT_LT((analytic_band(x, 20, 1, 0.2) - expected).segment(100, 400).abs().maxCoeff(), 1e-4);
}

TEST(Autocorrelation, MatchesNumPy) {
  // correlate(x, x, "full")[199:] / (200 - i)
  EXPECT_THAT(picked(autocorrelation(tone_and_chirp())),
              all_near({0.679546493702, -0.266540591625, 0.345201290819, -0.124817680922}));
}

TEST(LombScargle, MatchesSciPyOnUnevenTimes) {
  // lombscargle(i / 17 + 0.02 * sin(1.7 * i), x - x.mean(), 2 * pi * (0.5 + 0.005 * arange(301)))
  const Signal i = counting(200);
  const Signal x = tone_and_chirp();
  const Signal power = lomb_scargle(i / 17 + 0.02 * (1.7 * i).sin(), x - x.mean(), {0.5, 2, 0.005});
  ASSERT_EQ(power.size(), 301);
  EXPECT_THAT(picked(power, {0, 62, 150, 300}),
              all_near({0.877084715061, 54.802896759, 0.037923737427, 0.0612858793403}, 1e-4));
}

}  // namespace
}  // namespace vitals::dsp

#include "pipeline/dsp/butterworth.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "tests/pipeline/dsp/signals.h"

namespace vitals::dsp {
namespace {

Signal filtered(Butterworth filter, Signal x) {
  for (double& sample : x) sample = filter(sample);
  return x;
}

TEST(Butterworth, MatchesSciPyAtAnOrderThatIsUnstableInDirectForm) {
  // sosfilt(butter(10, 0.8, fs=100, output="sos"), x)
  const Signal y = filtered(Butterworth::low_pass(10, 0.8, 100), tone_and_chirp());
  EXPECT_THAT(picked(y, {30, 60, 120, 199}),
              all_near({7.67984340631e-06, 0.00197710138391, 0.0793215913212, -0.0049188910704}));
}

TEST(Butterworth, HighPassMatchesSciPy) {
  // sosfilt(butter(4, 2, "high", fs=17, output="sos"), x)
  EXPECT_THAT(picked(filtered(Butterworth::high_pass(4, 2, 17), tone_and_chirp())),
              all_near({0.185240634103, 0.0672758486621, -0.529930039905, 0.12857481492}));
}

TEST(Butterworth, BothWaysMatchesSciPy) {
  // sosfilt(sos, sosfilt(sos, x)[::-1])[::-1] with butter(4, 2, fs=17, output="sos")
  EXPECT_THAT(picked(Butterworth::low_pass(4, 2, 17).both_ways(tone_and_chirp())),
              all_near({0.44688608171, 1.29958699849, -0.749452716364, 0.0071758183975}));
}

TEST(Smooth, IsCloseToSciPysGaussian) {
  // ndimage.gaussian_filter1d(x, 4.3, mode="reflect")
  EXPECT_THAT(picked(smooth(tone_and_chirp(), 4.3)),
              all_near({1.0193888234, 0.726797291171, -0.326794394089, 0.484936885303}, 0.03));
}

TEST(Smooth, SpreadsAnImpulseWithExactlyTheVarianceAskedAndNoDelay) {
  const Signal offset = counting(201) - 100;
  const Signal impulse = (offset == 0).cast<double>();
  for (const double sigma : {0.0, 0.3, 1.0, 2.5, 17.0}) {
    const Signal blur = smooth(impulse, sigma);
    EXPECT_NEAR(blur.sum(), 1, 1e-12);
    EXPECT_NEAR((blur * offset).sum(), 0, 1e-10);
    EXPECT_NEAR((blur * offset.square()).sum(), sigma * sigma, 1e-9);
  }
}

TEST(Smooth, GivesTheMeanWhenFarWiderThanTheSignal) {
  EXPECT_THAT(picked(smooth(counting(5), 200), {0, 4}), all_near({2, 2}, 1e-3));
}

TEST(MedianFilter, MatchesSciPy) {
  // ndimage.median_filter(x, 7, mode="reflect")
  EXPECT_THAT(picked(median_filter(tone_and_chirp(), 3)),
              all_near({0.795489956966, 1.29232056086, -0.608668343316, -0.0453621700831}));
}

TEST(Quantile, PicksByRank) {
  const Signal falling = counting(101).reverse();
  EXPECT_EQ(quantile(falling, 0), 0);
  EXPECT_EQ(quantile(falling, 0.25), 25);
  EXPECT_EQ(median(falling), 50);
  EXPECT_EQ(quantile(falling, 1), 100);
}

TEST(LevelOut, MakesALoudStretchAsLargeAsTheRest) {
  Signal x = (0.9 * counting(600)).sin();
  x.segment(200, 150) *= 50;
  const Signal level = level_out(x, 8, 3);
  // A sine's peak is pi/2 times its mean size.
  EXPECT_NEAR(level.segment(450, 100).maxCoeff(), std::numbers::pi / 2, 0.1);
  EXPECT_NEAR(level.segment(240, 70).maxCoeff(), std::numbers::pi / 2, 0.1);
}

TEST(SlidingWindow, HoldsTheLatestRowsInOrderHoweverManyCame) {
  SlidingWindow<double> window(10, 2);
  for (int row = 0; row < 100; ++row) {
    window.push() << row, -row;
    const Index size = std::min(row + 1, 10);
    ASSERT_EQ(window.size(), size);
    const Signal expected = counting(row + 1).tail(size);
    ASSERT_TRUE((window.all().col(0) == expected).all() &&
                (window.all().col(1) == -expected).all());
  }
  EXPECT_EQ(window.ago(3)[0], 96);
  EXPECT_EQ(window.last(1000).rows(), 10);
}

}  // namespace
}  // namespace vitals::dsp

#include "pipeline/dsp/fitting.h"

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/principal_axes.h"
#include "tests/pipeline/dsp/signals.h"

namespace vitals::dsp {
namespace {

TEST(Detrend, MatchesSciPy) {
  EXPECT_THAT(picked(detrend(tone_and_chirp())),
              all_near({0.399840708647, 1.19584047332, -0.981675456539, -0.245200144762}));
}

TEST(Residual, RemovesTheHarmonicsInItsBasisAndNoOther) {
  const Signal t = counting(100) / 100;
  const Signal fourth = (two_pi * 4 * t).sin();
  const Signal x = 3 * (two_pi * t + 1).cos() - 2 * (two_pi * 3 * t).sin() + fourth;
  const Signal left = residual(x.matrix(), harmonic_basis(phasor_at(1, t), 3));
  EXPECT_LT((left - fourth).abs().maxCoeff(), 1e-8);
}

TEST(Residual, BearsColumnsThatRepeatOrAreZero) {
  Eigen::MatrixXd basis = Eigen::MatrixXd::Ones(5, 3);
  basis.col(2).setZero();
  const Signal left = residual(counting(5).matrix(), basis);
  EXPECT_LT((left - (counting(5) - 2)).abs().maxCoeff(), 1e-6);
}

TEST(CircleCentre, IsFoundFromAShortNoisyArc) {
  const std::complex<double> centre(3, -2);
  ComplexSignal arc = centre + phasor_at(0.15, Signal::LinSpaced(2000, 0, 1));
  EXPECT_LT(std::abs(circle_centre(arc) - centre), 1e-9);
  arc.real() += 0.01 * white_noise(arc.size(), 1);
  arc.imag() += 0.01 * white_noise(arc.size(), 2);
  EXPECT_LT(std::abs(circle_centre(arc) - centre), 0.025);
}

TEST(CircleCentre, IsNotFiniteForOnePoint) {
  EXPECT_FALSE(std::isfinite(std::abs(circle_centre(ComplexSignal::Ones(10)))));
}

TEST(UnwrappedAngle, FollowsManyTurns) {
  const Signal turns = 5 * (0.03 * counting(300)).sin();
  EXPECT_LT((unwrapped_angle(phasor_at(1, turns)) - two_pi * turns).abs().maxCoeff(), 1e-10);
}

TEST(PrincipalAxes, ComeStrongestFirst) {
  const Eigen::Vector3d major = Eigen::Vector3d(1, 2, 2) / 3;
  const Eigen::Vector3d minor = Eigen::Vector3d(2, -2, 1) / 3;
  const ComplexSignal circle = phasor_at(1, counting(50) / 50);
  const Eigen::MatrixXd data =
      5 * circle.real().matrix() * major.transpose() + circle.imag().matrix() * minor.transpose();
  const Eigen::MatrixXd axes = principal_axes(data);
  EXPECT_NEAR(std::abs(axes.col(0).dot(major)), 1, 1e-12);
  EXPECT_NEAR(std::abs(axes.col(1).dot(minor)), 1, 1e-12);
}

TEST(PrincipalAxes, GatherAllThePowerOfOneComplexEcho) {
  const Eigen::RowVectorXcd pattern = phasor_at(0.2, counting(6)).transpose();
  const Eigen::MatrixXcd data = phasor_at(1, tone_and_chirp()).matrix() * pattern;
  EXPECT_NEAR((data * principal_axes(data, 1)).norm(), data.norm(), 1e-9);
  EXPECT_EQ(principal_axes(data, 10).cols(), 6);
}

TEST(FindPeaks, MatchesSciPy) {
  EXPECT_THAT(find_peaks(tone_and_chirp(), 1.3),
              testing::ElementsAre(5, 25, 48, 68, 89, 112, 131, 151, 153, 174, 194));
}

TEST(TurningPoints, PassOverSmallerSwingsAndEndAtTheFarthestYet) {
  Signal x(9);
  x << 1, 0, 3, 2.5, 4, 1, 1.5, 0.5, 1;
  EXPECT_THAT(turning_points(x, 2), testing::ElementsAre(1, 4, 7));
  EXPECT_THAT(turning_points(x, 5), testing::IsEmpty());
}

TEST(RefinePeak, FindsTheTopOfAParabola) {
  EXPECT_NEAR(refine_peak(-(counting(9) - 4.3).square(), 4), 4.3, 1e-12);
}

TEST(ZeroCrossings, PassOverRipplesWithinTheMargin) {
  const Signal i = counting(100);
  const Signal wave = (std::numbers::pi * (i + 0.5) / 30).sin();
  EXPECT_THAT(zero_crossings(wave, 0.3), all_near({29.5, 59.5, 89.5}));
  EXPECT_THAT(zero_crossings(wave + 0.25 * (2.5 * i).sin(), 0.3), all_near({29.5, 59.5, 89.5}, 3));
}

}  // namespace
}  // namespace vitals::dsp

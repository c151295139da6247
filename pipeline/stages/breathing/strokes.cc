#include "pipeline/stages/breathing/strokes.h"

#include <algorithm>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;

constexpr double turns_back_within_s = 15;  // the slowest breath
constexpr double least_bend = 1.5;          // in least strokes; turning from in to out makes two

// In samples. It passes an ordinary breath, and a sixth of a heartbeat.
double stroke_smoothing(const ChestMotion& motion, double fastest_bpm) {
  constexpr double share_of_fastest_breath = 0.25;
  return share_of_fastest_breath * 60 / fastest_bpm * motion.rate_hz;
}

// The pose's leading ways of moving, with a column for each instant. A fixed height makes the
// search among all pairs of them several times as quick.
using Path = Eigen::Matrix<double, 6, Eigen::Dynamic>;

// Whether the pose goes somewhere and comes back.
bool turns_back(const Path& pose, double least_leg, Index step, Index longest) {
  constexpr double sharp_turn = -0.5;  // its cosine
  for (Index at = pose.cols() - 1 - step; at >= step; at -= step) {
    for (Index back = step; back <= std::min(longest, at); back += step) {
      const auto going = pose.col(at) - pose.col(at - back);
      const double gone = going.norm();
      if (gone <= least_leg) continue;
      for (Index on = step; on <= std::min(longest, pose.cols() - 1 - at); on += step) {
        const auto coming = pose.col(at + on) - pose.col(at);
        const double come = coming.norm();
        if (come > least_leg && going.dot(coming) < sharp_turn * gone * come) return true;
      }
    }
  }
  return false;
}

}  // namespace

// A stroke that only carries on at the pace of the seconds before it is a held breath leaking. At
// short wavelengths that can be large beside a breath, whose echo goes round in circles.
Strokes find_strokes(const ChestMotion& whole, double threshold, double fastest_bpm) {
  const ChestMotion motion = whole.latest(turns_back_within_s);
  const double sigma = stroke_smoothing(motion, fastest_bpm);
  Path pose = Path::Zero(Path::RowsAtCompileTime, motion.pose.rows());
  for (Index k = 0; k < std::min(pose.rows(), motion.pose.cols()); ++k)
    pose.row(k) = dsp::smooth(motion.pose.col(k), sigma);
  const Index edge = std::lround(2 * sigma);  // smoothing is incomplete there
  const Index step = std::max<Index>(1, std::lround(sigma / 2));
  const Index longest = dsp::samples_in(Strokes::longest_s, motion.rate_hz);

  Strokes strokes;
  const Index lead_in =
      std::max<Index>(0, pose.cols() - dsp::samples_in(Strokes::look_back_s, motion.rate_hz));
  // The latest first, since only that one is wanted.
  const Index first = lead_in + edge;
  double largest_squared = 0;
  for (Index from = first + (pose.cols() - edge - 1 - first) / step * step; from >= first;
       from -= step) {
    for (Index to = from + step; to < std::min(from + longest, pose.cols() - edge); to += step) {
      const double squared = (pose.col(to) - pose.col(from)).squaredNorm();
      largest_squared = std::max(largest_squared, squared);
      if (strokes.latest || squared <= threshold * threshold) continue;
      const Index before = std::max(edge, 2 * from - to);
      const double bend = (pose.col(to) - 2 * pose.col(from) + pose.col(before)).norm();
      if (bend > least_bend * threshold) strokes.latest = motion.time_of(static_cast<double>(from));
    }
  }
  strokes.largest = std::sqrt(largest_squared);
  // An air mattress or a bed's motor moves the chest as far as a breath, but in one direction.
  if (strokes.latest &&
      !turns_back(pose.middleCols(edge, pose.cols() - 2 * edge), threshold / 2, step, longest)) {
    strokes.latest.reset();
  }
  return strokes;
}

double folding_of(const ChestMotion& whole) {
  constexpr double look_back_s = 8;
  constexpr double unfolded = 1.5;  // an arc of half a circle is this much longer than its chord
  constexpr double most = 2.5;      // so that a breath still counts when it cannot be unwrapped
  const ChestMotion motion = whole.latest(look_back_s);
  const auto swing = [](const auto& x) { return x.maxCoeff() - x.minCoeff(); };
  const double times = swing(motion.displacement) / (swing(motion.pose.col(0)) + 1e-100);
  return std::clamp(times - unfolded, 1.0, most);
}

double noise_stroke(const ChestMotion& whole, double fastest_bpm) {
  const ChestMotion motion = whole.latest(Strokes::look_back_s);
  const double averaged = 2 * std::sqrt(std::numbers::pi) * stroke_smoothing(motion, fastest_bpm);
  // The pose gathers several bins' noise, and noise comes and goes. But a fast breath looks like it
  // too.
  constexpr double median_bend = 1.652;  // of white noise of power 1
  constexpr double most_excess = 4;
  constexpr double deviations = 6;
  double noise = motion.noise;
  if (motion.pose.rows() > 2) {
    const double bend = dsp::median(dsp::differences(dsp::differences(motion.pose.col(0))).abs());
    noise = std::clamp(2 * std::pow(bend / median_bend, 2), noise, most_excess * noise);
  }
  return deviations * std::sqrt(noise / averaged);
}

}  // namespace vitals

#include <algorithm>
#include <optional>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/breathing/breath_depth.h"
#include "pipeline/stages/packets/chest_motion.h"
#include "pipeline/stages/packets/results.h"

namespace vitals::apnea_stage {
namespace {

using namespace std::chrono_literals;
using dsp::Index;

constexpr double apnea_s = 10;
constexpr double smoothing_s = 0.25;  // passes a breath, and a sixth of a heartbeat
constexpr double look_back_s = 9;
constexpr double longest_stroke_s = 3;  // slower change is a held breath leaking, or drift
constexpr double least_bend = 1.5;      // in least strokes; turning from in to out makes two
constexpr double twitch_s = 2.5;
constexpr FrameTime hidden_after_movement = 8s;
constexpr int warm_up_s = 2;

struct Strokes {
  double largest = 0;
  std::optional<FrameTime> latest;  // when the last one beyond the threshold was still under way
};

// A stroke is a change of pose within a few seconds, as in breathing in or out. One that only
// carries on at the pace of the seconds before it is a held breath leaking. At short wavelengths
// that can be large beside a breath, whose echo goes round in circles.
Strokes find_strokes(const ChestMotion& whole, double threshold) {
  const ChestMotion motion = whole.latest(look_back_s + longest_stroke_s);
  const double sigma = smoothing_s * motion.rate_hz;
  Eigen::MatrixXd pose(motion.pose.cols(), motion.pose.rows());
  for (Index k = 0; k < pose.rows(); ++k) pose.row(k) = dsp::smooth(motion.pose.col(k), sigma);
  const Index edge = std::lround(2 * sigma);  // smoothing is incomplete there
  const Index step = std::max<Index>(1, std::lround(sigma / 2));
  const Index longest = dsp::samples_in(longest_stroke_s, motion.rate_hz);

  Strokes strokes;
  const Index lead_in =
      std::max<Index>(0, pose.cols() - dsp::samples_in(look_back_s, motion.rate_hz));
  for (Index from = lead_in + edge; from < pose.cols() - edge; from += step) {
    for (Index to = from + step; to < std::min(from + longest, pose.cols() - edge); to += step) {
      const double size = (pose.col(to) - pose.col(from)).norm();
      strokes.largest = std::max(strokes.largest, size);
      if (size <= threshold) continue;
      const Index before = std::max(edge, 2 * from - to);
      const double bend = (pose.col(to) - 2 * pose.col(from) + pose.col(before)).norm();
      if (bend > least_bend * threshold) strokes.latest = motion.time_of(static_cast<double>(from));
    }
  }
  return strokes;
}

// The largest stroke that noise makes, with a margin.
double noise_stroke(const ChestMotion& motion) {
  const double averaged = 2 * std::sqrt(std::numbers::pi) * smoothing_s * motion.rate_hz;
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

class Apnea final : public Stage {
  Input<ChestMotion> motion_{this, "motion", "The chest's motion."};
  Input<Subject> subject_{this, "subject", "Whether anyone is there, and their movements."};
  Output<BreathState> state_{this, "state", "One a second."};
  Parameter<> least_share_{this,
                           {"least_share", "", 0.15, 0.05, 0.5,
                            "A breath is at least this share of the person's usual one."}};

  void tick(FrameTime now) override {
    const Subject subject = subject_.latest_or({});
    if (!subject.occupied()) {
      subject.is_hidden ? restart() : recall({});
      state_.send({now});
      return;
    }
    if (++seconds_watched_ > warm_up_s || pause_s_ >= apnea_s) pause_s_ += 1;
    if (const ChestMotion* motion = motion_.latest()) look_for_breath(*motion, now);

    // A twitch says nothing about breathing. Someone who turns over is given the benefit of the
    // doubt, unless they had stopped breathing: then it may be a nurse who is moving them.
    const bool turned = subject.moved_for_s > twitch_s;
    if (turned && subject.still_since != turned_at_) {
      turned_at_ = subject.still_since;
      depth_.relearn();
      if (pause_s_ < apnea_s + twitch_s)
        pause_s_ = std::min(pause_s_, to_seconds(now - turned_at_));
    }

    BreathState state{now, {.pause_s = pause_s_, .usual_depth = depth_.usual()}, resumed_};
    const bool stopped = pause_s_ >= apnea_s;
    const bool hidden = turned && now - turned_at_ < hidden_after_movement;
    if (stopped ? !hidden : breath_seen_) state.breathing.apnea = stopped;
    state_.send(state);
  }

  void restart() override { seconds_watched_ = 0; }

  void recall(const Memory& memory) override {
    const bool occupied = memory.occupancy == Occupancy::occupied;
    depth_ = BreathDepth(occupied ? memory.usual_breath_depth : 0);
    pause_s_ = occupied ? memory.breath_pause_s : 0;
    seconds_watched_ = 0;
    breath_seen_ = false;
  }

  void look_for_breath(const ChestMotion& whole, FrameTime now) {
    const ChestMotion motion = whole.latest(look_back_s);
    // It takes more to end a pause than to prevent one.
    const double margin = pause_s_ >= apnea_s - 2 ? 1.35 : 1;
    const double threshold =
        margin *
        std::max(noise_stroke(motion), depth_.threshold(least_share_(), motion.least_breath));
    const Strokes strokes = find_strokes(whole, threshold);
    if (!strokes.latest) return;
    const double since_s = to_seconds(now - *strokes.latest);
    if (since_s >= pause_s_ && breath_seen_) return;
    if (pause_s_ >= apnea_s) resumed_ = *strokes.latest;
    pause_s_ = std::min(pause_s_, since_s);
    breath_seen_ = true;
    if (motion.duration_s() > 2 * longest_stroke_s) depth_.add(strokes.largest);
  }

  BreathDepth depth_;
  double pause_s_ = 0;  // counts only time in which the chest was watched
  int64_t seconds_watched_ = 0;
  bool breath_seen_ = false;
  FrameTime turned_at_{};
  FrameTime resumed_{};
};

const Registration<Apnea> registration{
    "apnea", "Times the pause since the last breath, against this person's own recent breaths."};

}  // namespace
}  // namespace vitals::apnea_stage

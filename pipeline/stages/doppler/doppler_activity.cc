#include "pipeline/core/error.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/doppler/fading_walk.h"
#include "pipeline/stages/doppler/filtered_noise.h"
#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals::doppler_activity_stage {
namespace {

using dsp::ComplexSignal;
using dsp::Index;

constexpr double light_m_per_s = 3e8;
constexpr double heartbeat_rad_per_s = 35;  // no heartbeat's echo changes faster
constexpr double chest_memory_s = 600;
constexpr double noise_memory_s = 30;
constexpr double turning_memory_s = 12;
constexpr double least_filtered_excess = 10;  // flicker alone can give less

ComplexSignal steps_of(const ComplexSignal& x) {
  return x.tail(x.size() - 1) - x.head(x.size() - 1);
}

class DopplerActivity final : public Stage {
  Input<Frame> frames_{this, "frames", "Evenly timed I/Q, or a single channel."};
  Output<RangeActivity> activity_{this, "activity", "One bin, four times a second."};
  Output<Walk> walks_{this, "walks", "Each approach and retreat."};
  Parameter<> fastest_chest_{
      this, {"fastest_chest", "m/s", 0.05, 0.01, 1, "Anything faster is a movement."}};
  Parameter<> slowest_walk_{this,
                            {"slowest_walk", "m/s", 0.15, 0.05, 2, "Anything slower is no walk."}};
  Parameter<> flicker_hz_{this,
                          {"flicker_hz", "Hz", 25.0, 4, 1e6,
                           "The noise at the pace of a breath is taken to be all the white noise "
                           "in a band this wide."}};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      const FrameFormat& format = *frame.format;
      if (!window_.allocated()) begin(format);
      window_.push()[0] = {frame.values[0], format.is_complex ? frame.values[1] : 0};
      if (++count_ % block_ == 0 && window_.full()) measure(frame.time, format);
    }
  }

  void begin(const FrameFormat& format) {
    if (format.width != 1 || !(format.carrier_hz > 0)) {
      throw invalid_argument("a Doppler radar's frames have one signal and a carrier frequency");
    }
    block_ = dsp::samples_in(RangeActivity::period_s, format.rate_hz);
    window_ = {block_ + 3, 1};
    places_ = {dsp::samples_in(turning_memory_s, 1 / RangeActivity::period_s), 1};
    floors_ = {dsp::samples_in(noise_memory_s, 1 / RangeActivity::period_s), 1};
  }

  void restart() override {
    window_ = {};
    sway_ = {};
    walk_ = {};
    filtered_noise_ = {};
  }

  // Of one sample, if the noise were white and as strong as it is at the pace of a chest.
  double noise_of(const ComplexSignal& echo, const ComplexSignal& speed,
                  const ComplexSignal& bend) {
    // White noise of power 1 has powers 2, 6 and 20 in its first three differences.
    floors_.push() = steps_of(bend).abs2().mean() / 20;
    const double white = std::max(1.3 * dsp::quantile(floors_.all(), 0.2), 1e-30);
    filtered_noise_.add(echo.tail(block_), speed.tail(block_), 2 * white);
    return with_filtered(white, filtered_noise_.power());
  }

  double with_filtered(double noise, double power_of_a_mean) const {
    const double filtered = power_of_a_mean * static_cast<double>(block_);
    return filtered > least_filtered_excess * noise ? filtered : noise;
  }

  // Of the part of the echo that has gone round lately.
  double turning_power() const {
    return dsp::median((places_.all() - places_.all().mean()).abs2());
  }

  void measure(FrameTime time, const FrameFormat& format) {
    const ComplexSignal echo = window_.all();
    const ComplexSignal speed = steps_of(echo);
    const ComplexSignal bend = steps_of(speed);
    const double noise = noise_of(echo, speed, bend);
    const double speed_power = speed.abs2().mean() - 2 * noise;
    const double bend_power = bend.abs2().mean() - 6 * noise;
    const double rad_per_m = 2 * dsp::two_pi * format.carrier_hz / light_m_per_s;
    constexpr double most_turn_rad = 0.9;  // from sample to sample; beyond it, speeds fold over
    const auto faster_than = [&](double rad_per_s) {
      const double turn = std::min(rad_per_s / format.rate_hz, most_turn_rad);
      return speed_power > 10 * noise &&
             bend_power > std::max(turn * turn * speed_power, 12 * noise);
    };

    // At long wavelengths a movement is not much faster than a heartbeat, but it is far larger.
    const double chest_rad_per_s = std::max(fastest_chest_() * rad_per_m, heartbeat_rad_per_s);
    // At short ones the samples may be too far apart to tell a movement's pace from the ringing of
    // a heartbeat. But a movement then throws much of the echo about.
    constexpr double thrown_share = 0.4;
    const double folding = 1 - most_turn_rad * format.rate_hz / chest_rad_per_s;
    places_.push()[0] = echo[block_];
    const bool is_rough = faster_than(chest_rad_per_s) &&
                          (folding <= 0 || speed_power > thrown_share * folding * turning_power());
    const bool is_large = chest_speed_ > 20 * noise && speed_power > 30 * chest_speed_;
    const bool moving = is_large || (is_rough && speed_power > 0.5 * chest_speed_);
    if (!is_rough) {
      const double pull =
          speed_power > chest_speed_ ? 0.1 : RangeActivity::period_s / chest_memory_s;
      chest_speed_ += pull * (std::min(speed_power, 2 * chest_speed_ + 200 * noise) - chest_speed_);
    }

    RangeActivity activity{time, {FadingWalk::chest_m, 0}, {0, 1}};
    activity.echo.setConstant(1, echo.tail(block_).mean());
    activity.strength.setZero(1);  // the echo's own size is lost in the receiver's offset
    activity.movement.setConstant(1, moving ? speed_power : 0);
    activity.noise = noise;
    activity.sway_noise = noise * flicker_hz_() / format.rate_hz;
    sway_.measure(activity);
    if (activity.settled[0]) {
      chest_sway_ +=
          (activity.sway[0] - chest_sway_) *
          (activity.sway[0] > chest_sway_ ? 0.02 : RangeActivity::period_s / chest_memory_s);
    }
    // A bed that was once occupied stays so, and so nobody is found in what may yet be noise.
    if (with_filtered(noise, filtered_noise_.suspected_power()) > noise) activity.settled = false;
    activity_.send(std::move(activity));

    std::optional<double> fast_power;
    if (faster_than(slowest_walk_() * rad_per_m)) fast_power = (echo - echo.mean()).abs2().mean();
    if (const auto walk = walk_.add(time, fast_power, chest_sway_)) walks_.send(*walk);
  }

  dsp::SlidingWindow<std::complex<double>> window_;
  dsp::SlidingWindow<std::complex<double>> places_;  // one for each block
  dsp::SlidingWindow<double> floors_;
  FilteredNoise filtered_noise_;
  Index block_ = 0;
  Index count_ = 0;
  double chest_speed_ = 0;  // its power at the quickest of a breath
  double chest_sway_ = 0;
  SwayMeter sway_;
  FadingWalk walk_;
};

const Registration<DopplerActivity> registration{
    "doppler_activity",
    "Tells the sway of a chest from movement and noise in a CW radar's echo, and walking by how "
    "the echo fades."};

}  // namespace
}  // namespace vitals::doppler_activity_stage

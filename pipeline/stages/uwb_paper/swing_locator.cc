#include <limits>
#include <optional>

#include "pipeline/core/error.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/common/zone_settings.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::swing_locator_stage {
namespace {

using dsp::Index;
using dsp::Signal;

class SwingLocator final : public Stage {
  Input<Frame> frames_{this, "frames", "RF frames. Of I/Q frames, I and Q each count as a bin."};
  Output<SlowTime> signal_{this, "signal", "The chosen bin, once a second."};
  Output<Subject> subject_{this, "subject", "The method knows no departure: it never says vacant."};
  Output<BreathState> breathing_{this, "breathing", "Breathing stops."};
  ZoneSettings zone_{this, 2.0};
  Parameter<> gain_{this,
                    {"gain", "", 0.0, 0, 1e6,
                     "Brings samples to the paper's scale, which holds for its set-up only. 0 "
                     "picks the gain that puts a clear swing in the middle of the allowed range."}};
  Parameter<> min_swing_{this, {"min_swing", "", 0.03, 1e-6, 10, "Least swing of a chest."}};
  Parameter<> max_swing_{this, {"max_swing", "", 0.4, 1e-6, 10, "Greatest swing of a chest."}};
  Parameter<> stop_swing_{this, {"stop_swing", "", 0.015, 0, 10, "Less is a breathing stop."}};
  Parameter<> motion_share_{
      this, {"motion_share", "", 0.5, 0.05, 10, "A swing this far from its mean is motion."}};
  Parameter<> swing_s_{this, {"swing_s", "s", 5.0, 2, 8, "A swing is measured over this long."}};
  Parameter<> learn_s_{this, {"learn_s", "s", 10.0, 1, 60, "Still time to learn the mean swing."}};
  Parameter<> relocate_s_{this,
                          {"relocate_s", "s", 15.0, 5, 1e9,
                           "After this much motion, locate again. The paper waits for ever."}};
  Parameter<> window_s_{this, {"window_s", "s", 15.0, 8, 60, "Length of the signal put out."}};

  struct Target {
    Index column = 0;
    double gain = 1;
    double mean_swing = 0;
    double learnt_s = 0;
    double moving_s = 0;
    bool follows_pause = false;  // it was found during one, so it may be a heartbeat or noise
    bool has_stopped = false;    // since it was learnt
  };

  void prepare() override {
    zone_.check();
    require_below(min_swing_, max_swing_);
  }

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!window_.allocated()) begin(*frame.format);
      window_.push() = Eigen::Map<const Eigen::ArrayXf>(&frame.values[first_column_], columns_);
      times_s_.push() = to_seconds(frame.time);
    }
  }

  void begin(const FrameFormat& format) {
    if (!format.range || !(format.range->step_m > 0) || format.rate_hz > 1000) {
      throw invalid_argument("these are not radar frames; choose the graph for their kind");
    }
    const BinSpan bins = zone_.bins(*format.range, static_cast<Index>(format.width));
    const Index per_bin = format.is_complex ? 2 : 1;
    first_column_ = bins.first * per_bin;
    columns_ = bins.count * per_bin;
    distances_m_ = Signal::NullaryExpr(columns_, [&](Index column) {
      const Index bin = bins.first + column / per_bin;
      return format.range->distance_m(static_cast<double>(bin));
    });
    const Index rows = dsp::samples_in(window_s_(), format.rate_hz) + 1;
    window_ = {rows, columns_};
    times_s_ = {rows, 1};
  }

  void restart() override {
    window_ = {};
    target_.reset();
  }

  void recall(const Memory& memory) override {
    occupied_ = memory.occupancy == Occupancy::occupied;
    pause_s_ = occupied_ ? memory.breath_pause_s : 0;
    awaits_breath_ = pause_s_ >= shortest_apnea_s;
    target_.reset();
  }

  Index rows_in(FrameTime now, double seconds) const {
    return (times_s_.all() > to_seconds(now) - seconds).count();
  }

  std::optional<Target> locate(Index rows) const {
    const auto recent = window_.last(rows);
    Signal swings = (recent.colwise().maxCoeff() - recent.colwise().minCoeff()).cast<double>();
    const double quiet = dsp::quantile(swings, 0.25);
    for (Index column = 0; column < columns_; ++column) {
      if (zone_.excludes(distances_m_[column])) swings[column] = 0;
    }
    Target target{.gain = gain_()};
    const double swing = swings.maxCoeff(&target.column);
    if (gain_() == 0 && swing > 4 * quiet)
      target.gain = std::sqrt(min_swing_() * max_swing_()) / swing;
    if (target.gain * swing < min_swing_() || target.gain * swing > max_swing_()) return {};
    return target;
  }

  Status judge(FrameTime now) {
    const Index rows = window_.allocated() ? rows_in(now, swing_s_()) : 0;
    if (rows < 2 || rows == window_.size()) return Status::warming_up;
    if (!target_) {
      target_ = locate(rows);
      if (target_) target_->follows_pause = awaits_breath_;
    }
    if (!target_) return occupied_ ? Status::apnea : Status::weak_signal;

    const auto recent = window_.last(rows).col(target_->column);
    const double swing = target_->gain * (recent.maxCoeff() - recent.minCoeff());
    // A stop is as far from the mean as a movement is, so it has to be tested first.
    if (swing < stop_swing_() && occupied_) return Status::apnea;
    const bool differs =
        std::abs(swing - target_->mean_swing) >= motion_share_() * target_->mean_swing;
    const bool learning = target_->learnt_s < learn_s_();
    if (differs && target_->learnt_s > 0) {
      if (learning || ++target_->moving_s >= relocate_s_()) target_.reset();
      return Status::motion;
    }
    target_->moving_s = 0;
    if (!learning) return Status::ok;
    target_->mean_swing += (swing - target_->mean_swing) / ++target_->learnt_s;
    return Status::warming_up;
  }

  // The method takes the largest swing for a breath, whatever it is. Only one that was learnt, has
  // stopped and is back has shown itself to be that.
  bool trusts_target(Status status) {
    awaits_breath_ |= pause_s_ >= shortest_apnea_s;
    if (!target_ || target_->follows_pause || target_->learnt_s < learn_s_()) return false;
    target_->has_stopped |= pause_s_ >= shortest_apnea_s;
    if (target_->has_stopped && status == Status::ok) awaits_breath_ = false;
    return target_->has_stopped && !awaits_breath_;
  }

  void tick(FrameTime now) override {
    SlowTime signal{now, judge(now)};
    occupied_ |= signal.status == Status::ok;
    if (signal.status == Status::apnea) {
      pause_s_ = std::max(pause_s_ + 1, swing_s_());
    } else if (target_) {
      pause_s_ = 0;
    }
    if (target_ && (signal.status == Status::ok || signal.status == Status::apnea)) {
      const Index rows = rows_in(now, window_s_());
      signal.times_s = times_s_.last(rows) - to_seconds(now);
      signal.values = window_.last(rows).col(target_->column).cast<double>() * target_->gain;
      signal.values -= signal.values.mean();
    }

    Subject subject{.time = now, .distance_m = Vital::missing(Status::weak_signal)};
    if (occupied_) subject.presence.occupancy = Occupancy::occupied;
    if (target_) subject.distance_m = Vital::measured(distances_m_[target_->column], 1);
    subject.motion_level = signal.status == Status::motion ? 1 : 0;
    BreathState state{now, {.pause_s = pause_s_, .may_be_noise = !trusts_target(signal.status)}};
    if (occupied_) state.breathing.apnea = pause_s_ >= shortest_apnea_s;
    subject_.send(subject);
    breathing_.send(state);
    signal_.send(std::move(signal));
  }

  dsp::SlidingWindow<float> window_;
  dsp::SlidingWindow<double> times_s_;
  Index first_column_ = 0;
  Index columns_ = 0;
  Signal distances_m_;
  std::optional<Target> target_;
  bool occupied_ = false;
  bool awaits_breath_ = false;
  double pause_s_ = 0;
};

const Registration<SwingLocator> registration{
    "swing_locator",
    "Byun 2022, steps 1 and 2: takes the bin that swings most, learns its mean swing, and pauses "
    "while the swing is far from that."};

}  // namespace
}  // namespace vitals::swing_locator_stage

#include "pipeline/core/error.h"
#include "pipeline/dsp/sliding_window.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::pleth_window_stage {
namespace {

constexpr double window_s = 11;  // three of the slowest beats
constexpr double least_s = 4;
constexpr double flat_s = 3;  // longer than a pulse of 20 stands still

class PlethWindow final : public Stage {
  Input<Frame> frames_{this, "frames", "An evenly timed trace, and what the device adds to it."};
  Output<Pleth> pleth_{this, "pleth", "One window a second."};

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!window_.allocated()) begin(*frame.format);
      const float sample = frame.values[0];
      unchanged_ = sample == previous_ ? unchanged_ + 1 : 0;
      previous_ = sample;
      window_.push()[0] = sample;
      probe_ = Probe::untold;
      if (probe_off_channel_)
        probe_ = frame.values[*probe_off_channel_] > 0 ? Probe::off : Probe::on;
      probe_off_ = probe_ == Probe::off || (probe_ == Probe::untold && is_flat());
      if (probe_off_) window_.clear();
    }
  }

  void begin(const FrameFormat& format) {
    if (format.range || format.is_complex || format.chirp) {
      throw invalid_argument("these frames are no pulse trace; choose the graph for their kind");
    }
    window_ = {dsp::samples_in(window_s, format.rate_hz), 1};
    flat_samples_ = dsp::samples_in(flat_s, format.rate_hz);
    spo2_channel_ = format.find_channel(spo2_channel);
    probe_off_channel_ = format.find_channel(probe_off_channel);
  }

  bool is_flat() const { return unchanged_ >= flat_samples_; }

  void restart() override { window_ = {}; }

  void tick(FrameTime /*now*/) override {
    const Frame* frame = frames_.latest();
    if (frame == nullptr || !window_.allocated()) return;
    Pleth pleth{.time = frame->time,
                .rate_hz = frame->format->rate_hz,
                .probe = probe_,
                .is_flat = is_flat()};
    if (probe_off_) {
      pleth.status = Status::probe_off;
    } else if (window_.size() < dsp::samples_in(least_s, pleth.rate_hz)) {
      pleth.status = Status::warming_up;
    } else {
      pleth.samples = dsp::Signal::Map(window_.all().data(), window_.size());
    }
    if (spo2_channel_) pleth.spo2_percent = spo2(frame->values[*spo2_channel_]);
    pleth_.send(std::move(pleth));
  }

  Vital spo2(double percent) {
    // A value between "unknown" and a real one is made by resampling, and does not last.
    const bool is_steady = std::abs(percent - std::exchange(previous_spo2_, percent)) < 10;
    if (probe_off_) return Vital::missing(Status::probe_off);
    if (!is_steady || percent <= 0 || percent > 100) return Vital::missing(Status::weak_signal);
    return Vital::measured(std::round(percent), 1);
  }

  dsp::SlidingWindow<double> window_;
  std::optional<size_t> spo2_channel_;
  std::optional<size_t> probe_off_channel_;
  dsp::Index flat_samples_ = 0;
  dsp::Index unchanged_ = 0;
  float previous_ = 0;
  double previous_spo2_ = 0;
  Probe probe_ = Probe::untold;
  bool probe_off_ = false;
};

const Registration<PlethWindow> registration{
    "pleth_window",
    "Holds the last seconds of a PPG. The device's word, or else a flat trace, means probe off."};

}  // namespace
}  // namespace vitals::pleth_window_stage

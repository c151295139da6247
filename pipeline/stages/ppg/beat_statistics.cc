#include <algorithm>
#include <deque>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/ppg/pleth.h"

namespace vitals::beat_statistics_stage {
namespace {

using dsp::Signal;

constexpr double least_confidence = 0.5;   // of the count
constexpr double least_sound_share = 0.7;  // of the window
// An interval this far from the median is an ectopic or a missed beat, and no normal one.
constexpr double normal_within = 0.3;

class BeatStatistics final : public Stage {
  Input<Pleth> pleth_{this, "pleth", "For the device's SpO2."};
  Input<Beats> beats_{this, "beats", "The beats."};
  Output<PulseNews> detail_{this, "detail", "Once a second."};
  Parameter<> window_s_{
      this, {"window_s", "s", 60.0, 20, 300, "RMSSD and SDNN are taken over this long."}};

  void process() override {
    for (const Beats& beats : beats_.fresh()) {
      PulseDetail detail;
      if (const Pleth* pleth = pleth_.latest()) detail.spo2_percent = pleth->spo2_percent;
      if (beats.status == Status::ok) {
        describe(beats, detail);
      } else {
        restart();
        detail.rmssd_ms = detail.sdnn_ms = detail.signal_quality = Vital::missing(beats.status);
        // An oximeter may go on showing the last figure that it had.
        if (beats.status == Status::no_pulse &&
            detail.spo2_percent.status != Status::not_measured) {
          detail.spo2_percent = Vital::missing(Status::no_pulse);
        }
      }
      detail_.send({beats.time, std::move(detail)});
    }
  }

  void restart() override {
    window_.clear();
    watched_s_ = 0;
  }

  void describe(const Beats& beats, PulseDetail& detail) {
    for (const Beat& beat : beats.news) {
      window_.push_back(beat);
      if (beat.interval_s > 0 && beats.rate.confidence > least_confidence)
        detail.beats.push_back(beat.time);
    }
    while (!window_.empty() && to_seconds(beats.time - window_.front().time) > window_s_()) {
      window_.pop_front();
    }
    if (beats.rate.confidence > least_confidence) detail.is_irregular = beats.is_irregular;
    detail.signal_quality = Vital::measured(beats.quality, 1);
    detail.rmssd_ms = detail.sdnn_ms =
        Vital::missing(++watched_s_ < window_s_() ? Status::warming_up : Status::weak_signal);
    if (window_.size() > 2 && beats.rate.value) measure_variation(detail);
  }

  void measure_variation(PulseDetail& detail) const {
    Signal all_s(std::ssize(window_));
    std::ranges::transform(window_, all_s.data(), &Beat::interval_s);
    const double median_s = dsp::median(all_s);
    const Signal normal = ((all_s - median_s).abs() < normal_within * median_s).cast<double>();
    const double share = std::min((normal * all_s).sum() / window_s_(), 1.0);
    const Signal pairs = normal.head(normal.size() - 1) * normal.tail(normal.size() - 1);
    if (share < least_sound_share || pairs.sum() == 0) return;
    const double mean_s = (normal * all_s).sum() / normal.sum();
    const double variance = (normal * (all_s - mean_s).square()).sum() / (normal.sum() - 1);
    const double mean_square_step = (pairs * dsp::differences(all_s).square()).sum() / pairs.sum();
    detail.sdnn_ms = Vital::measured(1000 * std::sqrt(variance), share);
    detail.rmssd_ms = Vital::measured(1000 * std::sqrt(mean_square_step), share);
  }

  std::deque<Beat> window_;
  double watched_s_ = 0;
};

const Registration<BeatStatistics> registration{
    "beat_statistics", "Beat times, RMSSD and SDNN of normal intervals, signal quality and SpO2."};

}  // namespace
}  // namespace vitals::beat_statistics_stage

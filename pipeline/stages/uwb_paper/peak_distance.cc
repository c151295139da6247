#include <algorithm>

#include "pipeline/dsp/peaks.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::peak_distance_stage {
namespace {

class PeakDistance final : public Stage {
  Input<SlowTime> signal_{this, "signal", "The heart's band."};
  Output<Estimate> rate_{this, "rate", "Beats a minute."};
  Parameter<> threshold_{this,
                         {"threshold", "", 0.3, 0, 1,
                          "Share of the maximum that a peak must pass. The paper tries 0.2, 0.3, "
                          "0.5 and 0.8."}};

  void process() override {
    for (const SlowTime& signal : signal_.fresh()) rate_.send({signal.time, rate(signal)});
  }

  Vital rate(const SlowTime& signal) const {
    if (!signal.has_samples()) return Vital::missing(signal.status);
    const auto peaks = dsp::find_peaks(signal.values, threshold_() * signal.values.maxCoeff());
    if (peaks.size() < 2) return Vital::missing(Status::weak_signal);
    // As in the paper, distance is counted in samples, as if they were evenly spaced.
    const dsp::Signal distances = dsp::differences(
        Eigen::Map<const Eigen::ArrayX<dsp::Index>>(peaks.data(), std::ssize(peaks))
            .cast<double>());
    const double unevenness = (distances / distances.mean() - 1).abs().mean();
    return Vital::measured(60 * signal.mean_rate_hz() / distances.mean(),
                           std::max(0.0, 1 - 2 * unevenness));
  }
};

const Registration<PeakDistance> registration{
    "peak_distance", "Byun 2022, the method compared with: the mean distance between peaks."};

}  // namespace
}  // namespace vitals::peak_distance_stage

#include "pipeline/dsp/angles.h"
#include "pipeline/dsp/butterworth.h"
#include "pipeline/dsp/fitting.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/packets/results.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::harmonic_filter_stage {
namespace {

class HarmonicFilter final : public Stage {
  Input<SlowTime> signal_{this, "signal", "One range bin."};
  Input<Estimate> breath_{this, "breath", "The breathing rate."};
  Output<SlowTime> filtered_{this, "signal", "The heart's band."};
  Parameter<> harmonics_{
      this, {"harmonics", "", 3.0, 1, 10, "Breathing harmonics removed, the first included."}};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.7, 0.3, 5, "Slower pulses are not seen."}};
  Parameter<> high_hz_{this, {"high_hz", "Hz", 2.0, 0.3, 5, "Faster pulses are not seen."}};

  void prepare() override { require_below(low_hz_, high_hz_); }

  void process() override {
    for (SlowTime signal : signal_.fresh()) {
      if (signal.has_samples() && signal.mean_rate_hz() <= 2 * high_hz_()) {
        signal = {signal.time, Status::weak_signal};
      }
      if (signal.has_samples()) filter(signal);
      filtered_.send(std::move(signal));
    }
  }

  void filter(SlowTime& signal) const {
    constexpr int order = 4;
    if (const auto breath_bpm = breath_.latest_or({}).vital.value) {
      const auto phasor = dsp::phasor_at(*breath_bpm / 60, signal.times_s);
      signal.values = dsp::residual(signal.values.matrix(),
                                    dsp::harmonic_basis(phasor, static_cast<int>(harmonics_())));
    }
    const double rate_hz = signal.mean_rate_hz();
    signal.values = dsp::Butterworth::high_pass(order, low_hz_(), rate_hz).both_ways(signal.values);
    signal.values = dsp::Butterworth::low_pass(order, high_hz_(), rate_hz).both_ways(signal.values);
    signal.low_hz = low_hz_();
    signal.high_hz = high_hz_();
  }
};

const Registration<HarmonicFilter> registration{
    "harmonic_filter",
    "Byun 2022, step 4: removes the breathing frequency and its harmonics, and keeps the heart's "
    "band."};

}  // namespace
}  // namespace vitals::harmonic_filter_stage

#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/uwb_paper/slow_time.h"

namespace vitals::fft_band_stage {
namespace {

class FftBand final : public Stage {
  Input<SlowTime> signal_{this, "signal", "An evenly sampled window."};
  Output<SlowTime> band_{this, "signal", "One band of it."};
  Parameter<> low_hz_{this, {"low_hz", "Hz", 0.67, 0.02, 20, "The lower edge."}};
  Parameter<> high_hz_{this,
                       {"high_hz", "Hz", 3.34, 0.02, 20,
                        "The upper edge. The paper's 0.33 for breathing hides all that is faster "
                        "than 20 a minute."}};

  void prepare() override { require_below(low_hz_, high_hz_); }

  void process() override {
    for (SlowTime signal : signal_.fresh()) {
      if (signal.has_samples()) filter(signal);
      band_.send(std::move(signal));
    }
  }

  void filter(SlowTime& signal) const {
    const dsp::Index size = signal.values.size();
    dsp::ComplexSignal lines = dsp::fft(signal.values, size);
    for (dsp::Index line = 0; line < size; ++line) {
      // The paper's edges are lines of a 15 s window, rounded to two decimals.
      constexpr double rounding_hz = 0.005;
      const double hz = signal.mean_rate_hz() * static_cast<double>(std::min(line, size - line)) /
                        static_cast<double>(size);
      if (hz < low_hz_() - rounding_hz || hz > high_hz_() + rounding_hz) lines[line] = 0;
    }
    signal.values = dsp::inverse_fft(lines).real();
    signal.low_hz = low_hz_();
    signal.high_hz = high_hz_();
  }
};

const Registration<FftBand> registration{
    "fft_band", "Park 2020, step 2: keeps one band of the FFT, and transforms it back."};

}  // namespace
}  // namespace vitals::fft_band_stage

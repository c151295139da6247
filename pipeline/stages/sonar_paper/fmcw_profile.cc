#include "pipeline/core/error.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/spectrum.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/sonar_paper/range_profile.h"

namespace vitals::fmcw_profile_stage {
namespace {

using dsp::Index;

// A Hamming-windowed sinc with an odd number of taps. The cut-off is a share of the rate.
dsp::Signal low_pass_taps(Index half, double cutoff) {
  dsp::Signal taps(2 * half + 1);
  for (Index i = -half; i <= half; ++i) {
    const auto x = static_cast<double>(i);
    const double sinc =
        i == 0 ? 1 : std::sin(dsp::two_pi * cutoff * x) / (dsp::two_pi * cutoff * x);
    taps[i + half] =
        sinc * (0.54 + 0.46 * std::cos(std::numbers::pi * x / static_cast<double>(half)));
  }
  return taps / taps.sum();
}

// With no delay, and zeros beyond the ends.
template <class Samples>
Samples filtered(const Samples& x, const dsp::Signal& taps) {
  const Index half = taps.size() / 2;
  Samples sum = Samples::Zero(x.size() + 2 * half);
  for (Index i = 0; i < taps.size(); ++i) sum.segment(i, x.size()) += taps[i] * x;
  return sum.segment(half, x.size());
}

class FmcwProfile final : public Stage {
  Input<Frame> frames_{this, "frames", "Sound. Only the first microphone is used."};
  Output<RangeProfile> profiles_{this, "profiles", "One for each chirp."};
  Parameter<> margin_hz_{
      this, {"margin_hz", "Hz", 500.0, 0, 4000, "How far below the chirp the high-pass lies."}};
  Parameter<> low_pass_hz_{this,
                           {"low_pass_hz", "Hz", 1000.0, 100, 4000,
                            "After mixing. It ends the range: 1 kHz at 1.13 m."}};
  Parameter<> taps_{this, {"taps", "", 41.0, 11, 201, "Of both FIR filters."}};
  Parameter<> fft_size_{this,
                        {"fft_size", "", 4096.0, 256, 65'536,
                         "Along the range; at least the chirp's length is used."}};
  Parameter<> sound_{this, {"sound_m_per_s", "m/s", 340.0, 300, 400, "The speed of sound."}};

  void restart() override { sound_held_.clear(); }

  void process() override {
    for (const Frame& frame : frames_.fresh()) {
      if (!frame.format->chirp) throw invalid_argument("fmcw_profile needs a sonar's sound");
      if (sound_held_.empty()) begin(*frame.format);
      for (size_t i = 0; i < frame.values.size(); i += frame.format->row_size()) {
        sound_held_.push_back(frame.values[i]);
      }
      while (std::ssize(sound_held_) >= span()) take_chirp(frame.time);
    }
  }

  Index length() const { return static_cast<Index>(chirp_.samples); }
  Index period() const { return static_cast<Index>(chirp_.period_samples); }
  Index span() const { return period() + length(); }

  void begin(const FrameFormat& format) {
    chirp_ = *format.chirp;
    rate_hz_ = format.rate_hz;
    const auto half = static_cast<Index>(taps_() / 2);
    const double edge_hz = std::max(100.0, std::min(chirp_.start_hz, chirp_.end_hz) - margin_hz_());
    high_pass_ = -low_pass_taps(half, edge_hz / rate_hz_);
    high_pass_[half] += 1;
    low_pass_ = low_pass_taps(half, low_pass_hz_() / rate_hz_);
    matched_ = dsp::fft(sweep(0), dsp::fft_size_for(span())).conjugate();
  }

  dsp::ComplexSignal sweep(double delay) const {
    dsp::ComplexSignal wave(length());
    for (Index i = 0; i < length(); ++i) {
      const double sample = static_cast<double>(i) - delay;
      const double mean_hz =
          std::lerp(chirp_.start_hz, chirp_.end_hz, sample / static_cast<double>(2 * length()));
      wave[i] = std::polar(1.0, dsp::two_pi * mean_hz * sample / rate_hz_);
    }
    return wave;
  }

  // The paper finds the start once. Clocks drift and buffers get lost, so here each chirp is found.
  void take_chirp(FrameTime time) {
    const auto sound = filtered<dsp::Signal>(
        Eigen::Map<const dsp::Signal>(sound_held_.data(), span()), high_pass_);
    const dsp::Signal match =
        dsp::inverse_fft(dsp::fft(sound, matched_.size()) * matched_).head(period()).abs2();
    Index start = 0;
    match.maxCoeff(&start);
    const bool is_inside = start > 0 && start + 1 < period();
    const double fraction =
        is_inside ? dsp::refine_peak(match, start) - static_cast<double>(start) : 0;
    send_profile(time, sweep(fraction) * sound.segment(start, length()));
    // This puts the next chirp in the middle of the search.
    sound_held_.erase(sound_held_.begin(),
                      sound_held_.begin() + std::min(start + period() / 2, span() - 1));
  }

  void send_profile(FrameTime time, dsp::ComplexSignal mixed) {
    const double slope_hz_per_s =
        (chirp_.end_hz - chirp_.start_hz) * rate_hz_ / static_cast<double>(length());
    if (slope_hz_per_s < 0) mixed = mixed.conjugate();
    const Index size = std::max(static_cast<Index>(fft_size_()), length());
    const double step_hz = rate_hz_ / static_cast<double>(size);
    dsp::ComplexSignal bins = dsp::fft(filtered(mixed, low_pass_), size)
                                  .head(static_cast<Index>(low_pass_hz_() / step_hz) + 1);
    bins *= std::polar(2 / static_cast<double>(length()),
                       -std::arg(bins[0]));  // the direct path's phase
    profiles_.send({time,
                    rate_hz_ / static_cast<double>(period()),
                    {0, sound_() * step_hz / (2 * std::abs(slope_hz_per_s))},
                    std::move(bins),
                    sound_() / (2 * std::abs(chirp_.end_hz - chirp_.start_hz))});
  }

  Chirp chirp_;
  double rate_hz_ = 0;
  dsp::Signal high_pass_;
  dsp::Signal low_pass_;
  dsp::ComplexSignal matched_;
  std::vector<double> sound_held_;
};

const Registration<FmcwProfile> registration{
    "fmcw_profile",
    "Kang 2018, steps 1 to 3: finds each chirp, mixes it with the one sent, and transforms that "
    "into a range profile."};

}  // namespace
}  // namespace vitals::fmcw_profile_stage

#include "sensors/drivers/audio/signal_detector.h"

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"
#include "sensors/core/sound/chirp.h"

namespace vitals::audio {
namespace {

constexpr double look_every_s = 0.5;

// Noise alone peaks at about 3 times the median of its envelope.
bool holds_chirp(const dsp::Signal& sound, const Chirp& chirp, double rate_hz) {
  constexpr double least_peak = 6;
  const std::vector<float> period = chirp_period(chirp, rate_hz);
  const Eigen::Map<const Eigen::ArrayXf> sweep(period.data(), std::ssize(period));
  const auto span = static_cast<dsp::Index>(chirp.period_samples + chirp.samples);
  const dsp::Index size = dsp::fft_size_for(span);
  dsp::ComplexSignal product =
      dsp::fft(sound.tail(span), size) * dsp::fft(sweep.cast<double>(), size).conjugate();
  product.tail(size / 2) = 0;
  const dsp::Signal envelope = dsp::inverse_fft(product).head(sweep.size()).abs2().sqrt();
  return envelope.maxCoeff() > least_peak * dsp::median(envelope);
}

}  // namespace

void SignalDetector::add(const Frame& frame) {
  const FrameFormat& format = *frame.format;
  held_.insert(held_.end(), frame.values.begin(), frame.values.end());
  const auto width = static_cast<dsp::Index>(format.row_size());
  const dsp::Index rows = std::ssize(held_) / width;
  if (static_cast<double>(rows) < look_every_s * format.rate_hz) return;
  looked_at_ = frame.time;
  const Eigen::Map<const Eigen::ArrayXXf> channels(held_.data(), width, rows);
  for (dsp::Index channel = 0; channel < width; ++channel) {
    const dsp::Signal sound = channels.row(channel).cast<double>();
    if (sound.maxCoeff() == sound.minCoeff()) continue;
    if (format.chirp && !holds_chirp(sound, *format.chirp, format.rate_hz)) continue;
    found_at_ = frame.time;
    break;
  }
  held_.clear();
}

}  // namespace vitals::audio

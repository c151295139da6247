#include "pipeline/stages/heartbeat/fade_watch.h"

#include "pipeline/stages/heartbeat/rate_network.h"

namespace vitals {
namespace {

double strength_at(double bpm, const dsp::Signal& lines) {
  constexpr int harmonics = 3;
  double sum = 0;
  for (int harmonic = 1; harmonic <= harmonics; ++harmonic) {
    const dsp::Index bin = Spectra::bin_of(harmonic * bpm);
    if (bin >= 0 && bin < lines.size()) sum += lines[bin];
  }
  return sum;
}

}  // namespace

bool FadeWatch::has_faded(double bpm, const dsp::Signal& recent_lines) {
  constexpr double plain = 7;
  constexpr double memory_s = 10;
  constexpr double faded_memory_s = 60;
  if (std::abs(bpm - bpm_) > leap_share * bpm) *this = {};
  bpm_ = bpm;
  const double strength = strength_at(bpm, recent_lines);
  lately_ += (strength - lately_) / 3;
  has_faded_ = has_faded_ ? lately_ < 0.5 * usual_ : usual_ > plain && strength < 0.15 * usual_;
  usual_ += (strength - usual_) / (has_faded_ ? faded_memory_s : memory_s);
  return has_faded_;
}

}  // namespace vitals

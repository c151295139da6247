#include "pipeline/dsp/spectrum.h"

#include <bit>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <utility>

#include <fftw3.h>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/smoothing.h"

namespace vitals::dsp {
namespace {

enum class Transform { forward, backward, real_forward };

fftw_complex* raw(ComplexSignal& x) { return reinterpret_cast<fftw_complex*>(x.data()); }

// Plans are estimated, never measured: a measured plan can differ from run to run, and with it the
// last bits of a reading.
fftw_plan make_plan(Transform transform, Index size) {
  constexpr unsigned flags = FFTW_ESTIMATE;
  const int n = static_cast<int>(size);
  ComplexSignal data(size);
  if (transform == Transform::real_forward) {
    Signal real(size);
    return fftw_plan_dft_r2c_1d(n, real.data(), raw(data), flags);
  }
  const int sign = transform == Transform::forward ? FFTW_FORWARD : FFTW_BACKWARD;
  return fftw_plan_dft_1d(n, raw(data), raw(data), sign, flags);
}

fftw_plan plan_for(Transform transform, Index size) {
  using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;
  static std::mutex planner;
  static std::map<std::pair<Transform, Index>, Plan> plans;
  const std::scoped_lock lock(planner);
  auto found = plans.find({transform, size});
  if (found == plans.end()) {
    Plan plan(make_plan(transform, size), &fftw_destroy_plan);
    found = plans.emplace(std::pair(transform, size), std::move(plan)).first;
  }
  return found->second.get();
}

}  // namespace

ComplexSignal real_fft(const Signal& x, Index size) {
  Signal padded = Signal::Zero(size);
  padded.head(x.size()) = x;
  ComplexSignal bins(size / 2 + 1);
  fftw_execute_dft_r2c(plan_for(Transform::real_forward, size), padded.data(), raw(bins));
  return bins;
}

ComplexSignal fft(const ComplexSignal& x, Index size) {
  ComplexSignal data = ComplexSignal::Zero(size);
  data.head(x.size()) = x;
  fftw_execute_dft(plan_for(Transform::forward, size), raw(data), raw(data));
  return data;
}

ComplexSignal inverse_fft(const ComplexSignal& x) {
  ComplexSignal data = x * (1 / static_cast<double>(x.size()));
  fftw_execute_dft(plan_for(Transform::backward, x.size()), raw(data), raw(data));
  return data;
}

Index fft_size_for(Index size) {
  return static_cast<Index>(std::bit_ceil(static_cast<size_t>(size)));
}

Signal tukey(Index size, double share) {
  Signal window = Signal::Ones(size);
  const double ramp = share * static_cast<double>(size - 1) / 2;
  const double twice_step_cosine = 2 * std::cos(std::numbers::pi / ramp);
  double cosine = 1;
  double previous = twice_step_cosine / 2;
  for (Index i = 0; static_cast<double>(i) < ramp; ++i) {
    window[i] = window[size - 1 - i] = 0.5 - 0.5 * cosine;
    previous = std::exchange(cosine, twice_step_cosine * cosine - previous);
  }
  return window;
}

Spectrum periodogram(const Signal& x, double rate_hz, double step_hz) {
  const Index size = fft_size_for(std::max(x.size(), std::lround(rate_hz / step_hz)));
  return {real_fft(x, size).abs2(), rate_hz / static_cast<double>(size)};
}

Spectrum whiten(Spectrum spectrum, double sigma_hz) {
  // Noise power is exponentially distributed: these undo the bias of its mean logarithm, and of
  // its mean when capped at three times the true mean.
  constexpr double log_bias = 1.781;
  constexpr double cap = 3;
  constexpr double cap_bias = 0.950;
  const double sigma = sigma_hz / spectrum.step_hz;
  const double tiny = std::max(1e-12 * spectrum.power.mean(), std::numeric_limits<double>::min());
  const Signal rough = log_bias * rough_exp(smooth(rough_log(spectrum.power + tiny), sigma));
  spectrum.power /= smooth(spectrum.power.min(cap * rough), sigma).max(tiny) / cap_bias;
  return spectrum;
}

ComplexSignal analytic_band(const Signal& x, double rate_hz, double centre_hz, double sigma_hz) {
  const Index size = fft_size_for(2 * x.size());
  const Index half = size / 2 + 1;
  const Signal offset = (Signal::LinSpaced(half, 0, rate_hz / 2) - centre_hz) / sigma_hz;
  ComplexSignal bins = ComplexSignal::Zero(size);
  bins.head(half) = real_fft(x, size) * (2 * (-0.5 * offset.square().min(100)).exp());
  bins[0] = 0;
  return inverse_fft(bins).head(x.size());
}

Signal autocorrelation(const Signal& x) {
  const Index size = fft_size_for(2 * x.size());
  const Signal half = real_fft(x, size).abs2();
  Signal power(size);
  power << half, half.segment(1, size / 2 - 1).reverse();
  const auto count = static_cast<double>(x.size());
  return real_fft(power, size).head(x.size()).real() /
         (static_cast<double>(size) * Signal::LinSpaced(x.size(), count, 1));
}

}  // namespace vitals::dsp

#include "pipeline/dsp/lomb_scargle.h"

#include "pipeline/dsp/fitting.h"

namespace vitals::dsp {

// The usual offset tau only makes the cosine and the sine orthogonal. Solving their 2 x 2 normal
// equations gives the same power with no trigonometry, and each frequency's cosines and sines come
// from the previous one's by a rotation.
Signal lomb_scargle(const Signal& times_s, const Signal& x, const FrequencyGrid& grid) {
  const ComplexSignal first = phasor_at(grid.low_hz, times_s - times_s[0]);
  const ComplexSignal step = phasor_at(grid.step_hz, times_s - times_s[0]);
  const Signal step_cos = step.real();
  const Signal step_sin = step.imag();
  Signal cosine = first.real();
  Signal sine = first.imag();
  Signal next_cosine(x.size());
  const auto count = static_cast<double>(x.size());

  Signal power(grid.size());
  for (double& value : power) {
    const double xc = (x * cosine).sum();
    const double xs = (x * sine).sum();
    const double cc = cosine.square().sum();
    const double cs = (cosine * sine).sum();
    const double ss = count - cc;
    const double determinant = cc * ss - cs * cs;
    value = determinant > 1e-9 * count * count
                ? (xc * xc * ss - 2 * xc * xs * cs + xs * xs * cc) / (2 * determinant)
                : (xc * xc + xs * xs) / (2 * count);
    next_cosine = cosine * step_cos - sine * step_sin;
    sine = sine * step_cos + cosine * step_sin;
    cosine.swap(next_cosine);
  }
  return power;
}

}  // namespace vitals::dsp

#include "pipeline/stages/heartbeat/noise_floor.h"

#include <random>

#include "pipeline/dsp/smoothing.h"
#include "pipeline/dsp/spectrum.h"

namespace vitals {

using dsp::Signal;

namespace {

// What is clean but has little above 1 Hz may be stretched from a few samples, and is left so.
bool is_clean_pulse(const Signal& speed, double rate_hz) {
  constexpr double most_floor = 3e-3;  // of the mean power
  const dsp::Spectrum spectrum =
      dsp::periodogram(speed * dsp::tukey(speed.size(), 1), rate_hz, 0.05);
  const auto band = spectrum.power.head(static_cast<dsp::Index>(4.5 / spectrum.step_hz));
  const auto share_above = [&](double hz) {
    return band.tail(band.size() - static_cast<dsp::Index>(hz / spectrum.step_hz)).sum() /
           band.sum();
  };
  return dsp::median(band) < most_floor * band.mean() &&
         (share_above(1.05) > 0.7 || share_above(1.5) > 0.15);
}

}  // namespace

std::optional<ChestMotion> with_noise_floor(const ChestMotion& motion, const Signal& pulse_speed) {
  constexpr double share_of_pulse = 0.12;
  constexpr double usual_hz = 1.5;      // of a pulse's speed
  constexpr double usual_rate_hz = 25;  // faster samples need more noise for the same effect
  if (!is_clean_pulse(pulse_speed, motion.rate_hz)) return std::nullopt;
  const Signal speed = dsp::smooth(pulse_speed, 0.05 * motion.rate_hz);
  const double pulse = std::sqrt(speed.square().mean()) * motion.rate_hz / (dsp::two_pi * usual_hz);
  const double wanted = share_of_pulse * pulse * std::sqrt(motion.rate_hz / usual_rate_hz);

  std::minstd_rand random(static_cast<unsigned>(motion.time.count()));
  std::uniform_real_distribution even(-std::sqrt(3.0) * wanted, std::sqrt(3.0) * wanted);
  ChestMotion noisy = motion;
  for (double& place : noisy.displacement) place += even(random);
  for (double& place : noisy.pose.reshaped()) place += even(random);
  return noisy;
}

}  // namespace vitals

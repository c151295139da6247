#include "sensors/core/sound/band_limit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "sensors/core/frame_formats.h"

namespace vitals {
namespace {

// Sums kept side by side, which lets the compiler use vector instructions.
constexpr size_t lanes = 16;

// Kaiser's design, with an odd number of taps. Frequencies are shares of the sample rate.
std::vector<float> low_pass(double cutoff, double transition) {
  constexpr double beta = 8;
  const auto half = static_cast<int>(std::ceil(2.6 / transition));
  std::vector<float> taps;
  for (int i = -half; i <= half; ++i) {
    const double x = static_cast<double>(i) / half;
    const double window =
        std::cyl_bessel_i(0, beta * std::sqrt(1 - x * x)) / std::cyl_bessel_i(0, beta);
    const double ideal =
        i == 0 ? 2 * cutoff : std::sin(2 * std::numbers::pi * cutoff * i) / (std::numbers::pi * i);
    taps.push_back(static_cast<float>(window * ideal));
  }
  return taps;
}

float dot(std::span<const float> taps, const float* samples) {
  std::array<float, lanes> sums{};
  for (size_t i = 0; i < taps.size(); i += lanes) {
#pragma GCC unroll 16
    for (size_t lane = 0; lane < lanes; ++lane) sums[lane] += taps[i + lane] * samples[i + lane];
  }
  for (size_t lane = 0; lane < 4; ++lane) {
    sums[lane] += sums[lane + 4] + sums[lane + 8] + sums[lane + 12];
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

}  // namespace

BandLimit BandLimit::for_sonar(const Chirp& chirp, double rate_hz, size_t channels) {
  const double cutoff_hz = std::min(chirp.start_hz, chirp.end_hz) - 2000;
  std::vector<float> taps = low_pass(cutoff_hz / rate_hz, 3000 / rate_hz);
  for (float& tap : taps) tap = -tap;
  taps[taps.size() / 2] += 1;
  return {std::move(taps), 1, sonar_format(chirp, rate_hz, channels)};
}

BandLimit BandLimit::for_doppler(double carrier_hz, double rate_hz, size_t channels) {
  const double step = std::max(1.0, std::floor(rate_hz / 200));
  return {step > 1 ? low_pass(100 / rate_hz, 120 / rate_hz) : std::vector{1.0F},
          static_cast<size_t>(step), doppler_format(carrier_hz, rate_hz / step, channels == 2)};
}

BandLimit::BandLimit(std::vector<float> taps, size_t step,
                     std::shared_ptr<const FrameFormat> format)
    : taps_(std::move(taps)), step_(step), format_(std::move(format)), held_(format_->row_size()) {
  taps_.insert(taps_.begin(), (lanes - taps_.size() % lanes) % lanes, 0);
}

std::vector<float> BandLimit::filter(std::span<const float> rows) {
  const size_t width = held_.size();
  std::vector<float> filtered;
  if (rows.empty()) return filtered;
  for (size_t channel = 0; channel < width; ++channel) {
    std::vector<float>& held = held_[channel];
    // As if the first value had always been there, so that an offset makes no step.
    if (held.empty()) held.assign(taps_.size() - 1, rows[channel]);
    for (size_t i = channel; i < rows.size(); i += width) held.push_back(rows[i]);
    const size_t count = (held.size() + step_ - taps_.size()) / step_;
    filtered.resize(count * width);
    for (size_t row = 0; row < count; ++row) {
      filtered[row * width + channel] = dot(taps_, &held[row * step_]);
    }
    held.erase(held.begin(), held.begin() + static_cast<ptrdiff_t>(count * step_));
  }
  return filtered;
}

}  // namespace vitals

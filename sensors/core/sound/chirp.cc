#include "sensors/core/sound/chirp.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals {
namespace {

constexpr double lowest_hz = 5000;
constexpr double narrowest_hz = 500;
constexpr double fewest_samples = 64;
constexpr double longest_period = 48'000;

std::optional<std::array<double, 4>> four_numbers(std::string_view text) {
  std::array<double, 4> numbers{};
  for (double& number : numbers) {
    const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
    if (error != std::errc() || !std::isfinite(number)) return std::nullopt;
    text = {end, text.end()};
    if (&number == &numbers.back()) break;
    if (!text.starts_with(':')) return std::nullopt;
    text.remove_prefix(1);
  }
  return text.empty() ? std::optional(numbers) : std::nullopt;
}

}  // namespace

Chirp default_chirp(double rate_hz) {
  return {.samples = static_cast<size_t>(std::lround(rate_hz / 50)),
          .period_samples = static_cast<size_t>(std::lround(rate_hz / 10))};
}

Chirp parse_chirp(std::string_view text) {
  const auto refuse = [&](const std::string& rule) {
    return invalid_argument(fmt::format("the chirp is '{}', but {}", printable(text), rule));
  };
  const auto numbers = four_numbers(text);
  if (!numbers) {
    throw refuse(fmt::format("must be START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES, such as {}",
                             to_string(Chirp{})));
  }
  const auto [start_hz, end_hz, samples, period] = *numbers;
  if (std::min(start_hz, end_hz) < lowest_hz || std::abs(end_hz - start_hz) < narrowest_hz) {
    throw refuse(fmt::format("must sweep {} Hz or more, all above {} Hz", narrowest_hz, lowest_hz));
  }
  if (samples < fewest_samples || period < samples || period > longest_period ||
      samples != std::floor(samples) || period != std::floor(period)) {
    throw refuse(fmt::format("needs whole numbers with {} <= SAMPLES <= PERIOD_SAMPLES <= {}",
                             fewest_samples, longest_period));
  }
  return {start_hz, end_hz, static_cast<size_t>(samples), static_cast<size_t>(period)};
}

std::string to_string(const Chirp& chirp) {
  return fmt::format("{:g}:{:g}:{}:{}", chirp.start_hz, chirp.end_hz, chirp.samples,
                     chirp.period_samples);
}

void check_chirp_fits(const Chirp& chirp, double rate_hz) {
  const double top_hz = std::max(chirp.start_hz, chirp.end_hz);
  if (2 * top_hz < rate_hz) return;
  throw invalid_argument(
      fmt::format("the sample rate of {:g} Hz is too low for a chirp up to {:g} Hz, which needs "
                  "more than {:g} Hz",
                  rate_hz, top_hz, 2 * top_hz));
}

double chirp_at(const Chirp& chirp, double rate_hz, double sample) {
  constexpr double rounded_share = 0.05;  // at each end
  const auto length = static_cast<double>(chirp.samples);
  if (sample <= 0 || sample >= length) return 0;
  const double inside = std::min(sample, length - sample) / (rounded_share * length);
  const double gain = inside < 1 ? (1 - std::cos(std::numbers::pi * inside)) / 2 : 1;
  const double mean_hz = std::lerp(chirp.start_hz, chirp.end_hz, sample / length / 2);
  return gain * std::sin(2 * std::numbers::pi * mean_hz * sample / rate_hz);
}

std::vector<float> chirp_period(const Chirp& chirp, double rate_hz) {
  std::vector<float> period(chirp.period_samples);
  for (size_t i = 0; i < chirp.samples; ++i) {
    period[i] = static_cast<float>(chirp_at(chirp, rate_hz, static_cast<double>(i)));
  }
  return period;
}

}  // namespace vitals

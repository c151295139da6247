#include "sensors/sim/scene/uwb_radar.h"

#include <numbers>
#include <utility>

#include "sensors/formats/x4/radar.h"
#include "sensors/sim/scene/constants.h"

namespace vitals::sim {
namespace {

// The deviation of the envelope of a pulse that is 1.4 GHz wide at -10 dB.
constexpr double pulse_m = 0.052;
constexpr double pulse_reach_m = 4.5 * pulse_m;

// The transmitter leaks into the receiver, and the board rings for a while afterwards.
constexpr double direct_path_m = 0.2;
constexpr double direct_path_amplitude = 0.03;
constexpr double ringing_m = 0.13;

// A chest gives about 2e-3 at 1.75 m. Close by it more than fills the beam, which softens the
// inverse square.
double amplitude_of(const Scatterer& scatterer) {
  return 9e-3 * scatterer.strength / (0.5 + scatterer.range_m * scatterer.range_m);
}

}  // namespace

FrameFormat default_uwb_format() {
  const x4::FrameArea area = x4::granted_area(x4::Layout::iq, 0.2, 3);
  return x4::frame_format(x4::Layout::iq, area.bins, area.start_m, x4::true_frame_rate_hz(17),
                          x4::low_carrier_hz);
}

UwbRadar::UwbRadar(const UwbSettings& settings, uint64_t seed, std::span<const Scatterer> fixtures)
    : settings_(settings),
      rad_per_m_(4 * std::numbers::pi * settings.format.carrier_hz / light_m_per_s),
      random_(seed, Random::Stream::sensor),
      wander_seed_(random_.bits()),
      background_(settings.format.width) {
  for (int ring = 0; ring < 5; ++ring) {
    const double delay_m = 0.1 * ring;
    add_pulse(direct_path_m + delay_m + random_.uniform(-0.01, 0.01),
              direct_path_amplitude * std::exp(-delay_m / ringing_m), background_);
  }
  for (const Scatterer& fixture : fixtures) add_echo(fixture, background_);
  if (settings.format.is_complex) return;
  for (size_t bin = 0; bin < settings.format.width; ++bin) {
    const double range_m = settings.format.range->distance_m(static_cast<double>(bin));
    carrier_.emplace_back(std::polar(1.0, rad_per_m_ * range_m));
  }
}

std::vector<float> UwbRadar::measure(std::span<const Scatterer> movers, double time_s) {
  profile_ = background_;
  for (const Scatterer& scatterer : movers) add_echo(scatterer, profile_);

  // Gain and delay drift with the board's temperature.
  const double gain = 1 + 0.01 * wander(wander_seed_, time_s / 400);
  const double phase_rad =
      0.03 * wander(wander_seed_ + 1, time_s / 300) + settings_.phase_jitter_rad * random_.normal();
  const std::complex<float> common(std::polar(gain, phase_rad));
  const bool is_iq = settings_.format.is_complex;
  std::vector<float> values(settings_.format.row_size());
  for (size_t bin = 0; bin < profile_.size(); ++bin) {
    const std::complex<float> value = profile_[bin] * common;
    if (is_iq) {
      values[2 * bin] = value.real();
      values[2 * bin + 1] = value.imag();
    } else {
      values[bin] = (value * carrier_[bin]).real();
    }
  }
  // Down-conversion averages eight RF samples, so each of those is noisier.
  const double deviation =
      settings_.noise * (is_iq ? 1 / std::numbers::sqrt2 : std::numbers::sqrt2);
  random_.add_noise(values, static_cast<float>(deviation));
  return values;
}

void UwbRadar::add_echo(const Scatterer& scatterer, Profile& profile) const {
  add_pulse(scatterer.range_m, amplitude_of(scatterer), profile);
}

void UwbRadar::add_pulse(double range_m, double amplitude, Profile& profile) const {
  const RangeAxis& axis = *settings_.format.range;
  const double centre = (range_m - axis.start_m) / axis.step_m;
  const double reach = pulse_reach_m / axis.step_m;
  const auto first = std::max<int64_t>(0, static_cast<int64_t>(centre - reach) + 1);
  const auto end = std::min<int64_t>(std::ssize(profile), static_cast<int64_t>(centre + reach + 1));
  if (first >= end) return;

  const double turns = range_m * rad_per_m_ / (2 * std::numbers::pi);
  const auto phase_rad = static_cast<float>(-2 * std::numbers::pi * (turns - std::floor(turns)));
  const std::complex<float> echo = std::polar(static_cast<float>(amplitude), phase_rad);
  // From bin to bin, a Gaussian changes by a ratio that itself changes by a constant ratio.
  const auto step = static_cast<float>(axis.step_m / pulse_m);
  const float x = static_cast<float>(static_cast<double>(first) - centre) * step;
  const float ratio_change = std::exp(-step * step);
  float ratio = std::exp(-step * (x + step / 2));
  float envelope = std::exp(-x * x / 2);
  for (int64_t bin = first; bin < end; ++bin) {
    profile[static_cast<size_t>(bin)] += echo * envelope;
    envelope *= ratio;
    ratio *= ratio_change;
  }
}

UwbScene::UwbScene(Script script, const UwbSettings& settings)
    : room_(std::move(script)),
      radar_(settings, room_),
      format_(std::make_shared<const FrameFormat>(settings.format)),
      lost_share_(settings.lost_share),
      losses_(room_.script().seed, Random::Stream::loss) {}

std::optional<Frame> UwbScene::next() {
  constexpr double mean_burst = 2;
  uint64_t lost = 0;
  if (index_ > 0 && losses_.chance(lost_share_ / (1 - lost_share_) / mean_burst)) {
    lost = losses_.one_of<uint64_t>({1, 1, 1, 2, 5});
  }
  index_ += lost;
  const double time_s = static_cast<double>(index_++) / format_->rate_hz;
  return Frame{.time = from_seconds(time_s),
               .format = format_,
               .values = radar_.measure(room_, time_s),
               .lost_before = lost};
}

}  // namespace vitals::sim

#include "sensors/sim/scene/doppler_scene.h"

#include <array>
#include <numbers>
#include <utility>

#include "sensors/core/frame_formats.h"
#include "sensors/sim/scene/constants.h"

namespace vitals::sim {
namespace {

struct Path {
  double power;
  double delay_s;
};

constexpr std::array<Path, 3> paths{{{1, 0}, {0.3, 13e-9}, {0.2, 19e-9}}};

}  // namespace

DopplerRadar::DopplerRadar(const DopplerSettings& settings, Random random)
    : settings_(settings),
      format_(doppler_format(settings.carrier_hz, settings.rate_hz, settings.is_iq)),
      random_(random),
      rad_per_m_(2 * turn_rad * settings.carrier_hz / light_m_per_s) {}

std::complex<double> DopplerRadar::echo_of(std::span<const Scatterer> scatterers) const {
  std::complex<double> echo;
  for (const Scatterer& scatterer : scatterers) {
    const double gain = 1.5 / (0.5 + scatterer.range_m * scatterer.range_m);
    echo += std::polar(gain * scatterer.strength, rad_per_m_ * scatterer.range_m);
  }
  return echo;
}

Frame DopplerRadar::measure(std::complex<double> echo, double distance_m, double time_s) {
  const double noise_rad_per_m = settings_.phase_noise_rad_per_m * random_.normal();
  std::complex<double> sum;
  for (const Path& path : std::span(paths).first(settings_.has_three_paths ? 3 : 1)) {
    const double detour_m = path.delay_s * light_m_per_s / 2;
    const double noise_rad = noise_rad_per_m * (distance_m + detour_m);
    sum += echo * std::polar(std::sqrt(path.power), rad_per_m_ * detour_m + noise_rad);
  }
  // A cosine of amplitude 1 has a power of a half.
  const double noise = std::pow(10, -settings_.snr_db / 20) / std::numbers::sqrt2;
  const double i = sum.real() + settings_.offset.real() + noise * random_.normal();
  const double q = settings_.q_gain * (sum * std::polar(1.0, settings_.q_skew_rad)).imag() +
                   settings_.offset.imag() + noise * random_.normal();
  const FrameTime time = from_seconds(time_s);
  return settings_.is_iq ? row_frame(time, format_, {i, q}) : row_frame(time, format_, {i});
}

DopplerScene::DopplerScene(Script script, const DopplerSettings& settings)
    : DopplerScene(Random(script.seed, Random::Stream::sensor), std::move(script), settings) {}

DopplerScene::DopplerScene(Random random, Script&& script, const DopplerSettings& settings)
    : room_(std::move(script)),
      settings_(settings),
      heart_rad_(random.phase_rad()),
      radar_(settings, random) {}

std::complex<double> DopplerScene::paper_echo(double time_s) {
  const Sleeper& sleeper = script().sleeper;
  const Truth truth = script().truth_at(time_s);
  if (truth.whereabouts == Whereabouts::away) return 0;
  const double lung_rad =
      radar_.rad_per_m() * sleeper.breath_depth_mm / 1000 * std::sin(breath_rad_);
  const double heart_rad = radar_.rad_per_m() * sleeper.heartbeat_mm / 1000 * std::sin(heart_rad_);
  const double rad_per_bpm = turn_rad / 60 / settings_.rate_hz;
  if (truth.respiration_rate_bpm) breath_rad_ += sleeper.respiration_rate_bpm * rad_per_bpm;
  if (truth.heart_rate_bpm) heart_rad_ += sleeper.heart_rate_bpm * rad_per_bpm;

  const double rest_rad =
      settings_.rest_phase_rad.value_or(radar_.rad_per_m() * sleeper.distance_m);
  if (settings_.model == DopplerSettings::Model::one_reflector) {
    return std::polar(1.0, rest_rad + lung_rad + heart_rad);
  }
  const double share = sleeper.heartbeat_mm / sleeper.breath_depth_mm;
  return std::polar(1.0, rest_rad + lung_rad) + std::polar(share, rest_rad + heart_rad / share);
}

std::optional<Frame> DopplerScene::next() {
  const double time_s = static_cast<double>(index_++) / settings_.rate_hz;
  const std::complex<double> echo = settings_.model == DopplerSettings::Model::room
                                        ? radar_.echo_of(room_.movers(time_s))
                                        : paper_echo(time_s);
  return radar_.measure(echo, script().sleeper.distance_m, time_s);
}

}  // namespace vitals::sim

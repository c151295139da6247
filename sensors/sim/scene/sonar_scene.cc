#include "sensors/sim/scene/sonar_scene.h"

#include <utility>

#include "sensors/core/frame_formats.h"
#include "sensors/core/sound/chirp.h"

namespace vitals::sim {
namespace {

constexpr size_t fractions = 32;
constexpr double farthest_m = 5;

Sonar::Reflectors reflectors_of(const Script& script) {
  return [room = std::make_shared<Room>(script)](double time_s) {
    std::vector<Scatterer> all = room->movers(time_s);
    all.insert(all.end(), room->fixtures().begin(), room->fixtures().end());
    return at_microphone(std::move(all));
  };
}

}  // namespace

std::vector<Scatterer> at_microphone(std::vector<Scatterer> scatterers) {
  std::erase_if(scatterers, [](const Scatterer& one) { return one.range_m > farthest_m; });
  for (Scatterer& one : scatterers) {
    // At 20 kHz, air takes about 0.5 dB a metre, each way.
    one.strength *= 4e-3 * std::exp(-0.115 * one.range_m) / (0.1 + one.range_m * one.range_m);
  }
  return scatterers;
}

Sonar::Sonar(Reflectors reflectors, const SonarSettings& settings, uint64_t seed)
    : reflectors_(std::move(reflectors)),
      settings_(settings),
      format_(sonar_format(settings.chirp, settings.rate_hz, 1)),
      random_(seed, Random::Stream::sensor),
      sweeps_(fractions + 1) {
  for (size_t part = 0; part <= fractions; ++part) {
    for (size_t i = 0; i < settings.chirp.samples; ++i) {
      const double sample = static_cast<double>(i) + static_cast<double>(part) / fractions;
      sweeps_[part].push_back(
          static_cast<float>(chirp_at(settings.chirp, settings.rate_hz, sample)));
    }
  }
}

// In samples from the start of `air_`.
double Sonar::chirp_start() const {
  const auto played = static_cast<double>(chirps_ * settings_.chirp.period_samples);
  return settings_.latency_s * settings_.rate_hz + played * (1 + settings_.drift_ppm * 1e-6) -
         static_cast<double>(taken_);
}

void Sonar::add_echo(double start, double amplitude) {
  const auto first = static_cast<size_t>(std::ceil(start));
  const double fraction = (static_cast<double>(first) - start) * fractions;
  const auto part = std::min(static_cast<size_t>(fraction), fractions - 1);
  const auto late = static_cast<float>(amplitude * (fraction - static_cast<double>(part)));
  const float early = static_cast<float>(amplitude) - late;
  air_.resize(std::max(air_.size(), first + settings_.chirp.samples));
  for (size_t i = 0; i < settings_.chirp.samples; ++i) {
    air_[first + i] += early * sweeps_[part][i] + late * sweeps_[part + 1][i];
  }
}

void Sonar::add_chirp() {
  const double start = chirp_start();
  add_echo(start, settings_.direct_path);
  const double time_s = (static_cast<double>(taken_) + start) / settings_.rate_hz;
  for (const Scatterer& reflector : reflectors_(time_s)) {
    const double delay_s = 2 * std::max(0.0, reflector.range_m) / settings_.sound_m_per_s;
    add_echo(start + delay_s * settings_.rate_hz, reflector.strength);
  }
  ++chirps_;
}

std::optional<Frame> Sonar::next() {
  const size_t rows = settings_.chirp.period_samples;
  const double minutes = static_cast<double>(rows) / settings_.rate_hz / 60;
  const bool loses = taken_ > 0 && random_.chance(settings_.lost_buffers_a_minute * minutes);
  const size_t lost = loses ? random_.one_of<size_t>({256, 441, 480, 1024, 2048}) : 0;
  while (chirp_start() < static_cast<double>(lost + rows)) add_chirp();
  air_.resize(std::max(air_.size(), lost + rows));

  if (!settings_.reports_losses) unreported_ += lost;
  const auto end = air_.begin() + static_cast<ptrdiff_t>(lost + rows);
  Frame frame{
      .time = from_seconds(static_cast<double>(taken_ + lost - unreported_) / settings_.rate_hz),
      .format = format_,
      .values = {air_.begin() + static_cast<ptrdiff_t>(lost), end},
      .lost_before = settings_.reports_losses ? lost : 0};
  air_.erase(air_.begin(), end);
  taken_ += lost + rows;
  random_.add_noise(frame.values, static_cast<float>(settings_.noise));
  return frame;
}

SonarScene::SonarScene(const Script& script, const SonarSettings& settings)
    : Sonar(reflectors_of(script), settings, script.seed), script_(script) {}

}  // namespace vitals::sim

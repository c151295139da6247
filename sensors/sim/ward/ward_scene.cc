#include "sensors/sim/ward/ward_scene.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "sensors/sim/scene/constants.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/sonar_scene.h"
#include "sensors/sim/ward/room/ward_room.h"

namespace vitals::sim::ward {
namespace {

class UwbWardScene : public FrameReader {
 public:
  UwbWardScene(WardScript script, const FrameFormat& format)
      : room_(std::move(script), light_m_per_s / format.carrier_hz),
        radar_({.format = format}, room_.script().seed, {}),
        format_(std::make_shared<const FrameFormat>(format)),
        disturbances_(room_.script().seed, Random::Stream::loss) {}

  std::optional<Frame> next() override {
    const uint64_t first_index = index_;
    while (is_off(time_s_of(index_))) ++index_;
    const uint64_t lost = index_ - first_index;
    const double time_s = time_s_of(index_++);
    Frame frame{from_seconds(time_s), format_, radar_.measure(room_.scatterers(time_s), time_s),
                lost};
    // Another radar's pulses keep no time with this one's, so they fall on all bins as noise.
    if (disturbances_.chance(room_.script().disturbed_share)) {
      const double deviation = 1e-4 * std::pow(50, disturbances_.uniform(0, 1));
      disturbances_.add_noise(frame.values, static_cast<float>(deviation));
    }
    return frame;
  }

 private:
  double time_s_of(uint64_t index) const { return static_cast<double>(index) / format_->rate_hz; }
  bool is_off(double time_s) const {
    return std::ranges::any_of(room_.script().outages,
                               [&](const Span& outage) { return outage.contains(time_s); });
  }

  WardRoom room_;
  UwbRadar radar_;
  std::shared_ptr<const FrameFormat> format_;
  Random disturbances_;
  uint64_t index_ = 0;
};

class DopplerWardScene : public FrameReader {
 public:
  explicit DopplerWardScene(WardScript script)
      : room_(std::move(script), light_m_per_s / settings_.carrier_hz),
        radar_(settings_, Random(room_.script().seed, Random::Stream::sensor)) {}

  std::optional<Frame> next() override {
    const double time_s = static_cast<double>(index_++) / settings_.rate_hz;
    return radar_.measure(radar_.echo_of(room_.scatterers(time_s)), room_.script().chest_range_m(),
                          time_s);
  }

 private:
  DopplerSettings settings_;
  WardRoom room_;
  DopplerRadar radar_;
  uint64_t index_ = 0;
};

std::unique_ptr<FrameReader> sonar_ward_scene(WardScript script) {
  const SonarSettings settings{.drift_ppm = 20};
  const auto room = std::make_shared<WardRoom>(std::move(script),
                                               settings.sound_m_per_s / settings.chirp.start_hz);
  return std::make_unique<Sonar>(
      [room](double time_s) { return at_microphone(room->scatterers(time_s)); }, settings,
      room->script().seed);
}

}  // namespace

void check_sees_ward(SensorKind kind) {
  if (kind == SensorKind::uwb || kind == SensorKind::sonar || kind == SensorKind::doppler) return;
  throw invalid_argument(
      fmt::format("a ward scene is seen by uwb, sonar or doppler, not by {}", to_string(kind)),
      "kind");
}

std::unique_ptr<FrameReader> make_ward_scene(SensorKind kind, WardScript script,
                                             const FrameFormat& uwb_format) {
  check_sees_ward(kind);
  if (kind == SensorKind::uwb) return std::make_unique<UwbWardScene>(std::move(script), uwb_format);
  if (kind == SensorKind::sonar) return sonar_ward_scene(std::move(script));
  return std::make_unique<DopplerWardScene>(std::move(script));
}

}  // namespace vitals::sim::ward

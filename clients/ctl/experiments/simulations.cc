#include "clients/ctl/experiments/simulations.h"

#include <numbers>

#include <fmt/format.h>

#include "clients/ctl/experiments/comparison.h"
#include "pipeline/core/error.h"
#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/sim/scene/camera_scene.h"
#include "sensors/sim/scene/doppler_scene.h"
#include "sensors/sim/scene/ppg_scene.h"
#include "sensors/sim/scene/sonar_scene.h"
#include "sensors/sim/scene/uwb_radar.h"

namespace vitals::experiments {
namespace {

using sim::Script;
using std::numbers::pi;
using DopplerModel = sim::DopplerSettings::Model;

struct Cohort {
  unsigned subjects;
  double slowest_bpm;
  double fastest_bpm;
  sim::Sleeper body{};
  bool has_constant_rates = false;

  // Each subject is judged from 30 to 120 s.
  template <class Scene, class Settings>
  void run(Comparison& comparison, const Settings& settings) const {
    for (unsigned seed = 0; seed < subjects; ++seed) {
      sim::Random random(seed, sim::Random::Stream::script);
      Script script{.seed = seed, .sleeper = body};
      script.sleeper.heart_rate_bpm = random.uniform(slowest_bpm, fastest_bpm);
      script.sleeper.respiration_rate_bpm = random.uniform(13, 19);
      std::vector<Window> truth;
      for (int second = 30; second <= 120; second += 3) {
        const double end_s = second;
        truth.push_back(
            {end_s - 3, end_s,
             has_constant_rates ? script.sleeper.heart_rate_bpm : script.heart_rate_bpm(end_s - 5),
             has_constant_rates ? script.sleeper.respiration_rate_bpm
                                : script.respiration_rate_bpm(end_s - 5)});
      }
      Scene scene(script, settings);
      comparison.run(scene, truth);
    }
  }
};

// 25 frames a second on average. The time to the next is off by up to `jitter` of the usual.
class JitteredRadar : public FrameReader {
 public:
  JitteredRadar(const Script& script, double jitter)
      : room_(script),
        radar_({}, room_),
        jitter_(jitter),
        random_(script.seed, sim::Random::Stream::loss) {
    FrameFormat format = sim::default_uwb_format();
    format.rate_hz = 25;
    format_ = std::make_shared<const FrameFormat>(format);
  }

  std::optional<Frame> next() override {
    const double step_s = (1 + random_.uniform(-jitter_, jitter_)) / format_->rate_hz;
    const double time_s = std::exchange(time_s_, time_s_ + step_s);
    return Frame{from_seconds(time_s), format_, radar_.measure(room_, time_s)};
  }

 private:
  sim::Room room_;
  sim::UwbRadar radar_;
  double jitter_;
  sim::Random random_;
  std::shared_ptr<const FrameFormat> format_;
  double time_s_ = 0;
};

ResultTable uwb_jitter(unsigned subjects) {
  ResultTable table{"UWB, simulated: Lomb-Scargle against peak distance", Comparison::columns()};
  const Cohort cohort{
      subjects, 68, 75, {.distance_m = 1, .breath_depth_mm = 2, .heartbeat_mm = 0.3}};
  Comparison comparison(SensorKind::uwb);
  for (const double jitter : {0.0, 0.4, 0.8}) {
    cohort.run<JitteredRadar>(comparison, jitter);
    comparison.add_rows(fmt::format("jitter {:.0f} %", 100 * jitter), table);
  }
  return table;
}

ResultTable ppg_motion(unsigned subjects) {
  using enum sim::PpgSettings::Motion;
  ResultTable table{"PPG, simulated: LMS against moving average", Comparison::columns()};
  Comparison comparison(SensorKind::ppg);
  for (const auto& [name, motion] :
       {std::pair{"at rest", none}, {"finger motion", finger}, {"wrist motion", wrist}}) {
    Cohort{subjects, 60, 95}.run<sim::PpgScene>(
        comparison, sim::PpgSettings{.motion = motion, .motion_start_s = 20});
    comparison.add_rows(name, table);
  }
  return table;
}

ResultTable sonar_reflectors() {
  ResultTable table{
      "Sonar, simulated: three reflectors, of which two breathe 18 times a minute",
      {{"amplitude"}, {"moving_amplitude", 2}, {"found_at_m", 3}, {"breaths_a_minute"}}};
  constexpr double unit = 0.05;  // of full scale
  const auto reflectors = [](double time_s) {
    const double lift_m = 0.005 * std::sin(2 * pi * 0.3 * time_s);
    return std::vector<sim::Scatterer>{
        {0.1 + lift_m, unit}, {0.2, 0.5 * unit}, {0.3 + lift_m, 0.2 * unit}};
  };
  for (const sim::Scatterer& reflector : reflectors(0)) {
    GraphSpec spec = builtin_graph("sonar-paper");
    spec.set_zone({reflector.range_m - 0.03, reflector.range_m + 0.03});
    Graph graph(spec);
    double moving = 0;
    graph.tap("zone.motion", [&](const Frame& frame) {
      moving =
          frame.values.at(2 * std::lround(reflector.range_m / frame.format->range->step_m)) / unit;
    });
    sim::Sonar sonar(reflectors, {.sound_m_per_s = 340});
    Reading last;
    while (to_seconds(last.time) < 20)
      graph.push(*sonar.next(), [&](const Reading& one) { last = one; });
    table.rows.push_back({fmt::format("{} m", reflector.range_m),
                          spec.name,
                          {reflector.strength / unit, moving, last.distance_m.value,
                           last.respiration_rate_bpm.value}});
  }
  return table;
}

constexpr sim::Sleeper doppler_subject{.distance_m = 0.5, .breath_depth_mm = 10, .heartbeat_mm = 1};
constexpr std::array<std::pair<std::string_view, DopplerModel>, 2> doppler_models{
    {{"one reflector", DopplerModel::one_reflector},
     {"lung and heart", DopplerModel::lung_and_heart}}};

ResultTable doppler_harmonics() {
  ResultTable table{"Doppler, simulated: harmonics of the breath, against the first",
                    {{"harmonic_2", 4}, {"harmonic_3", 4}, {"harmonic_4", 4}}};
  Script script{.sleeper = doppler_subject};
  script.sleeper.respiration_rate_bpm = 15;
  script.sleeper.heart_rate_bpm = 72;
  for (const auto& [name, model] : doppler_models) {
    sim::DopplerScene scene(
        script, {.model = model, .carrier_hz = 2.4e9, .snr_db = 100, .rest_phase_rad = pi / 4});
    std::array<std::complex<double>, 5> lines{};
    for (auto frame = scene.next(); to_seconds(frame->time) < 60; frame = scene.next()) {
      for (size_t n = 1; n < lines.size(); ++n) {
        const double turns = static_cast<double>(n) * to_seconds(frame->time) / 4;
        lines[n] += std::polar(1.0, 2 * pi * turns) * static_cast<double>(frame->values[0]);
      }
    }
    const auto ratio = [&](size_t n) { return std::abs(lines[n] / lines[1]); };
    table.rows.push_back({std::string(name), "spectrum", {ratio(2), ratio(3), ratio(4)}});
  }
  const double swing_rad = 4 * pi * 0.01 * 2.4e9 / 299'792'458;
  const auto bessel = [&](int n) {
    return std::cyl_bessel_j(n, swing_rad) / std::cyl_bessel_j(1, swing_rad);
  };
  table.rows.push_back({"either", "Bessel functions", {bessel(2), bessel(3), bessel(4)}});
  return table;
}

ResultTable doppler_accuracy(unsigned subjects) {
  struct Channel {
    std::string_view name;
    std::vector<double> snrs_db;
    bool has_three_paths = false;
    double distance_m = 0.5;
    double rest_phase_rad = pi / 4;
  };
  const std::vector<Channel> channels{{"one path", {30, 20, 10, 0}},
                                      {"three paths", {30, 20, 10, 0}, true},
                                      {"3 m", {30}, false, 3},
                                      {"3 m at a null", {30}, false, 3, 0}};
  ResultTable table{"Doppler, simulated: accuracy by noise, multipath and distance",
                    Comparison::columns()};
  Comparison comparison(SensorKind::doppler);
  for (const Channel& channel : channels) {
    Cohort cohort{subjects, 60, 95, doppler_subject, true};
    cohort.body.distance_m = channel.distance_m;
    for (const double snr_db : channel.snrs_db) {
      for (const auto& [name, model] : doppler_models) {
        cohort.run<sim::DopplerScene>(
            comparison, sim::DopplerSettings{.model = model,
                                             .carrier_hz = 2.4e9,
                                             .snr_db = snr_db,
                                             .has_three_paths = channel.has_three_paths,
                                             .rest_phase_rad = channel.rest_phase_rad});
        comparison.add_rows(fmt::format("{}, {} dB, {}", channel.name, snr_db, name), table);
      }
    }
  }
  return table;
}

ResultTable camera_intervals(unsigned subjects) {
  ResultTable table{"Camera, simulated: peak intervals against the FFT's peak",
                    Comparison::columns()};
  Comparison comparison(SensorKind::camera);
  for (const auto& [name, slowing] : {std::pair{"30 frames/s", 0.0}, {"15 to 30 frames/s", 0.5}}) {
    Cohort{subjects, 60, 95}.run<sim::CameraScene>(comparison,
                                                   sim::CameraSettings{.slowing = slowing});
    comparison.add_rows(name, table);
  }
  return table;
}

}  // namespace

std::vector<ResultTable> simulate(SensorKind kind, unsigned subjects) {
  switch (kind) {
    case SensorKind::uwb:
      return {uwb_jitter(subjects)};
    case SensorKind::ppg:
      return {ppg_motion(subjects)};
    case SensorKind::sonar:
      return {sonar_reflectors()};
    case SensorKind::doppler:
      return {doppler_harmonics(), doppler_accuracy(subjects)};
    case SensorKind::camera:
      return {camera_intervals(subjects)};
    case SensorKind::chest:
      break;
  }
  throw invalid_argument(
      "no paper is about chest traces; choose uwb, ppg, sonar, doppler or camera");
}

}  // namespace vitals::experiments

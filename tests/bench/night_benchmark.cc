// Plays many hours of seeded rooms through a sensor's default graph, and checks the targets.

#include <atomic>
#include <mutex>
#include <thread>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/random_scripts.h"
#include "sensors/sim/scene/uwb_radar.h"
#include "tests/bench/night_score.h"

namespace vitals {
namespace {

constexpr double hour_s = 3600;

struct Setup {
  SensorKind kind = SensorKind::uwb;
  bool factory_zone = false;
};

// Each seed is an hour in another room. One room in six is empty throughout.
sim::Script script_for(uint64_t seed, SensorKind kind) {
  sim::Script script =
      seed % 6 == 0 ? sim::random_empty_room(seed, hour_s) : sim::random_night(seed, hour_s);
  if (kind != SensorKind::uwb) script.sleeper.distance_m /= 2;
  // With no range, nothing can be left out of the zone.
  if (kind == SensorKind::doppler) {
    script.fan.reset();
    std::erase_if(script.visits, [](const sim::Visit& visit) { return visit.duration_s > 10; });
  }
  return script;
}

std::unique_ptr<FrameReader> scene_for(const sim::Script& script, SensorKind kind) {
  if (kind != SensorKind::uwb) return sim::make_scene(kind, script);
  return std::make_unique<sim::UwbScene>(
      script, sim::UwbSettings{.lost_share = script.seed % 4 == 0 ? 0.02 : 0});
}

std::vector<Reading> play(const sim::Script& script, const Setup& setup) {
  const auto scene = scene_for(script, setup.kind);
  GraphSpec spec = builtin_graph(to_string(setup.kind));
  // As an installer would. Whoever stays inside the zone is taken to be in the bed.
  if (!setup.factory_zone && setup.kind != SensorKind::doppler) {
    spec.set_zone({setup.kind == SensorKind::uwb ? 0.35 : 0.2, script.sleeper.distance_m + 0.45});
  }
  Graph graph(spec);
  std::vector<Reading> readings;
  while (static_cast<double>(readings.size()) < hour_s) {
    graph.push(*scene->next(), [&](const Reading& reading) { readings.push_back(reading); });
  }
  return readings;
}

double percent(int64_t part, int64_t whole) {
  return 100 * static_cast<double>(part) / static_cast<double>(std::max<int64_t>(whole, 1));
}

void print_delays(std::string_view what, std::vector<double> delays_s) {
  const auto never = std::erase(delays_s, sim::for_ever);
  if (delays_s.empty()) return;
  std::ranges::sort(delays_s);
  fmt::print("{:<28}median {:.0f} s, slowest {:.0f} s, of {}", what, delays_s[delays_s.size() / 2],
             delays_s.back(), delays_s.size());
  fmt::print("{}\n", never > 0 ? fmt::format("; {} more never seen", never) : "");
}

void print_rate(std::string_view what, const RateScore& rate) {
  fmt::print("{:<28}shown {:.1f} %, right {:.1f} %, wrong {:.2f} % of those shown\n", what,
             percent(rate.shown, rate.due), percent(rate.right, rate.due),
             percent(rate.wrong, rate.shown));
}

// Returns whether the targets are met.
bool report(const NightScore& score) {
  const double occupied_h = static_cast<double>(score.occupied_s) / hour_s;
  const double alerts_a_day = 24 * static_cast<double>(score.false_apnea_alerts) / occupied_h;
  const auto row = [](std::string_view what, const auto& value) {
    fmt::print("{:<28}{}\n", what, value);
  };
  row("hours occupied, empty",
      fmt::format("{:.1f}, {:.1f}", occupied_h, static_cast<double>(score.empty_s) / hour_s));
  row("apneas missed", fmt::format("{} of {}", score.apneas_missed, score.apneas));
  print_delays("apnea flagged after", score.apnea_delays_s);
  row("false apnea flags", score.false_apnea_flags);
  row("false apnea alerts",
      fmt::format("{} ({:.2f} in 24 occupied hours)", score.false_apnea_alerts, alerts_a_day));
  row("seconds vacant while in bed", score.vacant_while_in_bed_s);
  row("vitals from an empty bed", score.vitals_from_empty_bed_s);
  row("false arrivals", score.false_arrivals);
  print_delays("occupied after", score.arrival_delays_s);
  print_delays("vacant after", score.departure_delays_s);
  print_rate("heart rate", score.heart);
  print_rate("breathing rate", score.breath);
  return score.apneas_missed == 0 && !(alerts_a_day > 1) && score.vacant_while_in_bed_s == 0 &&
         score.vitals_from_empty_bed_s == 0;
}

int run(int argc, char** argv) {
  uint64_t hours = 120;
  uint64_t first_seed = 1;
  Setup setup;
  std::string kind = "uwb";
  unsigned threads = std::max(1U, std::thread::hardware_concurrency());
  CLI::App app("Scores occupancy, apnea and rates over simulated nights. Exits with 1 on a miss.");
  app.option_defaults()->always_capture_default();
  app.add_option("--hours", hours, "One room each")->check(CLI::Range(1, 100'000));
  app.add_option("--first-seed", first_seed, "Of the first room");
  app.add_option("--threads", threads)->check(CLI::Range(1, 256));
  app.add_flag("--factory-zone", setup.factory_zone, "Do not end the zone at the bed's far side");
  app.add_option("--kind", kind)->check(CLI::IsMember({"uwb", "sonar", "doppler"}));
  CLI11_PARSE(app, argc, argv);
  setup.kind = parse_sensor_kind(kind);

  NightScore score;
  std::mutex scoring;
  std::atomic<uint64_t> next_seed = first_seed;
  const auto work = [&] {
    for (uint64_t seed = next_seed++; seed < first_seed + hours; seed = next_seed++) {
      const sim::Script script = script_for(seed, setup.kind);
      const std::vector<Reading> readings = play(script, setup);
      const std::scoped_lock lock(scoring);
      score.add(script, readings);
      for (const std::string& fault : std::exchange(score.faults, {})) fmt::print("{}\n", fault);
      std::fflush(stdout);
    }
  };
  {
    std::vector<std::jthread> workers(threads);
    for (std::jthread& worker : workers) worker = std::jthread(work);
  }
  return report(score) ? 0 : 1;
}

}  // namespace
}  // namespace vitals

int main(int argc, char** argv) try {
  return vitals::run(argc, argv);
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

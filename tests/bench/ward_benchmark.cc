// Plays random hours of ward life through a sensor's default graph and a bed, and counts what the
// bed got wrong.

#include <atomic>
#include <future>
#include <mutex>
#include <thread>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "sensors/sim/ward/ward_scripts.h"
#include "sensors/sim/ward/ward_truth.h"
#include "tests/bench/ward/recording_set.h"
#include "tests/bench/ward/ward_score.h"

namespace vitals {
namespace {

struct Setup {
  uint64_t hours = 120;
  uint64_t first_seed = 1;
  std::string kind = "uwb";
  double beyond_zone_m = 0.8;
  unsigned threads = std::max(1U, std::thread::hardware_concurrency());
  std::string folder;
  std::optional<int64_t> most_false_alarms;
};

Trial hour_of(uint64_t seed, const Setup& setup) {
  const SensorKind kind = parse_sensor_kind(setup.kind);
  const auto mounts = mounts_for(kind);
  return {kind, random_hour(seed, mounts[seed % mounts.size()], kind != SensorKind::doppler),
          setup.beyond_zone_m};
}

WardScore play(const Setup& setup) {
  WardScore score;
  std::optional<RecordingSetWriter> recordings;
  if (!setup.folder.empty()) recordings.emplace(setup.folder);
  std::mutex scoring;
  std::atomic<uint64_t> next_hour = 0;
  const auto work = [&] {
    for (uint64_t hour = next_hour++; hour < setup.hours; hour = next_hour++) {
      const uint64_t seed = setup.first_seed + hour;
      const Trial trial = hour_of(seed, setup);
      const std::vector<BedSecond> seconds = watch_bed(trial);
      const std::scoped_lock lock(scoring);
      for (const WardScore::Failure& failure : score.add(trial.script, seconds)) {
        fmt::print("seed {} ({}) at {:.0f} s, {}: {}\n", seed, trial.description(), failure.time_s,
                   failure.event, failure.what);
      }
      std::fflush(stdout);
      if (recordings) recordings->add(fmt::format("hour_{}", seed), trial);
    }
  };
  std::vector<std::future<void>> workers(setup.threads);
  for (auto& worker : workers) worker = std::async(std::launch::async, work);
  for (auto& worker : workers) worker.get();
  return score;
}

void print_row(std::string_view what, const std::string& value) {
  fmt::print("{:<44}{}\n", what, value);
}

std::string counted(const Tally& tally) { return fmt::format("{} of {}", tally.count, tally.of); }

std::string percent(const Tally& tally) {
  if (tally.of == 0) return "none due";
  return fmt::format("{:.1f} %",
                     100 * static_cast<double>(tally.count) / static_cast<double>(tally.of));
}

void print_false_alarms(const WardScore& score) {
  const double bed_days = static_cast<double>(score.watched_s) / 86'400;
  const auto print = [&](const std::string& what, int64_t count) {
    print_row(what,
              fmt::format("{:.2f} ({} in all)", static_cast<double>(count) / bed_days, count));
  };
  print("false alarms a bed-day", score.false_alarms_from(AlertPriority::low));
  for (const auto& [alert, count] : score.false_alarms) {
    print(fmt::format("  {}, {}", alert.first, to_string(alert.second)), count);
  }
}

void report(const WardScore& score) {
  print_row("hours, and those with the bed occupied",
            fmt::format("{:.1f}, {:.1f}", static_cast<double>(score.watched_s) / 3600,
                        static_cast<double>(score.false_vacant_s.of) / 3600));
  print_row("arrests missed", counted(score.arrests_missed));
  print_row("arrests left quiet", counted(score.arrests_left_quiet));
  print_row("false vacancies",
            fmt::format("{} ({} s)", score.false_vacancies, score.false_vacant_s.count));
  print_false_alarms(score);
  for (const auto& [what, tally] : score.alerts_missed) {
    print_row(fmt::format("alerts late or absent: {}", to_string(what)), counted(tally));
  }
  print_row("emergencies with the alert active", percent(score.emergency_held_s));
  print_row("empty time that read vacant", percent(score.vacant_found_s));
  print_row("rates that cannot be the patient's", fmt::format("{} s", score.impossible_rate_s));
  for (const auto& [name, rate] :
       {std::pair("heart rate", score.heart), {"breathing rate", score.breath}}) {
    print_row(name, fmt::format("right {}, wrong {} of those shown", percent(rate.right),
                                percent(rate.wrong)));
  }
}

int run(int argc, char** argv) {
  Setup setup;
  CLI::App app(
      "Scores a bed over simulated ward life. Exits with 1 on a missed arrest or a false vacancy.");
  app.option_defaults()->always_capture_default();
  app.add_option("--hours", setup.hours, "One room each")->check(CLI::Range(1, 100'000));
  app.add_option("--first-seed", setup.first_seed, "Of the first room");
  app.add_option("--kind", setup.kind)->check(CLI::IsMember({"uwb", "sonar", "doppler"}));
  app.add_option("--beyond-zone", setup.beyond_zone_m, "Metres of UWB frame")
      ->check(CLI::Range(0.0, 6.0));
  app.add_option("--threads", setup.threads)->check(CLI::Range(1, 256));
  app.add_option("--write", setup.folder, "A folder for the rooms as recordings");
  app.add_option("--most-false-alarms", setup.most_false_alarms,
                 "Also fail on more than this many of high priority")
      ->check(CLI::NonNegativeNumber);
  CLI11_PARSE(app, argc, argv);

  const WardScore score = play(setup);
  report(score);
  const bool is_safe =
      score.arrests_missed.count + score.arrests_left_quiet.count + score.false_vacancies == 0;
  const bool is_too_loud = setup.most_false_alarms &&
                           score.false_alarms_from(AlertPriority::high) > *setup.most_false_alarms;
  return is_safe && !is_too_loud ? 0 : 1;
}

}  // namespace
}  // namespace vitals

int main(int argc, char** argv) try {
  return vitals::run(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

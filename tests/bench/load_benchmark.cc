// Runs a real daemon on emulated radars with many subscribers, and checks the targets.

#include <thread>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <sys/resource.h>

#include "clients/cpp/client.h"
#include "tests/bench/emulated_radars.h"
#include "tests/bench/subscribers.h"
#include "tests/e2e/ward.h"
#include "tests/support/usage.h"

namespace vitals::test {
namespace {

using std::chrono::seconds;
using WallClock = std::chrono::system_clock;

struct Setup {
  size_t sensors = 200;
  size_t subscribers = 100;
  double speed = 1;
  bool without_evidence = false;
  int warm_up_s = 70;  // until every window, and the minute kept for evidence, is full
  int duration_s = 60;
};

std::string settings_for(const Setup& setup) {
  std::string yaml = setup.without_evidence ? "evidence: {quota_mib: 0}\n" : "";
  yaml +=
      "grpc: {listen: '127.0.0.1:0'}\nmetrics: {listen: '127.0.0.1:0'}\nstate_dir: .\nsensors:\n";
  for (size_t radar = 0; radar < setup.sensors; ++radar) {
    yaml += fmt::format("  - {{id: r{0}, bed: '{0}', x4m03: {{device: port{0}}}}}\n", radar);
  }
  return yaml;
}

// Since the radar sent the last frame before the daemon made the update.
double age_ms(const v1::BedVitals& bed, const EmulatedRadars& radars) {
  const WallClock::time_point made{seconds(bed.time().seconds()) +
                                   std::chrono::nanoseconds(bed.time().nanos())};
  const auto sent = radars.last_due_before(std::stoul(bed.bed_id()), made);
  return std::chrono::duration<double, std::milli>(WallClock::now() - sent).count();
}

struct SensorTotals {
  size_t with_rates = 0;
  size_t shed = 0;
  uint64_t frames = 0;
  uint64_t frames_lost = 0;
};

SensorTotals sum_sensors(const remote::Client& client) {
  SensorTotals totals;
  for (const v1::Sensor& sensor : client.sensors()) {
    if (sensor.vitals().respiration_rate_bpm().has_value()) ++totals.with_rates;
    if (sensor.problem().find("overloaded") != std::string::npos) ++totals.shed;
    totals.frames += sensor.counters().frames();
    totals.frames_lost += sensor.counters().frames_lost();
  }
  return totals;
}

void allow_many_files() {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

bool measure(const Setup& setup) {
  allow_many_files();
  const TempDir folder;
  const EmulatedRadars radars(folder.path(), setup.sensors, setup.speed);
  const Program daemon(program_path("vitalsd"),
                       {"--config", folder.write("load.yaml", settings_for(setup))});
  const remote::Client client(logged_address(daemon, "gRPC on "));
  fmt::print(stderr, "vitalsd is process {}, on {}\n", daemon.id(), client.address());

  const auto from = WallClock::now() + seconds(setup.warm_up_s);
  std::vector<double> latencies_ms;
  uint64_t dropped = 0;
  std::optional<Subscribers> subscribers;
  subscribers.emplace(client.address(), setup.subscribers,
                      [&](const v1::StreamVitalsResponse& news) {
                        if (WallClock::now() < from) return;
                        dropped += news.dropped_count();
                        for (const v1::BedVitals& bed : news.beds()) {
                          if (bed.occupancy() == v1::OCCUPANCY_OCCUPIED)
                            latencies_ms.push_back(age_ms(bed, radars));
                        }
                      });
  std::this_thread::sleep_until(from);
  const double cpu_before_s = cpu_time_s(daemon.id());
  std::this_thread::sleep_for(seconds(setup.duration_s));
  const double cores = (cpu_time_s(daemon.id()) - cpu_before_s) / setup.duration_s;

  subscribers.reset();
  if (latencies_ms.empty()) throw std::runtime_error("no vitals came:\n" + daemon.errors());
  std::ranges::sort(latencies_ms);
  const double p99_ms = latencies_ms[latencies_ms.size() * 99 / 100];
  const double peak_mb = peak_memory_mb(daemon.id());
  const SensorTotals totals = sum_sensors(client);

  fmt::print("sensors   {} of {} give rates, {} are shed\n", totals.with_rates, setup.sensors,
             totals.shed);
  fmt::print("frames    {}, {} lost\n", totals.frames, totals.frames_lost);
  fmt::print("updates   {} to {} subscribers, {} dropped\n", latencies_ms.size(), setup.subscribers,
             dropped);
  fmt::print("latency   median {:.1f} ms, p99 {:.1f} ms, worst {:.1f} ms\n",
             latencies_ms[latencies_ms.size() / 2], p99_ms, latencies_ms.back());
  fmt::print("daemon    {:.2f} cores, {:.0f} MB at most\n", cores, peak_mb);
  // The limits of time and memory are stated for the default ward.
  const bool is_lean = cores <= 0.4 && peak_mb <= 160 && p99_ms < 20;
  return totals.with_rates == setup.sensors && totals.shed + totals.frames_lost + dropped == 0 &&
         (is_lean || setup.sensors > Setup().sensors);
}

int run_benchmark(int count, char** words) {
  Setup setup;
  CLI::App app("Measures a daemon under load.");
  app.option_defaults()->always_capture_default();
  app.add_option("--sensors", setup.sensors, "X4M03 radars, one a bed");
  app.add_option("--subscribers", setup.subscribers, "Each follows every bed");
  app.add_option("--speed", setup.speed, "Of the radars, as a multiple of real time");
  app.add_option("--warm-up", setup.warm_up_s, "Seconds");
  app.add_option("--duration", setup.duration_s, "Seconds");
  for (CLI::Option* option : app.get_options()) {
    if (option != app.get_help_ptr()) option->check(CLI::PositiveNumber);
  }
  app.add_flag("--without-evidence", setup.without_evidence, "No minute of frames is held");
  CLI11_PARSE(app, count, words);
  const bool met = measure(setup);
  fmt::print("The targets are {}.\n", met ? "met" : "MISSED");
  return met ? 0 : 1;
}

}  // namespace
}  // namespace vitals::test

int main(int count, char** words) try {
  return vitals::test::run_benchmark(count, words);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

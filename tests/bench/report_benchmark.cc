// Writes a simulated radar night to a file, and measures `vitalsctl report` on it.

#include <fstream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <sys/resource.h>

#include "sensors/sim/scene/random_scripts.h"
#include "tests/sensors/novelda_writer.h"
#include "tests/support/program.h"

namespace vitals {
namespace {

constexpr double most_cpu_s_an_hour = 15.0 / 8;
constexpr double most_memory_mb = 100;

// Returns the frames' rate.
double write_night(const std::filesystem::path& path, uint64_t seed, double duration_s) {
  sim::UwbScene scene(sim::random_night(seed, duration_s), {});
  std::ofstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  for (uint32_t counter = 1;; ++counter) {
    const std::array frames{*scene.next()};
    if (to_seconds(frames[0].time) > duration_s) return frames[0].format->rate_hz;
    file << test::novelda_file(frames, test::NoveldaFile::baseband_iq, counter);
    counter += static_cast<uint32_t>(frames[0].lost_before);
  }
}

int run(int count, char** words) {
  double hours = 8;
  uint64_t seed = 1;
  std::string page;
  CLI::App app("Measures the CPU time and the memory of a night's report.");
  app.add_option("--hours", hours)->check(CLI::PositiveNumber)->capture_default_str();
  app.add_option("--seed", seed)->capture_default_str();
  app.add_option("--page", page, "Keep the report in this file");
  CLI11_PARSE(app, count, words);

  std::ofstream kept(page);
  const test::TempDir folder;
  current_path(folder.path());
  const std::string night = "simulated-night.dat";
  const double rate_hz = write_night(night, seed, 3600 * hours);
  test::Program report(test::program_path("vitalsctl"),
                       {"report", night, "--rate", fmt::to_string(rate_hz), "--format", "html"});
  if (report.wait() != 0) throw std::runtime_error(report.errors());
  kept << report.output();

  rusage used{};
  getrusage(RUSAGE_CHILDREN, &used);
  const auto in_seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
  };
  const double cpu_s = in_seconds(used.ru_utime) + in_seconds(used.ru_stime);
  const double memory_mb = static_cast<double>(used.ru_maxrss) / 1024;
  fmt::print("CPU seconds  {:6.1f}  (under {:.1f})\nPeak MB      {:6.1f}  (under {:.0f})\n", cpu_s,
             most_cpu_s_an_hour * hours, memory_mb, most_memory_mb);
  return cpu_s < most_cpu_s_an_hour * hours && memory_mb < most_memory_mb ? 0 : 1;
}

}  // namespace
}  // namespace vitals

int main(int count, char** words) try {
  return vitals::run(count, words);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

// Times built-in graphs on simulated frames that are already in memory. Prints CSV.

#include <algorithm>
#include <ctime>
#include <fstream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/ppg_scene.h"

namespace vitals {
namespace {

constexpr double ppg_rate_hz = 125;

// A sleeper at rest is the most work, since every second gives both rates.
std::vector<Frame> frames_for(SensorKind kind) {
  const double duration_s = kind == SensorKind::sonar ? 300 : 1800;
  sim::Script script;
  script.sleeper.distance_m = sim::usual_distance_m(kind).value_or(script.sleeper.distance_m);
  const auto scene = kind == SensorKind::ppg ? std::make_unique<sim::PpgScene>(
                                                   script, sim::PpgSettings{.rate_hz = ppg_rate_hz})
                                             : sim::make_scene(kind, script);
  std::vector<Frame> frames;
  do {
    frames.push_back(*scene->next());
  } while (to_seconds(frames.back().time) < duration_s);
  return frames;
}

struct Run {
  double cpu_s = 0;
  int seconds = 0;
  int seconds_with_rate = 0;
};

Run play(const GraphSpec& spec, const std::vector<Frame>& frames) {
  Run run;
  const Graph::ReadingHandler count = [&](const Reading& reading) {
    ++run.seconds;
    if (reading.heart_rate_bpm.value || reading.respiration_rate_bpm.value) ++run.seconds_with_rate;
  };
  const std::clock_t start = std::clock();
  Graph graph(spec);
  for (const Frame& frame : frames) graph.push(frame, count);
  run.cpu_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return run;
}

// Rows of float32: the time in seconds, then the frame's values.
void save(const std::vector<Frame>& frames, const std::string& path) {
  std::ofstream file(path, std::ios::binary);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  for (const Frame& frame : frames) {
    std::vector<float> row = frame.values;
    row.insert(row.begin(), static_cast<float>(to_seconds(frame.time)));
    file.write(reinterpret_cast<const char*>(row.data()), std::ssize(row) * ssize_t{sizeof(float)});
  }
}

int run(int count, char** words) {
  std::vector<std::string> graphs{"uwb-paper", "uwb", "ppg", "sonar", "doppler", "camera", "chest"};
  int repeats = 5;
  std::string frames_file;
  CLI::App app("Times built-in graphs, in CPU time.");
  app.add_option("graphs", graphs)->capture_default_str();
  app.add_option("--repeats", repeats, "The median counts")->check(CLI::PositiveNumber);
  app.add_option("--save-radar-frames", frames_file, "For the SciPy baseline");
  CLI11_PARSE(app, count, words);

  if (!frames_file.empty()) save(frames_for(SensorKind::uwb), frames_file);
  fmt::print("graph,signal_s,seconds_with_rate,cpu_s,times_real_time\n");
  for (const std::string& name : graphs) {
    const GraphSpec spec = builtin_graph(name);
    const std::vector<Frame> frames = frames_for(spec.kind);
    std::vector<Run> runs(repeats);
    std::ranges::generate(runs, [&] { return play(spec, frames); });
    std::ranges::sort(runs, {}, &Run::cpu_s);
    const Run& median = runs[runs.size() / 2];
    fmt::print("{},{},{},{:.4f},{:.0f}\n", name, median.seconds, median.seconds_with_rate,
               median.cpu_s, median.seconds / median.cpu_s);
  }
  return 0;
}

}  // namespace
}  // namespace vitals

int main(int count, char** words) try {
  return vitals::run(count, words);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

// Plays one stretch of a scene into a graph over and over, for days of signal, and checks that the
// last lap reads like an early one and that memory has not grown.

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <unistd.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "sensors/sim/scene/any_scene.h"
#include "sensors/sim/scene/named_scenes.h"
#include "tests/support/usage.h"

namespace vitals::test {
namespace {

constexpr int lap_s = 300;
constexpr int settled_lap = 12;  // an hour outlasts every stage's memory
constexpr double most_growth_mb = 1;
constexpr double most_drift_bpm = 0.1;

using Lap = std::array<Reading, lap_s>;

// Its times are stretched a little, to make it last whole seconds.
std::vector<Frame> render_lap(SensorKind kind) {
  sim::SceneRequest request;
  request.distance_m = sim::usual_distance_m(kind);
  request.events = {{"apnea", 150, 30}};
  const auto scene = sim::make_scene(kind, sim::make_script(request));
  std::vector<Frame> frames;
  do {
    frames.push_back(*scene->next());
  } while (frames.back().time < std::chrono::seconds(lap_s));
  const double stretch = lap_s / to_seconds(frames.back().time);
  frames.pop_back();
  const auto format = std::make_shared<FrameFormat>(*frames.front().format);
  format->rate_hz /= stretch;
  for (Frame& frame : frames) {
    frame.time = from_seconds(to_seconds(frame.time) * stretch);
    frame.format = format;
  }
  return frames;
}

struct Comparison {
  int rates = 0;
  int other_states = 0;
  double drift_bpm = 0;
};

Comparison compare(const Lap& early, const Lap& late) {
  Comparison result;
  for (size_t second = 0; second < lap_s; ++second) {
    const Reading& before = early.at(second);
    const Reading& after = late.at(second);
    bool is_same = before.presence.occupancy == after.presence.occupancy &&
                   before.breathing.apnea == after.breathing.apnea;
    for (const auto rate : {&Reading::heart_rate_bpm, &Reading::respiration_rate_bpm}) {
      is_same &= (before.*rate).status == (after.*rate).status;
      if (!(before.*rate).value || !(after.*rate).value) continue;
      ++result.rates;
      result.drift_bpm =
          std::max(result.drift_bpm, std::abs(*(before.*rate).value - *(after.*rate).value));
    }
    if (!is_same) ++result.other_states;
  }
  return result;
}

bool soak(const std::string& name, double days) {
  const GraphSpec spec = builtin_graph(name);
  std::vector<Frame> frames = render_lap(spec.kind);
  Graph graph(spec);
  Lap latest;
  const Graph::ReadingHandler keep = [&](const Reading& reading) {
    latest.at(reading.time / std::chrono::seconds(1) % lap_s) = reading;
  };
  const auto play = [&](int laps) {
    for (int lap = 0; lap < laps; ++lap) {
      for (Frame& frame : frames) {
        graph.push(frame, keep);
        frame.time += std::chrono::seconds(lap_s);
      }
    }
  };
  play(settled_lap);
  const Lap early = latest;
  const double early_mb = memory_mb(getpid());
  play(static_cast<int>(days * 86400 / lap_s));
  const double growth_mb = memory_mb(getpid()) - early_mb;

  const Comparison found = compare(early, latest);
  const bool met = found.rates > lap_s / 4 && found.other_states == 0 &&
                   found.drift_bpm <= most_drift_bpm && growth_mb <= most_growth_mb;
  fmt::print("{:8} {:6} {:12.2g} {:13} {:10.2f}{}\n", name, found.rates, found.drift_bpm,
             found.other_states, growth_mb, met ? "" : " MISSED");
  std::fflush(stdout);
  return met;
}

int run(int count, char** words) {
  std::vector<std::string> graphs{"uwb", "ppg", "sonar", "doppler", "camera", "chest"};
  double days = 7;
  CLI::App app("Runs built-in graphs on days of signal, and looks for drift and growth.");
  app.add_option("graphs", graphs)->capture_default_str();
  app.add_option("--days", days)->capture_default_str()->check(CLI::Range(0.01, 1000.0));
  CLI11_PARSE(app, count, words);

  fmt::print("graph     rates  drift, /min  other states  growth, MB\n");
  bool met = true;
  for (const std::string& name : graphs) met &= soak(name, days);
  return met ? 0 : 1;
}

}  // namespace
}  // namespace vitals::test

int main(int count, char** words) try {
  return vitals::test::run(count, words);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

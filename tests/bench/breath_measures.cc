// Prints each rhythm that `breath_counter` weighs in a recording, for fitting its weights.

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/graph.h"
#include "pipeline/graph/profile_bands.h"
#include "pipeline/graph/registry.h"
#include "pipeline/stages/breathing/breath_rhythms.h"
#include "sensors/formats/open_recording.h"

namespace vitals {
namespace {

std::vector<BreathRhythm>& latest_rhythms() {
  static std::vector<BreathRhythm> rhythms;
  return rhythms;
}

class RhythmSpy final : public Stage {
  Input<ChestMotion> motion_{this, "motion", ""};
  Input<BreathState> breathing_{this, "breathing", ""};

  void tick(FrameTime /*now*/) override {
    constexpr double average_s = 26;
    if (motion_.latest() == nullptr) return;
    latest_rhythms() = finder_.find(*motion_.latest(), breathing_.latest_or({}), average_s);
  }

  RhythmFinder finder_;
};

const Registration<RhythmSpy> registration{"rhythm_spy", ""};

// The stages up to the breathing, with the spy in place of the rest.
GraphSpec spying_graph(SensorKind kind, Profile profile) {
  GraphSpec spec = with_bands(builtin_graph(to_string(kind)), profile);
  spec.stages.erase(std::ranges::find(spec.stages, "breath", &StageSpec::name), spec.stages.end());
  spec.stages.push_back(
      {"spy", "rhythm_spy", {{"motion", "chest.motion"}, {"breathing", "apnea.state"}}});
  spec.stages.push_back(
      {"report", "report", {{"subject", "occupancy.subject"}, {"breathing", "apnea.state"}}});
  return spec;
}

void print_rhythms(const Reading& reading) {
  const bool could_show = reading.breathing.apnea != true && !reading.breathing.is_masked &&
                          !reading.breathing.is_paradoxical &&
                          reading.motion_level.value < moving_level;
  for (const BreathRhythm& rhythm : std::exchange(latest_rhythms(), {})) {
    if (!could_show) continue;
    fmt::print("{:.0f} {:.5g} {:.4g} {:.4g}\n", to_seconds(reading.time), rhythm.bpm,
               fmt::join(rhythm.measures, " "), fmt::join(rhythm.spreads, " "));
  }
}

int run(int argc, char** argv) {
  std::string path;
  std::string kind;
  std::string profile = "adult";
  std::vector<double> zone_m;
  RecordingOptions options;
  CLI::App app(
      "Prints the second, the rate, the measures and the spreads of each rhythm of a chest.");
  app.add_option("path", path)->required();
  app.add_option("--kind", kind);
  app.add_option("--rate", options.rate_hz);
  app.add_option("--carrier", options.carrier_hz);
  app.add_option("--zone", zone_m)->delimiter(':')->expected(2);
  app.add_option("--profile", profile)->check(CLI::IsMember({"adult", "infant"}));
  app.add_flag("--alerts")
      ->description("Ignored, so that the options of `vitalsctl analyze` serve");
  CLI11_PARSE(app, argc, argv);

  if (!kind.empty()) options.kind = parse_sensor_kind(kind);
  const auto recording = open_recording(path, options, [](const std::string&) {});
  GraphSpec spec =
      spying_graph(recording->kind(), profile == "adult" ? Profile::adult : Profile::infant);
  if (!zone_m.empty()) spec.set_zone({zone_m[0], zone_m[1]});
  Graph graph(spec);
  while (const auto frame = recording->next()) graph.push(*frame, print_rhythms);
  return 0;
}

}  // namespace
}  // namespace vitals

int main(int argc, char** argv) try {
  return vitals::run(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

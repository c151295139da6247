// Writes short simulated ward rooms as recordings, with their truth.

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "tests/bench/ward/recording_set.h"
#include "tests/bench/ward/short_rooms.h"

namespace vitals {
namespace {

int run(int argc, char** argv) {
  std::string folder;
  std::vector<std::string> names;
  std::string kind = "uwb";
  uint64_t seed = 1;
  size_t mounts = 1;
  double beyond_zone_m = 0.8;
  CLI::App app("Writes simulated ward rooms of a few minutes as recordings, with their truth.");
  app.option_defaults()->always_capture_default();
  app.add_option("folder", folder)->required();
  app.add_option("--room", names,
                 "Events joined by +, such as curtain+apnea. Default: every event");
  app.add_option("--kind", kind)->check(CLI::IsMember({"uwb", "sonar", "doppler"}));
  app.add_option("--seed", seed);
  app.add_option("--mounts", mounts, "From how many each room is seen")->check(CLI::Range(1, 4));
  app.add_option("--beyond-zone", beyond_zone_m, "Metres of UWB frame")
      ->check(CLI::Range(0.0, 6.0));
  CLI11_PARSE(app, argc, argv);

  const SensorKind sensor = parse_sensor_kind(kind);
  std::vector<ShortRoom> rooms =
      short_rooms(names.empty() ? usual_room_names(sensor) : names, sensor, seed, mounts);
  RecordingSetWriter set(folder);
  for (ShortRoom& room : rooms) {
    room.trial.beyond_zone_m = beyond_zone_m;
    set.add(room.id, room.trial);
  }
  fmt::print("{} rooms are in {}\n", rooms.size(), folder);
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

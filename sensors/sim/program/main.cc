#include <cstdio>
#include <iostream>
#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "sensors/files/recording_flags.h"
#include "sensors/sim/program/x4m03_command.h"

namespace vitals::sim {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

void add_scene_flags(CLI::App& group, X4m03Request& request) {
  SceneRequest& scene = request.scene;
  group.add_option("--scene", scene.name, "See `vitals-sim scenes`. Default: rest")
      ->type_name("NAME");
  group.add_option("--seed", scene.seed, "The same seed gives the same frames")->type_name("N");
  group.add_option("--heart-rate", scene.heart_rate_bpm, "Beats a minute")->type_name("BPM");
  group.add_option("--respiration-rate", scene.respiration_rate_bpm, "Breaths a minute")
      ->type_name("BPM");
  group.add_option("--distance", scene.distance_m, "To the chest")->type_name("M");
  group
      .add_option("--event", request.events,
                  fmt::format("In place of the scene's own: {}", fmt::join(event_types(), ", ")))
      ->type_name("TYPE:START[:DURATION]");
}

void add_x4m03_command(CLI::App& app, X4m03Request& request) {
  CLI::App& command = *app.add_subcommand("x4m03", "A Novelda X4M03 radar");
  command.add_option("--link", request.link, "A stable name for the port")->type_name("PATH");
  command.add_option("--speed", request.speed, "Times as fast as real time")->type_name("X");
  command.add_flag("--uart", request.is_uart, "Hold the host to the module's baud rate");
  command.add_option("--fault", request.faults, "Start with this fault")->type_name("NAME");

  command.option_defaults()->group("A scene");
  add_scene_flags(command, request);
  command.option_defaults()->group("Or a recording");
  auto* recording =
      command.add_option("--recording", request.recording, "A Novelda file or folder")
          ->type_name("PATH");
  command.add_flag("--loop", request.loops, "Start again at its end");
  add_radar_file_flags(command, request.recording_options);
  for (CLI::Option* option : command.get_options()) {
    if (option->get_group() == "A scene") option->excludes(recording);
    if (option->get_group() == recording->get_group() && option != recording)
      option->needs(recording);
  }
  command.footer(fault_help());
  command.callback([&request] { run_x4m03(request); });
}

// The start of a message about a setting, by the name of its flag.
std::string about_flag(const std::string& field) {
  const std::map<std::string_view, std::string_view> flags{
      {"name", "--scene"},
      {"speed", "--speed"},
      {"heart_rate_bpm", "--heart-rate"},
      {"respiration_rate_bpm", "--respiration-rate"},
      {"distance_m", "--distance"},
      {"events", "--event"}};
  const auto flag = flags.find(field.substr(0, field.find('[')));
  return flag == flags.end() ? "" : fmt::format("{}: ", flag->second);
}

int run(int argc, char** argv) {
  CLI::App app("Emulates sensors on pseudo-terminals.", "vitals-sim");
  app.set_version_flag("--version", "vitals-sim " VITALS_VERSION);
  app.require_subcommand(1);
  X4m03Request x4m03;
  add_x4m03_command(app, x4m03);
  app.add_subcommand("scenes", "List the built-in scenes")->callback([] {
    for (const NamedScene& scene : named_scenes())
      fmt::print("{:<13}{}\n", scene.name, scene.summary);
  });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : exit_wrong_usage;
  } catch (const Error& error) {
    std::cerr << "vitals-sim: " << about_flag(error.field()) << error.what() << '\n';
    return error.kind() == Error::Kind::invalid_argument ? exit_wrong_usage : exit_failed;
  }
  return 0;
}

}  // namespace
}  // namespace vitals::sim

int main(int argc, char** argv) {
  try {
    return vitals::sim::run(argc, argv);
  } catch (const std::exception& failure) {
    std::fprintf(stderr, "vitals-sim: %s\n", failure.what());
    return vitals::sim::exit_failed;
  }
}

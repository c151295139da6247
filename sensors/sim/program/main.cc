#include <cstdio>
#include <iostream>
#include <map>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "sensors/formats/recording/recording_flags.h"
#include "sensors/sim/emulators/stream/stream_emulator.h"
#include "sensors/sim/program/commands.h"
#include "sensors/sim/ward/named_ward_scenes.h"

namespace vitals::sim {
namespace {

constexpr int exit_failed = 1;
constexpr int exit_wrong_usage = 2;

void add_scene_flags(CLI::App& group, Request& request) {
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

void add_x4m03_command(CLI::App& app, Request& request) {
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
  command.footer(fault_help(all_faults));
  command.callback([&request] { run_x4m03(request); });
}

CLI::App& add_stream_command(CLI::App& app, const std::string& name, const std::string& summary,
                             Request& request, void (*run)(const Request&)) {
  CLI::App& command = *app.add_subcommand(name, summary);
  if (run == run_max30102) {
    command.add_option("--root", request.link, "A folder for sys/ and dev/")
        ->type_name("DIR")
        ->required();
  } else {
    command.add_option("--link", request.link, "A stable name for the port")->type_name("PATH");
  }
  command.add_option("--fault", request.faults, "Start with this fault")->type_name("NAME");
  if (run != run_oximeter) {
    command.add_option("--rate", request.rate_hz, "Samples a second. Default: 100")
        ->type_name("HZ");
  }
  const std::string group = command.option_defaults()->get_group();
  command.option_defaults()->group("A scene");
  add_scene_flags(command, request);
  command.option_defaults()->group(group);
  command.footer(fault_help(stream_faults));
  command.callback([&request, run] { run(request); });
  return command;
}

void add_doppler_flags(CLI::App& command, DopplerSettings& radar) {
  using Model = DopplerSettings::Model;
  command.add_option("--carrier", radar.carrier_hz, "Default: 24.125e9")->type_name("HZ");
  command.add_flag_callback("--single-channel", [&radar] { radar.is_iq = false; }, "I alone");
  command
      .add_option_function<std::string>(
          "--model",
          [&radar](const std::string& name) {
            if (name == "one-reflector") radar.model = Model::one_reflector;
            if (name == "lung-and-heart") radar.model = Model::lung_and_heart;
          },
          "What reflects. Default: room")
      ->check(CLI::IsMember({"room", "one-reflector", "lung-and-heart"}));
  command.add_option("--snr", radar.snr_db, "Default: 45")->type_name("DB");
  command
      .add_option("--phase-noise", radar.phase_noise_rad_per_m, "For each metre. Default: 0.001")
      ->type_name("RAD");
  command.add_flag("--three-paths", radar.has_three_paths, "Add echoes after 13 and 19 ns");
}

void add_stream_commands(CLI::App& app, Request& request) {
  CLI::App& ppg = add_stream_command(app, "ppg", "A pulse sensor's board that prints text", request,
                                     run_ppg_board);
  ppg.add_option("--lines", request.shape, fmt::format("{}", fmt::join(line_shapes(), ", ")))
      ->type_name("SHAPE");
  add_stream_command(app, "oximeter", "A finger oximeter", request, run_oximeter)
      .add_option("--model", request.oximeter,
                  "contec_legacy, contec_v7, berrymed, nonin or nonin_16_bit")
      ->type_name("NAME")
      ->required();
  add_stream_command(app, "max30102", "The kernel's files for a MAX30102", request, run_max30102);
  CLI::App& doppler = add_stream_command(app, "doppler", "A Doppler radar's board that prints text",
                                         request, run_doppler_board);
  add_doppler_flags(doppler, request.doppler);
  for (CLI::App* board : {&ppg, &doppler}) {
    board->add_option("--baud", request.baud, "Default: 115200")->type_name("N");
  }
}

// The start of a message about a setting, by the name of its flag.
std::string about_flag(const std::string& field) {
  const std::map<std::string_view, std::string_view> flags{
      {"name", "--scene"},
      {"speed", "--speed"},
      {"heart_rate_bpm", "--heart-rate"},
      {"respiration_rate_bpm", "--respiration-rate"},
      {"distance_m", "--distance"},
      {"rate_hz", "--rate"},
      {"carrier_hz", "--carrier"},
      {"snr_db", "--snr"},
      {"phase_noise", "--phase-noise"},
      {"events", "--event"}};
  const auto flag = flags.find(field.substr(0, field.find('[')));
  return flag == flags.end() ? "" : fmt::format("{}: ", flag->second);
}

int run(int argc, char** argv) {
  CLI::App app("Emulates sensors on pseudo-terminals.", "vitals-sim");
  app.set_version_flag("--version", "vitals-sim " VITALS_VERSION);
  app.require_subcommand(1);
  Request request;
  add_x4m03_command(app, request);
  add_stream_commands(app, request);
  app.add_subcommand("scenes", "List the built-in scenes")->callback([] {
    for (const NamedScene& scene : named_scenes())
      fmt::print("{:<13}{}\n", scene.name, scene.summary);
    fmt::print("\nOnly for a `scene` source in the configuration:\n");
    for (const ward::NamedWardScene& scene : ward::named_ward_scenes())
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

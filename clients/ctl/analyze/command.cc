#include "clients/ctl/analyze/command.h"

#include <iostream>
#include <memory>

#include <CLI/CLI.hpp>
#include <unistd.h>

#include "clients/ctl/analyze/analysis.h"
#include "sensors/files/recording_flags.h"

namespace vitals {
namespace {

void add_file_flags(CLI::App& command, RecordingOptions& options) {
  command.option_defaults()->group("What the file does not say");
  command
      .add_option_function<std::string>(
          "--kind", [&options](const std::string& name) { options.kind = parse_sensor_kind(name); },
          "The sensor: uwb, ppg, sonar, doppler, camera, or chest for a displacement in "
          "millimetres")
      ->type_name("KIND");
  add_radar_file_flags(command, options);
  command
      .add_option("--chirp", options.chirp, "What a sonar played. Default: 18000:21000:960:4800")
      ->type_name("START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES");
  command
      .add_option("--column", options.column,
                  "A table's signal, by name or number from 1; I,Q or R,G,B for several")
      ->type_name("NAME");
  command.add_option("--time-column", options.time_column, "A table's times, likewise, or none")
      ->type_name("NAME");
  command
      .add_option_function<std::string>(
          "--decimal",
          [&options](const std::string& name) {
            options.decimal = name == "comma" ? DecimalMark::comma : DecimalMark::point;
          },
          "A table's decimal mark")
      ->transform(CLI::IsMember({"point", "comma"}, CLI::ignore_case));
}

void add_processing_flags(CLI::App& command, analyze::GraphChoice& graph) {
  command.option_defaults()->group("Processing");
  command.add_option("--graph", graph.name_or_file, "A built-in graph, or a YAML file with one")
      ->type_name("NAME|FILE");
  command.add_option("--set", graph.settings, "A stage's parameter; may be repeated")
      ->type_name("STAGE.PARAM=VALUE")
      ->allow_extra_args(false);
  command.add_option("--zone", graph.zone, "The distances to watch, in metres")
      ->type_name("NEAR:FAR");
}

void add_output_flags(CLI::App& command, analyze::Request& request) {
  command.option_defaults()->group("Output");
  auto* format = command.add_option_function<std::string>(
      "--format",
      [&request](const std::string& name) {
        if (name == "csv") request.format = analyze::Format::csv;
        if (name == "json") request.format = analyze::Format::json;
      },
      "Default: table");
  format->transform(CLI::IsMember({"table", "csv", "json"}, CLI::ignore_case));
  command.add_flag("--json")->description("The same as --format json")->excludes(format);
  command.add_option("--plot", request.plot, "Also draw rates, waveforms and states")
      ->type_name("FILE.svg");
}

bool wants_json(const CLI::App& app) {
  const CLI::Option* flag = app.get_option_no_throw("--json");
  return flag != nullptr && flag->count() > 0;
}

}  // namespace

void add_analyze_command(CLI::App& app) {
  auto request = std::make_shared<analyze::Request>();
  CLI::App& command =
      *app.add_subcommand("analyze", "Read vitals from a recording, with no daemon");
  command.add_option("PATH", request->path, "A file, or a Novelda recording folder")->required();
  add_file_flags(command, request->recording);
  add_processing_flags(command, request->graph);
  add_output_flags(command, *request);
  command.footer(
      "Examples:\n"
      "  vitalsctl analyze xethru_recording_20250109_180251_test --range-start 0.386\n"
      "  vitalsctl analyze night.dat --rate 17.05 --zone 0.6:2.3 --plot night.svg\n"
      "  vitalsctl analyze finger.csv --kind ppg --rate 100 --column ir\n"
      "  vitalsctl analyze belt.csv --kind chest --rate 50 --format csv > vitals.csv");
  command.callback([&app, &command, request] {
    if (wants_json(app) || wants_json(command)) request->format = analyze::Format::json;
    // Rows that scroll by on the same terminal are progress enough.
    request->shows_progress = isatty(STDERR_FILENO) == 1 && isatty(STDOUT_FILENO) == 0;
    analyze::run(*request, std::cout, std::cerr);
  });
}

}  // namespace vitals

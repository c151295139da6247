#include "clients/ctl/offline_commands.h"

#include <iostream>
#include <memory>

#include <CLI/CLI.hpp>
#include <unistd.h>

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/experiments/recording_set.h"
#include "clients/ctl/experiments/simulations.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/recording/recording_flags.h"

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
  command
      .add_option("--set", graph.settings,
                  "A stage's parameter, or min_confidence for all stages; may be repeated")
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
  command.add_option("--plot", request.plot, "Also draw vitals, waveforms, states and alerts")
      ->type_name("FILE.svg");
}

bool wants_json(const CLI::App& app) {
  const CLI::Option* flag = app.get_option_no_throw("--json");
  return flag != nullptr && flag->count() > 0;
}

// Options that come as one text. `source` says where from, and `kind` what a mistake in them is.
analyze::Request parse_options(const std::string& text, std::string_view source, Error::Kind kind) {
  analyze::Request request;
  CLI::App parser;
  parser.set_help_flag();  // none
  add_file_flags(parser, request.recording);
  add_processing_flags(parser, request.graph);
  try {
    parser.parse(text);
  } catch (const CLI::ParseError& error) {
    throw Error(kind, std::string(source) + " '" + printable(text) +
                          "' are wrong: " + printable(error.what(), 200));
  }
  return request;
}

analyze::Request parse_recording_options(const std::string& text) {
  return parse_options(text, "the manifest's args", Error::Kind::bad_data);
}

struct AddedFiles {
  std::vector<std::string> paths{};
  std::vector<std::string> options{};

  std::vector<analyze::SensorFile> parse() const {
    if (!options.empty() && options.size() != paths.size()) {
      throw invalid_argument(
          "give one --with-options for each --with, with '' where none are needed");
    }
    std::vector<analyze::SensorFile> files;
    for (const std::string& path : paths) {
      const analyze::Request own =
          parse_options(options.empty() ? "" : options[files.size()], "the --with-options",
                        Error::Kind::invalid_argument);
      files.push_back({path, own.recording, own.graph});
    }
    return files;
  }
};

void add_bed_flags(CLI::App& command, analyze::Request& request, AddedFiles& added) {
  command.option_defaults()->group("The bed");
  command.add_flag("--alerts", request.shows_alerts,
                   "Run a bed over the readings as the daemon would, and show its alerts");
  const auto set_profile = [&request](const std::string& name) {
    for (const Profile profile : all_profiles) {
      if (name == to_string(profile)) request.graph.profile = profile;
    }
  };
  command.add_option_function<std::string>("--profile", set_profile, "The patient. Default: adult")
      ->transform(CLI::IsMember({"adult", "child", "infant"}, CLI::ignore_case));
  command
      .add_option("--with", added.paths,
                  "A further sensor of the bed, on the same clock: a recording, or a table of "
                  "values such as t_s,spo2_percent; may be repeated")
      ->type_name("FILE")
      ->allow_extra_args(false);
  command
      .add_option("--with-options", added.options,
                  "What that file does not say, such as '--kind ppg --rate 100'")
      ->type_name("OPTIONS")
      ->allow_extra_args(false);
}

struct Experiments {
  std::vector<std::string> papers{"uwb", "ppg", "sonar", "doppler", "camera"};
  unsigned subjects = 10;
  std::vector<std::string> folders{};

  void run(bool as_json) const {
    const auto warn = [](const std::string& text) { std::cerr << "warning: " << text << '\n'; };
    for (const std::string& folder : folders) {
      experiments::compare_on_recordings(folder, parse_recording_options, warn)
          .print(std::cout, as_json);
    }
    if (!folders.empty()) return;
    for (const std::string& paper : papers) {
      for (const auto& table : experiments::simulate(parse_sensor_kind(paper), subjects))
        table.print(std::cout, as_json);
    }
  }
};

}  // namespace

void add_experiments_command(CLI::App& app) {
  auto request = std::make_shared<Experiments>();
  CLI::App& command = *app.add_subcommand(
      "experiments", "Repeat the comparisons of the five papers, with no daemon");
  auto* papers = command.add_option("PAPER", request->papers,
                                    "uwb, ppg, sonar, doppler or camera. Default: all");
  auto* subjects =
      command
          .add_option("--subjects", request->subjects, "Simulated for each condition. Default: 10")
          ->check(CLI::Range(1, 1000));
  command
      .add_option("--recordings", request->folders,
                  "Use folders with a manifest.csv, not simulation")
      ->type_name("FOLDER")
      ->excludes(papers, subjects);
  command.add_flag("--json")->description("An object for each row");
  command.callback(
      [&app, &command, request] { request->run(wants_json(app) || wants_json(command)); });
}

void add_analyze_command(CLI::App& app) {
  auto request = std::make_shared<analyze::Request>();
  CLI::App& command =
      *app.add_subcommand("analyze", "Read vitals from a recording, with no daemon");
  command.add_option("PATH", request->path, "A file, or a Novelda recording folder")->required();
  add_file_flags(command, request->recording);
  add_processing_flags(command, request->graph);
  auto added = std::make_shared<AddedFiles>();
  add_bed_flags(command, *request, *added);
  add_output_flags(command, *request);
  command.footer(
      "Examples:\n"
      "  vitalsctl analyze xethru_recording_20250109_180251_test --range-start 0.386\n"
      "  vitalsctl analyze night.dat --rate 17.05 --zone 0.6:2.3 --plot night.svg\n"
      "  vitalsctl analyze finger.csv --kind ppg --rate 100 --column ir\n"
      "  vitalsctl analyze belt.csv --kind chest --rate 50 --format csv > vitals.csv\n"
      "  vitalsctl analyze belt.csv --kind chest --rate 10 --with spo2.csv --alerts");
  command.callback([&app, &command, request, added] {
    request->added = added->parse();
    if (wants_json(app) || wants_json(command)) request->format = analyze::Format::json;
    // Rows that scroll by on the same terminal are progress enough.
    request->shows_progress = isatty(STDERR_FILENO) == 1 && isatty(STDOUT_FILENO) == 0;
    analyze::run(*request, std::cout, std::cerr);
  });
}

}  // namespace vitals

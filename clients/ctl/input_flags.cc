#include "clients/ctl/input_flags.h"

#include <iostream>
#include <memory>

#include <unistd.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/recording/recording_flags.h"

namespace vitals {
namespace {

void add_file_flags(CLI::App& command, RecordingOptions& options) {
  command.option_defaults()->group("What the file does not say");
  command
      .add_option_function<std::string>(
          "--kind", [&options](const std::string& name) { options.kind = parse_sensor_kind(name); },
          "The sensor: uwb, ppg, sonar, doppler, camera, or chest for a belt or a "
          "displacement in millimetres")
      ->type_name("KIND");
  add_radar_file_flags(command, options);
  command
      .add_option("--chirp", options.chirp, "What a sonar played. Default: 18000:21000:960:4800")
      ->type_name("START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES");
  command
      .add_option("--column", options.column,
                  "The signal's column or channel, by name or number from 1; I,Q or R,G,B for "
                  "several")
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
      const analyze::Input own = parse_options(options.empty() ? "" : options[files.size()],
                                               "the --with-options", Error::Kind::invalid_argument);
      files.push_back({path, own.recording, own.graph});
    }
    return files;
  }
};

void add_bed_flags(CLI::App& command, analyze::Input& input, AddedFiles& added) {
  command.option_defaults()->group("The bed");
  const auto set_profile = [&input](const std::string& name) {
    for (const Profile profile : all_profiles) {
      if (name == to_string(profile)) input.graph.profile = profile;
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

}  // namespace

InputFor add_input_flags(CLI::App& command) {
  auto given = std::make_shared<analyze::Input>();
  auto added = std::make_shared<AddedFiles>();
  add_file_flags(command, given->recording);
  add_processing_flags(command, given->graph);
  add_bed_flags(command, *given, *added);
  return [given, added](const std::string& path) {
    return analyze::Input{path, given->recording, given->graph, added->parse()};
  };
}

batch::Options BatchFlags::options() const { return {jobs, isatty(STDERR_FILENO) == 1}; }

std::vector<batch::Item> BatchFlags::find_recordings(const analyze::Input& input) const {
  std::vector<std::string> left_out{output_dir};
  for (const analyze::SensorFile& file : input.added) left_out.push_back(file.path);
  return batch::find_recordings(
      paths, left_out, [](const std::string& text) { std::cerr << "warning: " << text << '\n'; });
}

void add_batch_flags(CLI::App& command, BatchFlags& flags) {
  command.add_option("PATH", flags.paths, "A recording, or several, or a folder of them")
      ->required();
  command.option_defaults()->group("Many recordings");
  command.add_option("--output-dir", flags.output_dir, "Also write each one's own output into it")
      ->type_name("DIR");
  command.add_option("-j,--jobs", flags.jobs, "How many to read at once. Default: one a core")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
}

analyze::Input parse_options(const std::string& text, std::string_view source, Error::Kind kind) {
  analyze::Input input;
  CLI::App parser;
  parser.set_help_flag();  // none
  add_file_flags(parser, input.recording);
  add_processing_flags(parser, input.graph);
  try {
    parser.parse(text);
  } catch (const CLI::ParseError& error) {
    throw Error(kind, std::string(source) + " '" + printable(text) +
                          "' are wrong: " + printable(error.what(), 200));
  }
  return input;
}

bool wants_json(const CLI::App& app) {
  const CLI::Option* flag = app.get_option_no_throw("--json");
  return flag != nullptr && flag->count() > 0;
}

}  // namespace vitals

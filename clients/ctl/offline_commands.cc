#include "clients/ctl/offline_commands.h"

#include <iostream>
#include <memory>

#include <CLI/CLI.hpp>
#include <unistd.h>

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/batch/analyses.h"
#include "clients/ctl/experiments/recording_set.h"
#include "clients/ctl/experiments/simulations.h"
#include "clients/ctl/input_flags.h"

namespace vitals {
namespace {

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

void analyse_many(const analyze::Request& request, const BatchFlags& many) {
  if (!request.plot.empty()) {
    throw invalid_argument("--plot draws one recording; name only that one, with no --output-dir");
  }
  request.check();
  const batch::Summary summary = batch::analyse_all(many.find_recordings(request), request,
                                                    many.output_dir, many.options(), std::cerr);
  summary.print(std::cout, request.format);
  summary.check();
}

analyze::Request parse_recording_options(const std::string& text) {
  return {parse_options(text, "the manifest's args", Error::Kind::bad_data)};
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
  CLI::App& command = *app.add_subcommand("analyze", "Read vitals from recordings, with no daemon");
  auto many = std::make_shared<BatchFlags>();
  add_batch_flags(command, *many);
  const auto input = add_input_flags(command);
  command.add_flag("--alerts", request->shows_alerts,
                   "Run a bed over the readings as the daemon would, and show its alerts");
  add_output_flags(command, *request);
  command.footer(
      "Examples:\n"
      "  vitalsctl analyze xethru_recording_20250109_180251_test --range-start 0.386\n"
      "  vitalsctl analyze night.dat --rate 17.05 --zone 0.6:2.3 --plot night.svg\n"
      "  vitalsctl analyze finger.csv --kind ppg --rate 100 --column ir\n"
      "  vitalsctl analyze belt.csv --kind chest --rate 50 --format csv > vitals.csv\n"
      "  vitalsctl analyze belt.csv --kind chest --rate 10 --with spo2.csv --alerts\n"
      "  vitalsctl analyze night.edf --column Thor --alerts\n"
      "  vitalsctl analyze study/ --kind ppg --format csv --output-dir results > summary.csv");
  command.callback([&app, &command, request, many, input] {
    static_cast<analyze::Input&>(*request) = input(many->paths.front());
    if (wants_json(app) || wants_json(command)) request->format = analyze::Format::json;
    if (many->is_batch()) return analyse_many(*request, *many);
    // Rows that scroll by on the same terminal are progress enough.
    request->shows_progress = isatty(STDERR_FILENO) == 1 && isatty(STDOUT_FILENO) == 0;
    analyze::run(*request, std::cout, std::cerr);
  });
}

}  // namespace vitals

#include "clients/ctl/report_command.h"

#include <iostream>

#include <unistd.h>

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/analyze/console.h"
#include "clients/ctl/analyze/night_collector.h"
#include "clients/ctl/input_flags.h"
#include "clients/ctl/remote/command_line.h"
#include "clients/ctl/remote/output.h"
#include "clients/ctl/remote/times.h"
#include "clients/ctl/report_output.h"
#include "sensors/formats/wfdb/record.h"
#include "sensors/transport/io/files.h"

namespace vitals {
namespace {

struct ReportOptions {
  BatchFlags files{};
  InputFor input{};
  std::string bed{};
  std::string stay{};
  std::string night{};
  std::string from{};
  std::string to{};
  std::string format{};
  bool has_waves = false;
  std::string edf{};

  bool keeps_waves() const { return has_waves || format == "html"; }
};

// Other commands take a bed as their first word, so one that is no file is taken for a bed.
bool names_a_bed(const ReportOptions& options, const CLI::App& command) {
  const std::vector<std::string>& paths = options.files.paths;
  const auto is_about_files = [](const CLI::Option* option) {
    return option->count() > 0 && !option->get_positional() && option->get_group() != "Output" &&
           option->get_group() != "A daemon's bed";
  };
  if (!command.get_options(is_about_files).empty()) return false;
  return paths.size() == 1 && paths[0].find_first_of("./") == std::string::npos &&
         is_absent(paths[0]) && !wfdb::find_header(paths[0]);
}

void report_on_bed(const ReportOptions& options, const remote::Session& session) {
  auto request = remote::request_over<v1::GetNightReportRequest>(options.bed, options.stay,
                                                                 options.from, options.to);
  request.set_night(options.night);
  request.set_include_waves(options.keeps_waves());
  const v1::NightReport night = remote::Client(session.connection).night_report(request);
  remote::print(report_text(night, options.format));
  if (!options.edf.empty()) write_episodes_as_edf(options.edf, night, local_start_of(night));
}

void report_on_recording(const ReportOptions& options) {
  const analyze::Input input = options.input(options.files.paths.front());
  std::optional<StartTime> start;
  const v1::NightReport night = [&] {
    analyze::Console console(std::cerr, isatty(STDERR_FILENO) == 1);
    return analyze::report_on(
        input, options.keeps_waves(), [&](const std::string& text) { console.warn(text); },
        [&](const Recording& recording) {
          start = recording.start_time();
          console.show_progress([&] { return analyze::progress_line(recording); });
        });
  }();
  remote::print(report_text(night, options.format));
  if (!options.edf.empty()) write_episodes_as_edf(options.edf, night, start);
}

void report_on_many(const ReportOptions& options) {
  const std::string& folder = options.files.output_dir;
  if (!options.edf.empty()) {
    throw invalid_argument("--edf takes the episodes of one recording; name only that one");
  }
  if (options.format == "html" && folder.empty()) {
    throw invalid_argument("each recording has a page of its own; give --output-dir for them");
  }
  const analyze::Input shared = options.input("");
  shared.check();
  const std::vector<batch::Item> items = options.files.find_recordings(shared);
  std::vector<batch::Item> inputs = items;
  for (const analyze::SensorFile& file : shared.added) inputs.push_back({file.path});
  const std::string suffix = ".report." + (options.format == "table" ? "txt" : options.format);
  const batch::Job job = [&](const batch::Item& item, const batch::Reporter& reporter) {
    analyze::Input own = shared;
    own.path = item.path;
    const v1::NightReport night =
        analyze::report_on(own, options.keeps_waves(), reporter.warn,
                           [&](const Recording& read) { reporter.progress(read.progress()); });
    if (!folder.empty()) {
      replace_file(batch::output_path(folder, item, suffix, inputs),
                   report_text(night, options.format));
    }
    return night_cells(night);
  };
  const batch::Summary summary =
      batch::run(items, night_columns(), job, options.files.options(), std::cerr);
  using enum analyze::Format;
  summary.print(std::cout, options.format == "csv" ? csv : options.format == "json" ? json : table);
  summary.check();
}

void run_report(ReportOptions& options, const CLI::App& command, const remote::Session& session) {
  if (options.format.empty()) {
    options.format = session.json || wants_json(command) ? "json" : "table";
  }
  if (names_a_bed(options, command)) options.bed = std::exchange(options.files.paths, {}).front();
  if (options.files.paths.empty()) {
    if (options.bed.empty() && options.stay.empty()) {
      throw invalid_argument("give a recording, a bed, or --stay");
    }
    return report_on_bed(options, session);
  }
  if (!(options.night + options.from + options.to).empty()) {
    throw invalid_argument("--night, --from and --to are for a bed; a recording is reported whole");
  }
  options.files.is_batch() ? report_on_many(options) : report_on_recording(options);
}

}  // namespace

void add_report_command(CLI::App& app, const std::shared_ptr<const remote::Session>& session) {
  const auto options = std::make_shared<ReportOptions>();
  CLI::App& command = add_command(
      app, "report", "Sum up a night, of a recording or of a bed",
      {"report bed-1", "report bed-1 --night 2026-03-01 --format html > night.html",
       "report bed-1 --from 8h --json", "report night.edf --column Thor --edf episodes.edf",
       "report belt.csv --kind chest --rate 10 --with spo2.csv --format csv",
       "report study/ --format html --output-dir pages"});
  add_batch_flags(command, options->files);
  CLI::Option* paths = command.get_option("PATH")->required(false)->description(
      "A recording, or several, or a folder of them; or a daemon's bed");
  options->input = add_input_flags(command);

  command.option_defaults()->group("A daemon's bed");
  auto* bed = command.add_option("--bed", options->bed, "The bed, even if a file has its name");
  add_stay_option(command, options->stay, bed->type_name("ID")->excludes(paths))->excludes(paths);
  auto* from = command.add_option("--from", options->from, "Such as 8h, or '2026-03-01 22:00'");
  command.add_option("--to", options->to, "Default: now")->type_name("TIME")->needs(from);
  command.add_option("--night", options->night, "The date on which it began. Default: yesterday")
      ->type_name("DATE")
      ->excludes(from->type_name("TIME"));

  command.option_defaults()->group("Output");
  auto* format = command.add_option("--format", options->format, "Default: table")
                     ->transform(CLI::IsMember({"table", "csv", "json", "html"}, CLI::ignore_case));
  command.add_flag("--json")->description("The same as --format json")->excludes(format);
  command.add_flag("--waves", options->has_waves, "In JSON, give each event its breathing wave");
  command.add_option("--edf", options->edf, "Also write the episodes as EDF+ annotations")
      ->type_name("FILE.edf");
  command.callback([&command, options, session] { run_report(*options, command, *session); });
}

}  // namespace vitals

#include "clients/ctl/analyze/analysis.h"

#include <chrono>
#include <fstream>
#include <ostream>

#include <fmt/format.h>

#include "clients/ctl/analyze/console.h"
#include "clients/ctl/analyze/plot.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals::analyze {
namespace {

using namespace std::chrono_literals;

Error unwritable(const std::string& path) {
  return {Error::Kind::unavailable,
          about(path, "cannot write the plot: " + std::generic_category().message(errno))};
}

// Fails before the work rather than after it, and never over a recording.
void check_plot_path(const Request& request) {
  std::error_code ignored;
  const std::filesystem::path path = request.plot;
  const auto is_plot = [&](const std::string& input) { return equivalent(path, input, ignored); };
  if ((path.extension() != ".svg" && path.extension() != ".SVG") || is_plot(request.path) ||
      std::ranges::any_of(request.added, is_plot, &SensorFile::path)) {
    throw invalid_argument(about(path, "--plot draws SVG; give it a new name that ends in .svg"));
  }
  const bool existed = exists(symlink_status(path, ignored));
  if (!std::ofstream(path, std::ios::app)) throw unwritable(request.plot);
  if (!existed) remove(path, ignored);
}

Layout layout_of(const Request& request, const Replay& replay) {
  Layout layout{.is_contact = replay.playback().kind() == SensorKind::ppg && request.added.empty(),
                .has_alerts = request.shows_alerts};
  for (const VitalDefinition& vital : vital_table) {
    if (!layout.is_contact && vital.only_from && replay.has_added(*vital.only_from)) {
      layout.other_vitals.push_back(&vital);
    }
  }
  return layout;
}

}  // namespace

Result write_rows(const Request& request, std::ostream* out, const WarningHandler& warn,
                  const ProgressHandler& on_progress) {
  if (!request.plot.empty()) check_plot_path(request);
  Replay replay(request, request.shows_alerts, warn);
  const Playback& playback = replay.playback();

  std::optional<RowWriter> rows;
  if (out != nullptr) {
    rows.emplace(*out, request.format, layout_of(request, replay), replay.description());
  }
  std::optional<Plot> plot;
  if (!request.plot.empty()) {
    std::string title = request.path;
    for (const SensorFile& file : request.added) title += ", with " + file.path;
    plot.emplace(printable(title, 120), playback.description(), request.shows_alerts);
  }
  const auto check_output = [&] {
    if (out == nullptr || *out) return;
    throw Error(Error::Kind::unavailable, "cannot write the readings; is the disk full?");
  };
  Result result{playback.kind()};
  replay.run([&](const Row& row) {
    if (rows) rows->write(row, result.totals);
    result.totals.add(row);
    check_output();
    if (plot) plot->add(row);
    on_progress(playback.recording());
  });
  if (rows) rows->finish(result.totals);
  check_output();
  if (playback.recording().elapsed() < 1s) {
    warn(about(request.path, "shorter than a second, so there are no readings"));
  }
  if (plot && !(std::ofstream(request.plot) << plot->svg() << std::flush)) {
    throw unwritable(request.plot);
  }
  return result;
}

std::string progress_line(const Recording& recording) {
  return fmt::format("Analysing: {:3.0f} %, at {}", 100 * recording.progress(),
                     clock_text(to_seconds(recording.elapsed())));
}

void run(const Request& request, std::ostream& out, std::ostream& messages) {
  Console console(messages, request.shows_progress);
  const auto show_progress = [&](const Recording& recording) {
    console.show_progress([&] { return progress_line(recording); });
  };
  write_rows(request, &out, [&](const std::string& text) { console.warn(text); }, show_progress);
}

}  // namespace vitals::analyze

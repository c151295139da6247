#include "clients/ctl/analyze/analysis.h"

#include <chrono>
#include <fstream>
#include <ostream>
#include <utility>

#include <fmt/format.h>

#include "clients/ctl/analyze/plot.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals::analyze {
namespace {

using namespace std::chrono_literals;

// Warnings, and a line of progress that appears only once the work has taken a while.
class Console {
 public:
  Console(std::ostream& stream, bool shows_progress)
      : stream_(stream), shows_progress_(shows_progress) {}
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console() { erase_progress(); }

  void warn(std::string_view text) {
    erase_progress();
    stream_ << "warning: " << text << '\n';
  }

  void show_progress(const Recording& recording) {
    if (!shows_progress_ || Clock::now() < next_update_) return;
    next_update_ = Clock::now() + 200ms;
    stream_ << fmt::format("\rAnalysing: {:3.0f} %, at {}", 100 * recording.progress(),
                           clock_text(to_seconds(recording.elapsed())))
            << std::flush;
    has_progress_line_ = true;
  }

 private:
  using Clock = std::chrono::steady_clock;

  void erase_progress() {
    if (std::exchange(has_progress_line_, false)) stream_ << "\r\x1B[K" << std::flush;
  }

  std::ostream& stream_;
  bool shows_progress_;
  bool has_progress_line_ = false;
  Clock::time_point next_update_ = Clock::now() + 500ms;
};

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

Layout layout_of(const Request& request, const Playback& playback, const BedReplay* bed) {
  Layout layout{.is_contact = playback.kind() == SensorKind::ppg && request.added.empty(),
                .has_alerts = request.shows_alerts};
  for (const VitalDefinition& vital : vital_table) {
    if (bed != nullptr && !layout.is_contact && vital.only_from && bed->has(*vital.only_from)) {
      layout.other_vitals.push_back(&vital);
    }
  }
  return layout;
}

}  // namespace

void run(const Request& request, std::ostream& out, std::ostream& messages) {
  if (!request.plot.empty()) check_plot_path(request);
  Console console(messages, request.shows_progress);
  Replay replay(request, request.shows_alerts,
                [&](const std::string& text) { console.warn(text); });
  const Playback& playback = replay.playback();
  const BedReplay* bed = replay.bed();

  RowWriter rows(out, request.format, layout_of(request, playback, bed),
                 playback.description() + (bed != nullptr ? bed->description() : ""));
  std::optional<Plot> plot;
  if (!request.plot.empty()) {
    std::string title = request.path;
    for (const SensorFile& file : request.added) title += ", with " + file.path;
    plot.emplace(printable(title, 120), playback.description(), request.shows_alerts);
  }
  const auto check_output = [&] {
    if (!out) throw Error(Error::Kind::unavailable, "cannot write the readings; is the disk full?");
  };
  replay.run([&](const Row& row) {
    rows.write(row);
    check_output();
    if (plot) plot->add(row);
    console.show_progress(playback.recording());
  });
  rows.finish();
  out.flush();
  check_output();
  if (playback.recording().elapsed() < 1s) {
    console.warn(about(request.path, "shorter than a second, so there are no readings"));
  }
  if (plot && !(std::ofstream(request.plot) << plot->svg() << std::flush)) {
    throw unwritable(request.plot);
  }
}

}  // namespace vitals::analyze

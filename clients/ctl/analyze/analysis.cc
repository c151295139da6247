#include "clients/ctl/analyze/analysis.h"

#include <chrono>
#include <fstream>
#include <limits>
#include <ostream>
#include <utility>

#include <fmt/format.h>

#include "clients/ctl/analyze/plot.h"
#include "pipeline/core/printable.h"
#include "pipeline/graph/graph.h"
#include "sensors/formats/open_recording.h"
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

// A graph takes it as lost, but lets time pass up to it.
Frame lost_frame(FrameTime time, const std::shared_ptr<const FrameFormat>& format) {
  return {.time = time,
          .format = format,
          .values = std::vector(format->row_size(), std::numeric_limits<float>::quiet_NaN())};
}

// Seconds count from the first sample to the last, whether or not those can be used.
void feed(Recording& recording, Graph& graph, const Graph::ReadingHandler& on_reading) {
  std::shared_ptr<const FrameFormat> format;
  while (const auto frame = recording.next()) {
    if (!format && frame->time > 0s) graph.push(lost_frame(0s, frame->format), on_reading);
    format = frame->format;
    graph.push(*frame, on_reading);
  }
  if (format) graph.push(lost_frame(recording.elapsed() + 1ns, format), on_reading);
}

Error unwritable(const std::string& path) {
  return {Error::Kind::unavailable,
          about(path, "cannot write the plot: " + std::generic_category().message(errno))};
}

// Fails before the work rather than after it, and never over a recording.
void check_plot_path(const Request& request) {
  std::error_code ignored;
  const std::filesystem::path path = request.plot;
  if ((path.extension() != ".svg" && path.extension() != ".SVG") ||
      equivalent(path, request.path, ignored)) {
    throw invalid_argument(about(path, "--plot draws SVG; give it a new name that ends in .svg"));
  }
  const bool existed = exists(symlink_status(path, ignored));
  if (!std::ofstream(path, std::ios::app)) throw unwritable(request.plot);
  if (!existed) remove(path, ignored);
}

}  // namespace

void run(const Request& request, std::ostream& out, std::ostream& messages) {
  if (!request.plot.empty()) check_plot_path(request);
  Console console(messages, request.shows_progress);
  RecordingOptions options = request.recording;
  auto spec = request.graph.find(options.kind);
  if (spec) options.kind = spec->kind;
  const auto recording =
      open_recording(request.path, options, [&](const std::string& text) { console.warn(text); });
  if (!spec) spec = recording->graph();
  if (!spec) spec = request.graph.find(recording->kind());
  Graph graph(request.graph.tuned(*spec));

  const std::string description =
      fmt::format("{}; graph {}", recording->description(), printable(spec->name));
  RowWriter rows(out, request.format, spec->kind, description);
  std::optional<Plot> plot;
  if (!request.plot.empty()) plot.emplace(printable(request.path, 120), description);
  const auto check_output = [&] {
    if (!out) throw Error(Error::Kind::unavailable, "cannot write the readings; is the disk full?");
  };
  feed(*recording, graph, [&](const Reading& reading) {
    rows.write(reading);
    check_output();
    if (plot) plot->add(reading);
    console.show_progress(*recording);
  });
  rows.finish();
  out.flush();
  check_output();
  if (recording->elapsed() < 1s) {
    console.warn(about(request.path, "shorter than a second, so there are no readings"));
  }
  if (plot && !(std::ofstream(request.plot) << plot->svg() << std::flush)) {
    throw unwritable(request.plot);
  }
}

}  // namespace vitals::analyze

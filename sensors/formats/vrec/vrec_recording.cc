#include "sensors/formats/vrec/vrec_recording.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/schema/bed_state_schema.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/graph_schema.h"
#include "sensors/formats/schema/time_schema.h"
#include "sensors/formats/vrec/format.h"

namespace vitals::vrec {
namespace {

// Each second of a gap gives a reading, so a wild time would give output without end.
constexpr std::chrono::days longest_gap{7};

class VrecRecording final : public Recording {
 public:
  VrecRecording(InputFile file, const RecordingOptions& options, WarningHandler warn)
      : warn_(std::move(warn)),
        reader_(std::move(file), warn_),
        first_(reader_.next()),
        origin_(reader_.origin()),
        kind_(options.kind.value_or(SensorKind::uwb)) {
    if (!first_) return;
    if (origin_.edge() != source_edge) {
      throw reader_.file().bad_data(
          fmt::format("it holds the edge '{}', not raw frames; use `vitalsctl export` on it",
                      printable(origin_.edge())));
    }
    start_ = first_->time;
    read_bed();
    // Only the files of one alert's evidence are known to have been made side by side.
    if (bed_) {
      start_time_ = {to_seconds(from_message(reader_.receive_time()).time_since_epoch()), true};
    }
    graph_ = to_spec(origin_.graph());
    kind_ = graph_->kind;
    if (options.kind.value_or(kind_) == kind_) return;
    throw options.error(
        RecordingOptions::Option::kind,
        reader_.file().about(
            fmt::format("it is of kind {}, not {}", to_string(kind_), to_string(*options.kind))));
  }

  std::optional<Frame> next() override {
    while (auto frame = first_ ? std::exchange(first_, {}) : read_frame()) {
      frame->time -= start_;
      if (frame->time < elapsed_ || frame->time - elapsed_ > longest_gap) {
        warn_once(told_of_time_,
                  "frames whose times go back, or leap by over a week, are left out");
        continue;
      }
      if (has_other_graph()) {
        warn_once(told_of_graph_, "the graph was changed during it; only the first one is known");
      }
      elapsed_ = frame->time_of_row(frame->rows() - 1);
      if (std::ranges::all_of(frame->values, [](float value) { return std::isfinite(value); })) {
        return frame;
      }
    }
    return std::nullopt;
  }

  SensorKind kind() const override { return kind_; }
  std::optional<GraphSpec> graph() const override { return graph_; }
  std::shared_ptr<const RecordedBed> bed() const override { return bed_; }
  std::optional<StartTime> start_time() const override { return start_time_; }
  double progress() const override { return reader_.file().progress(); }
  FrameTime elapsed() const override { return elapsed_; }

  std::string description() const override {
    if (!graph_) return "vitalsd recording with no frames";
    return fmt::format("vitalsd recording of {} ({}: {})", printable(origin_.sensor_id()),
                       enum_word(origin_.provenance()), printable(origin_.description(), 200));
  }

 private:
  std::optional<Frame> read_frame() {
    std::optional<Frame> frame = reader_.next();
    if (frame) read_bed();
    return frame;
  }

  void read_bed() {
    if (reader_.bed() == nullptr) return;
    try {
      bed_ = std::make_shared<RecordedBed>(
          RecordedBed{origin_.sensor_id(), from_message(*reader_.bed())});
    } catch (const Error& error) {
      warn_once(told_of_bed_, fmt::format("a state of its bed is left out: {}", error.what()));
    }
  }

  bool has_other_graph() {
    const bool is_new = std::exchange(origins_seen_, reader_.origins()) != reader_.origins();
    return is_new && to_spec(reader_.origin().graph()) != graph_;
  }

  void warn_once(bool& told, std::string_view text) {
    if (!std::exchange(told, true)) warn_(reader_.file().about(text));
  }

  WarningHandler warn_;
  Reader reader_;
  std::optional<Frame> first_;
  v1::FrameOrigin origin_;
  SensorKind kind_;
  std::optional<GraphSpec> graph_;
  std::shared_ptr<const RecordedBed> bed_;
  std::optional<StartTime> start_time_;
  FrameTime start_{};
  FrameTime elapsed_{};
  size_t origins_seen_ = 1;
  bool told_of_time_ = false;
  bool told_of_graph_ = false;
  bool told_of_bed_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_file(InputFile file, const RecordingOptions& options,
                                     WarningHandler warn) {
  return std::make_unique<VrecRecording>(std::move(file), options, std::move(warn));
}

}  // namespace vitals::vrec

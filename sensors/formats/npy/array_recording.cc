#include "sensors/formats/npy/array_recording.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "sensors/formats/novelda/record_format.h"
#include "sensors/formats/npy/array_file.h"
#include "sensors/formats/table/row_format.h"
#include "sensors/formats/table/row_timeline.h"

namespace vitals::npy {
namespace {

using Option = RecordingOptions::Option;

constexpr size_t most_columns = 256;
constexpr size_t fewest_bins = 8;

// How the numbers in a row of the array become a row of a frame.
struct RowPlan {
  SensorKind kind{};
  std::shared_ptr<const FrameFormat> format{};
  std::vector<size_t> columns{};
  std::vector<double> scales{};
  std::optional<size_t> time_column{};
  table::Timing timing{};
  std::optional<StartTime> start_time{};
  std::string description{};
};

Error missing_rate(const InputFile& file, const RecordingOptions& options) {
  return options.error(
      Option::rate, file.about(fmt::format("an array does not say its rate; give {}, the samples "
                                           "or frames a second",
                                           options.name_of(Option::rate))));
}

table::Shape shape_of(const ArrayFile& array) {
  constexpr size_t head_rows = 4000;
  table::Shape shape;
  shape.columns.resize(array.numbers_in_row(), {.content = table::Column::Content::numbers});
  const std::vector<double> head = array.read(0, head_rows);
  for (size_t index = 0; index < head.size(); ++index) {
    if (!std::isfinite(head[index])) continue;
    shape.columns[index % shape.columns.size()].values.push_back(head[index]);
  }
  return shape;
}

RowPlan plan_columns(ArrayFile& array, const InputFile& file, const RecordingOptions& options,
                     const WarningHandler& warn) {
  if (array.columns() > array.rows()) array.transpose();
  if (array.numbers_in_row() > most_columns) {
    throw file.bad_data(
        fmt::format("{} channels are too many; save only the signal, or give {} "
                    "as uwb if they are range bins",
                    array.columns(), options.name_of(Option::kind)));
  }
  const table::Shape shape = shape_of(array);
  const table::Signal& signal = table::choose_signal(shape, options, file);
  const table::Selection selection = table::choose_columns(shape, signal, options, file);
  if (!selection.time && !options.rate_hz) throw missing_rate(file, options);
  RowPlan plan{.kind = signal.kind, .columns = selection.channels, .time_column = selection.time};
  plan.scales = table::scales_of(shape, signal, selection, file, warn);
  plan.timing = table::find_timing(shape, selection.time, options, file, warn);
  plan.format = table::row_format(signal, selection, plan.timing.rate_hz, options, file.path());
  plan.start_time = table::start_of(shape, selection.time, plan.timing);
  plan.description =
      fmt::format("{}, {:g} rows/s", table::describe_columns(shape, signal, selection, plan.scales),
                  plan.timing.rate_hz);
  return plan;
}

// Real frames are as in Novelda's files: RF samples, or all of I and then all of Q.
FrameFormat radar_format(const ArrayFile& array, const InputFile& file,
                         const RecordingOptions& options, const WarningHandler& warn) {
  if (array.is_complex()) {
    return novelda::iq_format(array.columns(), *options.rate_hz, options, file, warn);
  }
  x4::Record record;
  std::ranges::transform(array.read(array.rows() / 2, 1), std::back_inserter(record.values),
                         table::sample_of);
  return novelda::format_of(record, *options.rate_hz, options, file, warn);
}

RowPlan plan_frames(ArrayFile& array, const InputFile& file, const RecordingOptions& options,
                    const WarningHandler& warn) {
  constexpr size_t most_bins = x4::most_bins(x4::Layout::rf);
  const size_t most_usual_bins = array.is_complex() ? x4::most_bins(x4::Layout::iq) : most_bins;
  if (array.columns() > most_usual_bins && array.rows() <= most_usual_bins) array.transpose();
  if (array.columns() < fewest_bins || array.columns() > most_bins) {
    throw file.bad_data(
        fmt::format("a radar's frame has {} to {} range bins, not {}; save the array as frames by "
                    "bins",
                    fewest_bins, most_bins, array.columns()));
  }
  if (!options.rate_hz) throw missing_rate(file, options);
  const FrameFormat format = radar_format(array, file, options, warn);
  RowPlan plan{
      .kind = SensorKind::uwb,
      .format = std::make_shared<const FrameFormat>(format),
      .columns = std::vector<size_t>(array.numbers_in_row()),
      .scales = std::vector<double>(array.numbers_in_row(), 1),
      .timing = {.rate_hz = format.rate_hz},
      .description = fmt::format(", {} {} bins from {:.2f} m, {:g} GHz, {:g} frames/s",
                                 format.width, to_string(x4::layout_of(format)),
                                 format.range->start_m, format.carrier_hz / 1e9, format.rate_hz)};
  const bool is_in_halves = format.is_complex && !array.is_complex();
  for (size_t index = 0; index < plan.columns.size(); ++index) {
    plan.columns[index] = is_in_halves ? index / 2 + index % 2 * format.width : index;
  }
  return plan;
}

RowPlan plan_rows(ArrayFile& array, const InputFile& file, RecordingOptions options,
                  const WarningHandler& warn) {
  if (!options.kind && array.is_complex()) {
    const bool has_bins = std::min(array.rows(), array.columns()) >= fewest_bins;
    options.kind = has_bins ? SensorKind::uwb : SensorKind::doppler;
  }
  if (!options.kind || options.kind == SensorKind::sonar) {
    throw options.error(Option::kind, file.about(fmt::format(
                                          "{}; give {} as one of uwb, chest, ppg, doppler, camera",
                                          options.kind ? "sound is read only from WAV, FLAC or AIFF"
                                                       : "an array does not say what it measures",
                                          options.name_of(Option::kind))));
  }
  return options.kind == SensorKind::uwb ? plan_frames(array, file, options, warn)
                                         : plan_columns(array, file, options, warn);
}

class ArrayRecording : public Recording {
 public:
  ArrayRecording(const InputFile& file, const RecordingOptions& options, WarningHandler warn)
      : path_(file.path()),
        warn_(std::move(warn)),
        array_(path_),
        plan_(plan_rows(array_, file, options, warn_)),
        timeline_(plan_.timing, plan_.format) {}

  std::optional<Frame> next() override {
    while (true) {
      if (auto frame = timeline_.take()) return frame;
      if (rows_read_ == array_.rows()) return std::nullopt;
      read_block();
      if (rows_read_ == array_.rows()) finish();
    }
  }

  SensorKind kind() const override { return plan_.kind; }
  ChestUnit chest_unit() const override { return ChestUnit::unstated; }
  std::string description() const override { return array_.description() + plan_.description; }
  std::optional<StartTime> start_time() const override { return plan_.start_time; }
  FrameTime elapsed() const override { return timeline_.elapsed(); }
  double progress() const override {
    return static_cast<double>(rows_read_) / static_cast<double>(array_.rows());
  }

 private:
  void read_block() {
    constexpr size_t block_numbers = 131'072;
    const size_t width = array_.numbers_in_row();
    const std::vector<double> block = array_.read(rows_read_, block_numbers / width);
    std::vector<float> row(plan_.columns.size());
    for (size_t first = 0; first < block.size(); first += width, ++rows_read_) {
      for (size_t index = 0; index < row.size(); ++index) {
        row[index] = table::sample_of(block[first + plan_.columns[index]] * plan_.scales[index]);
      }
      if (std::ranges::any_of(row, [](float value) { return std::isnan(value); })) ++unusable_;
      std::optional<table::Stamp> stamp;
      if (plan_.time_column && std::isfinite(block[first + *plan_.time_column])) {
        stamp = {block[first + *plan_.time_column] * plan_.timing.unit_s};
      }
      timeline_.add(stamp, row);
    }
  }

  void finish() {
    timeline_.finish();
    if (unusable_ > 0) {
      warn_(about(path_, fmt::format("rows with NaN or infinity, taken as gaps: {}", unusable_)));
    }
    timeline_.report(path_, warn_);
  }

  std::filesystem::path path_;
  WarningHandler warn_;
  ArrayFile array_;
  RowPlan plan_;
  table::RowTimeline timeline_;
  uint64_t rows_read_ = 0;
  uint64_t unusable_ = 0;
};

}  // namespace

bool recognises(InputFile& file) { return as_text(file.peek(6)) == "\x93NUMPY"; }

std::unique_ptr<Recording> open_file(const InputFile& file, const RecordingOptions& options,
                                     WarningHandler warn) {
  return std::make_unique<ArrayRecording>(file, options, std::move(warn));
}

}  // namespace vitals::npy

#include "sensors/formats/novelda/radar_recording.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "sensors/formats/novelda/folder.h"
#include "sensors/formats/novelda/record_format.h"
#include "sensors/formats/x4/sequencer.h"

namespace vitals::novelda {
namespace {

using Option = RecordingOptions::Option;

bool has_signal(const x4::Record& record) {
  return std::ranges::all_of(record.values, [](float value) { return std::isfinite(value); }) &&
         std::ranges::any_of(record.values, [](float value) { return value != 0; });
}

void refuse_table_options(const RecordingOptions& options, const InputFile& file) {
  const auto refuse = [&](bool given, Option option) {
    if (!given) return;
    throw options.error(option,
                        file.about(fmt::format("this is a UWB radar recording; leave out {}",
                                               options.name_of(option))));
  };
  refuse(options.kind && options.kind != SensorKind::uwb, Option::kind);
  refuse(!options.column.empty(), Option::column);
  refuse(!options.time_column.empty(), Option::time_column);
  refuse(options.decimal.has_value(), Option::decimal);
}

double choose_rate_hz(std::optional<double> measured_hz, const RecordingOptions& options,
                      const InputFile& file, const WarningHandler& warn) {
  const std::string option = options.name_of(Option::rate);
  if (!options.rate_hz) {
    if (measured_hz >= 0.5) return *measured_hz;
    throw options.error(
        Option::rate,
        file.about(fmt::format("the file does not say its frame rate, and no meta file does; give "
                               "{} (a module set to 17 frames a second runs at 17.05)",
                               option)));
  }
  if (measured_hz < 0.5 || std::abs(*options.rate_hz / *measured_hz - 1) <= 0.02)
    return *options.rate_hz;
  warn(file.about(fmt::format(
      "the meta file shows {:g} frames a second, but {} says {:g}; the meta file's times are used",
      *measured_hz, option, *options.rate_hz)));
  return *measured_hz;
}

class RadarRecording : public Recording {
 public:
  // `first` is the first of the folder's files, already open.
  RadarRecording(InputFile first, Folder folder, RecordingOptions options, WarningHandler warn)
      : folder_(std::move(folder)), options_(std::move(options)), warn_(std::move(warn)) {
    refuse_table_options(options_, first);
    rate_hz_ = choose_rate_hz(folder_.rate_hz, options_, first, warn_);
    part_.emplace(std::move(first), folder_.type, warn_);
    first_frame_ = read_frame();
    if (!first_frame_) {
      throw Error(Error::Kind::bad_data,
                  about(folder_.files.front(), "the file holds no whole, usable radar frame"));
    }
    const FrameFormat& format = *first_frame_->format;
    description_ =
        fmt::format("{}, {} {} bins from {:.2f} m, {:g} GHz, {:g} frames/s",
                    to_string(folder_.type), format.width, to_string(x4::layout_of(format)),
                    format.range->start_m, format.carrier_hz / 1e9, format.rate_hz);
  }

  std::optional<Frame> next() override {
    return first_frame_ ? std::exchange(first_frame_, std::nullopt) : read_frame();
  }
  SensorKind kind() const override { return SensorKind::uwb; }
  std::string description() const override { return description_; }
  FrameTime elapsed() const override { return sequencer_.time(); }
  double progress() const override {
    if (!part_) return 1;
    return (static_cast<double>(part_index_) + part_->file().progress()) /
           static_cast<double>(folder_.files.size());
  }

 private:
  std::optional<Frame> read_frame() {
    while (part_) {
      const auto record = part_->next();
      if (!record) {
        open_next_part();
        continue;
      }
      if (record->values.size() != value_count_ || record->baseband != header_) {
        if (has_signal(*record)) adopt_format(*record);
        if (value_count_ == 0) continue;
      }
      if (auto frame = sequencer_.accept(*record)) return frame;
    }
    return std::nullopt;
  }

  void adopt_format(const x4::Record& record) {
    const WarningHandler warn_once = [&](const std::string& text) {
      if (said_.size() < 10 && said_.insert(text).second) warn_(text);
    };
    if (value_count_ > 0) warn_once(part_->file().about("the radar's settings change part-way"));
    sequencer_.begin(format_of(record, rate_hz_, options_, part_->file(), warn_once),
                     sequencer_.next_time());
    value_count_ = record.values.size();
    header_ = record.baseband;
  }

  void open_next_part() {
    part_.reset();
    if (++part_index_ < folder_.files.size()) {
      part_.emplace(InputFile(folder_.files[part_index_]), folder_.type, warn_);
      return;
    }
    const auto report = [&](uint64_t count, std::string_view what) {
      if (count > 0) warn_(about(folder_.files.front(), fmt::format("{}: {}", what, count)));
    };
    const auto& counts = sequencer_.counts();
    report(counts.missing, "frames that the radar lost");
    report(counts.repeated, "frames left out because they repeat the one before");
    report(counts.unsound, "frames left out because they are all zero or out of range");
    report(counts.restarts, "restarts of the frame counter, across which no time is taken to pass");
  }

  Folder folder_;
  RecordingOptions options_;
  WarningHandler warn_;
  std::set<std::string> said_;
  double rate_hz_ = 0;
  std::string description_;
  std::optional<RecordFile> part_;
  size_t part_index_ = 0;
  // People rescale what they save, but in a capture a large value shows that bytes were lost.
  x4::Sequencer sequencer_{{.longest_gap_s = 3600,
                            .largest_value = folder_.type == FileType::serial_capture
                                                 ? 1
                                                 : std::numeric_limits<float>::max()}};
  size_t value_count_ = 0;
  std::optional<x4::BasebandHeader> header_;
  std::optional<Frame> first_frame_;
};

}  // namespace

bool recognises(InputFile& file) { return is_meta_file(file) || detect_file_type(file); }

std::unique_ptr<Recording> open_file(InputFile file, const RecordingOptions& options,
                                     WarningHandler warn) {
  const std::filesystem::path path = file.path();
  if (is_meta_file(file)) {
    return open_folder(path.has_parent_path() ? path.parent_path() : ".", options, std::move(warn));
  }
  Folder alone{.type = detect_file_type(file).value(),
               .files = {path},
               .rate_hz = rate_from_meta_file(path)};
  return std::make_unique<RadarRecording>(std::move(file), std::move(alone), options,
                                          std::move(warn));
}

std::unique_ptr<Recording> open_folder(const std::filesystem::path& path,
                                       const RecordingOptions& options, WarningHandler warn) {
  Folder folder = scan_folder(path, warn);
  InputFile first(folder.files.front());
  return std::make_unique<RadarRecording>(std::move(first), std::move(folder), options,
                                          std::move(warn));
}

}  // namespace vitals::novelda

#include "sensors/formats/channels/channel_recording.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "sensors/formats/channels/channel_choice.h"
#include "sensors/formats/channels/saturation.h"
#include "sensors/formats/table/row_format.h"
#include "sensors/formats/table/row_timeline.h"

namespace vitals::channels {
namespace {

// Empty unless the channel's unit is a length.
std::optional<double> size_in_signal_unit(const Channel& channel, const table::Signal& signal) {
  const std::string unit = fmt::to_string(fmt::join(table::words_of(channel.unit), ""));
  if (unit == signal.unit) return 1;
  const auto other = signal.other_units.find(unit);
  return other == signal.other_units.end() ? std::nullopt : std::optional(other->second);
}

class ChannelRecording : public Recording {
 public:
  ChannelRecording(std::shared_ptr<const ChannelFile> file, const RecordingOptions& options,
                   WarningHandler warn)
      : file_(std::move(file)),
        warn_(std::move(warn)),
        choice_(choose_channels(about_, options)),
        timeline_({.rate_hz = first_.rate_hz},
                  table::row_format(*choice_.signal, choice_.selection, first_.rate_hz, options,
                                    about_.path)) {
    if (first_.rate_hz < 1) {
      throw Error(
          Error::Kind::bad_data,
          about(about_.path,
                fmt::format("{} has {:g} samples a second, so it is no waveform; choose "
                            "another with {}",
                            label_of(about_, choice_.selection.channels.front()), first_.rate_hz,
                            options.name_of(RecordingOptions::Option::column))));
    }
    options.warn_if_rate_differs(first_.rate_hz, about_.path, warn_);
    for (const size_t channel : choice_.selection.channels)
      readers_.push_back(file_->read(channel));
    for (const auto& extra : choice_.selection.extras)
      readers_.push_back(file_->read(extra.second));
  }

  std::optional<Frame> next() override {
    while (true) {
      if (auto frame = timeline_.take()) return frame;
      if (has_ended_) return std::nullopt;
      if (const auto blocks = read_blocks(); blocks.empty()) {
        finish();
      } else {
        place(blocks);
      }
    }
  }

  SensorKind kind() const override { return choice_.signal->kind; }
  ChestUnit chest_unit() const override { return scale_ ? ChestUnit::length : ChestUnit::other; }
  std::optional<StartTime> start_time() const override { return about_.start_time; }
  FrameTime elapsed() const override {
    return std::max(timeline_.elapsed(), from_seconds(has_ended_ ? last_sample_s() : 0));
  }
  double progress() const override {
    return std::min(1.0, to_seconds(elapsed()) / std::max(about_.duration_s, 1.0));
  }

  std::unique_ptr<Values> saturation() const override {
    const auto channel = find_saturation(about_);
    const auto& extras = choice_.selection.extras;
    const auto is_it = [&](const auto& extra) { return extra.second == channel; };
    if (!channel || std::ranges::any_of(extras, is_it)) return nullptr;
    try {
      return open_saturation(file_, *channel, warn_);
    } catch (const Error& error) {
      warn_(fmt::format("{} (the SpO2 is left out)", error.what()));
      return nullptr;
    }
  }

  std::string description() const override {
    std::string text = about_.format;
    for (size_t index = 0; index < choice_.selection.channels.size(); ++index) {
      text += fmt::format(", {} from {}", choice_.signal->channels[index].name,
                          label_of(about_, choice_.selection.channels[index]));
    }
    if (scale_.value_or(1) != 1) text += fmt::format(" times {:g}", *scale_);
    return fmt::format("{}, {:g} samples/s", text, first_.rate_hz);
  }

 private:
  double last_sample_s() const { return std::max(0.0, about_.duration_s - 1 / first_.rate_hz); }

  // One from each channel, all from the same time. Empty at the end.
  std::vector<Samples> read_blocks() {
    std::vector<Samples> blocks(readers_.size(), {.start_s = -1});
    double start_s = 0;
    for (size_t index = 0; index < blocks.size();) {
      if (blocks[index].start_s == start_s) {
        ++index;
        continue;
      }
      auto block = readers_[index]->next();
      if (!block) return {};
      blocks[index] = std::move(*block);
      if (blocks[index].start_s <= start_s) continue;
      start_s = blocks[index].start_s;
      index = 0;
    }
    return blocks;
  }

  void place(const std::vector<Samples>& blocks) {
    const size_t signals = choice_.selection.channels.size();
    size_t rows = blocks.front().values.size();
    for (const Samples& block : blocks) rows = std::min(rows, block.values.size());
    const double start_s = blocks.front().start_s;
    timeline_.skip(std::max(0LL, std::llround((start_s - end_s_) * first_.rate_hz)));
    std::vector<float> row(blocks.size());
    for (size_t at = 0; at < rows; ++at) {
      for (size_t index = 0; index < row.size(); ++index) {
        const double value = blocks[index].values[at];
        row[index] = index < signals ? table::sample_of(value * scale_.value_or(1))
                                     : table::extra_of(std::round(value * 100) / 100);
      }
      if (std::ranges::none_of(row, [](float value) { return std::isnan(value); })) ++usable_;
      timeline_.place(start_s + static_cast<double>(at) / first_.rate_hz, row);
    }
    end_s_ = start_s + static_cast<double>(rows) / first_.rate_hz;
  }

  void finish() {
    has_ended_ = true;
    timeline_.finish();
    const double missing_s = about_.duration_s - static_cast<double>(usable_) / first_.rate_hz;
    if (missing_s * first_.rate_hz < 0.5) return;
    const std::string label = label_of(about_, choice_.selection.channels.front());
    if (usable_ == 0) {
      throw Error(Error::Kind::bad_data,
                  about(about_.path, label + " has no valid sample; choose another channel"));
    }
    warn_(about(about_.path, fmt::format("{} has no valid samples for {:.6g} s, taken as gaps",
                                         label, missing_s)));
  }

  std::shared_ptr<const ChannelFile> file_;
  const Description& about_ = file_->description();
  WarningHandler warn_;
  Choice choice_;
  const Channel& first_ = about_.channels[choice_.selection.channels.front()];
  std::optional<double> scale_ = size_in_signal_unit(first_, *choice_.signal);
  table::RowTimeline timeline_;
  std::vector<std::unique_ptr<ChannelReader>> readers_;
  double end_s_ = 0;  // of the last block
  uint64_t usable_ = 0;
  bool has_ended_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_channels(std::shared_ptr<const ChannelFile> file,
                                         const RecordingOptions& options, WarningHandler warn) {
  return std::make_unique<ChannelRecording>(std::move(file), options, std::move(warn));
}

}  // namespace vitals::channels

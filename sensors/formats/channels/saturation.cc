#include "sensors/formats/channels/saturation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/vital_table.h"
#include "sensors/formats/channels/channel_choice.h"
#include "sensors/formats/table/value_table.h"

namespace vitals::channels {
namespace {

class Saturation : public Values {
 public:
  Saturation(std::shared_ptr<const ChannelFile> file, size_t channel, WarningHandler warn)
      : file_(std::move(file)),
        channel_(channel),
        warn_(std::move(warn)),
        reader_(file_->read(channel)),
        period_s_(1 / file_->description().channels[channel].rate_hz) {}

  std::optional<Reading> next() override {
    const std::optional<double> second = next_second();
    if (last_ && to_seconds(last_->time) + 1 < std::min(stands_until_s_, second.value_or(1e9))) {
      last_->time += std::chrono::seconds(1);
      return last_;
    }
    if (!second) return std::nullopt;
    std::vector<double> percents;
    // Without the rounding, a stored 90 could come back as 89.999.
    while (next_second() == second) percents.push_back(std::round(block_.values[at_++] * 10) / 10);
    last_ = reading_of(*second, std::move(percents));
    stands_until_s_ = *second + (period_s_ <= table::longest_value_life_s ? period_s_ : 0);
    return last_;
  }

  void finish() const override {
    const Description& file = file_->description();
    if (missing_s_ == seconds_) {
      warn_(about(file.path, label_of(file, channel_) +
                                 " gave no saturation in percent, so no alert can come from it"));
    } else if (missing_s_ > 0) {
      warn_(about(file.path, fmt::format("seconds in which {} is out of range, as with the probe "
                                         "off, taken as missing: {}",
                                         label_of(file, channel_), missing_s_)));
    }
  }

  std::optional<StartTime> start_time() const override { return file_->description().start_time; }
  std::string description() const override {
    return fmt::format("{}, {} from {}", file_->description().format, spo2_vital.field(),
                       label_of(file_->description(), channel_));
  }

 private:
  // That in which the next sample lies.
  std::optional<double> next_second() {
    if (at_ == block_.values.size()) {
      block_ = reader_->next().value_or(Samples{});
      at_ = 0;
    }
    if (block_.values.empty()) return std::nullopt;
    return std::floor(block_.start_s + static_cast<double>(at_) * period_s_ + 1e-6);
  }

  // A recorder may draw a slope down to its value for "probe off", so one such spoils the second.
  Reading reading_of(double second, std::vector<double> percents) {
    Reading reading{.time = from_seconds(second)};
    ++seconds_;
    if (std::ranges::all_of(percents,
                            [](double value) { return table::can_be_true(spo2_vital, value); })) {
      std::ranges::sort(percents);
      spo2_vital.in(reading) = Vital::measured(percents[percents.size() / 2], 1);
      reading.presence.occupancy = Occupancy::occupied;
    } else {
      spo2_vital.in(reading) = Vital::missing(Status::weak_signal);
      ++missing_s_;
    }
    return reading;
  }

  std::shared_ptr<const ChannelFile> file_;
  size_t channel_;
  WarningHandler warn_;
  std::unique_ptr<ChannelReader> reader_;
  double period_s_;
  Samples block_;
  size_t at_ = 0;
  std::optional<Reading> last_;
  double stands_until_s_ = 0;
  uint64_t seconds_ = 0;
  uint64_t missing_s_ = 0;
};

}  // namespace

std::unique_ptr<Values> open_saturation(std::shared_ptr<const ChannelFile> file, size_t channel,
                                        WarningHandler warn) {
  return std::make_unique<Saturation>(std::move(file), channel, std::move(warn));
}

}  // namespace vitals::channels

#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sensors/formats/recording/start_time.h"

// Files of labelled channels, each with a rate of its own: EDF and WFDB.
namespace vitals::channels {

// Each second gives a reading, so a header that claims years would keep its reader busy for hours.
inline constexpr double longest_recording_s = 100 * 86'400;
inline constexpr double fastest_channel_hz = 100'000;

struct Channel {
  std::string label{};
  std::string unit{};
  double rate_hz = 0;
};

// Evenly spaced samples in the channel's unit. A missing one is NaN.
struct Samples {
  double start_s = 0;
  std::vector<double> values{};
};

class ChannelReader {
 public:
  virtual ~ChannelReader() = default;
  // In order of time, with at least one value. Channels of one rate are cut at the same places.
  // Empty at the end. Throws Error.
  virtual std::optional<Samples> next() = 0;
};

struct Description {
  std::filesystem::path path{};
  std::string format{};  // such as "EDF+"
  std::vector<Channel> channels{};
  std::optional<StartTime> start_time{};
  double duration_s = 0;
};

class ChannelFile {
 public:
  virtual ~ChannelFile() = default;
  virtual const Description& description() const = 0;
  // The reader must not outlive the file. Throws Error.
  virtual std::unique_ptr<ChannelReader> read(size_t channel) const = 0;
};

}  // namespace vitals::channels

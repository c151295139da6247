#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "pipeline/beds/bed_state.h"
#include "pipeline/core/error.h"
#include "pipeline/core/sensor_kind.h"
#include "pipeline/graph/graph_spec.h"
#include "sensors/core/frame_reader.h"
#include "sensors/formats/recording/values.h"
#include "sensors/formats/x4/radar.h"

namespace vitals {

// Is told of everything that had to be assumed or left out.
using WarningHandler = std::function<void(const std::string&)>;

enum class DecimalMark { point, comma };

// What a file does not say about itself.
struct RecordingOptions {
  enum class Option {
    kind,
    rate,
    layout,
    range_start,
    carrier,
    column,
    time_column,
    decimal,
    chirp
  };

  std::optional<SensorKind> kind{};
  std::optional<double> rate_hz{};
  std::optional<x4::Layout> layout{};
  std::optional<double> range_start_m{};
  std::optional<double> carrier_hz{};
  std::string column{};       // a name, or a number from 1; several are separated by commas
  std::string time_column{};  // likewise, or "none"
  std::optional<DecimalMark> decimal{};
  std::string chirp{};  // START_HZ:END_HZ:SAMPLES:PERIOD_SAMPLES

  // Whether messages call an option by its flag ("--rate") or by its key ("rate_hz").
  bool from_flags = true;

  std::string name_of(Option option) const;
  // The error for a file that needs `option`, or cannot be read with its value.
  Error error(Option option, const std::string& message) const;
  // Throws Error for a value that no file could have.
  void check() const;
  // Throws Error if it was not given: no table or sound file tells it.
  double doppler_carrier_hz(const std::filesystem::path& path) const;
  // For a file that states its own rate, which outranks the option.
  void warn_if_rate_differs(double stated_hz, const std::filesystem::path& path,
                            const WarningHandler& warn) const;
};

// What the values of a chest trace are in.
enum class ChestUnit {
  length,    // and have been turned into millimetres
  unstated,  // perhaps millimetres
  other      // such as a belt's microvolts
};

// A sensor's bed, as it was at one frame of an alert's evidence.
struct RecordedBed {
  std::string sensor_id{};
  BedSnapshot snapshot{};
};

// A recording of any format, read in constant memory. What is missing or unreadable in it shows as
// a gap between frames.
class Recording : public FrameReader {
 public:
  virtual SensorKind kind() const = 0;
  // How the file was understood, such as "Novelda baseband I/Q, 56 bins from 0.18 m, ...".
  virtual std::string description() const = 0;
  // The graph that the sensor ran, if the file tells.
  virtual std::optional<GraphSpec> graph() const { return std::nullopt; }
  // The latest that the frames read so far have told of, or null. Each is a new object.
  virtual std::shared_ptr<const RecordedBed> bed() const { return nullptr; }
  // Empty if the file has no clock by which to line it up with another.
  virtual std::optional<StartTime> start_time() const { return std::nullopt; }
  // The SpO2 that the file holds beside its signal, on the same clock, or null.
  virtual std::unique_ptr<Values> saturation() const { return nullptr; }
  // open_recording() gives only chest traces that stand for millimetres.
  virtual ChestUnit chest_unit() const { return ChestUnit::length; }
  // From 0 to 1.
  virtual double progress() const = 0;
  // The time of the latest sample read, usable or not.
  virtual FrameTime elapsed() const = 0;
};

}  // namespace vitals

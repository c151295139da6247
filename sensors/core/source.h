#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include <boost/asio/any_io_executor.hpp>

#include "pipeline/core/frame.h"
#include "pipeline/core/provenance.h"
#include "pipeline/core/sensor_kind.h"

namespace vitals {
namespace v1 {
class SensorConfig;
}

struct DeviceInfo {
  std::string description;  // such as "X4M03, XEP 3.4.8, 56 I/Q bins at 17.05 frames/s"
  Provenance provenance = Provenance::device;  // an emulated device says so when it connects
};

// Called on the source's executor, and never after stop() has completed.
struct SourceEvents {
  std::function<void(const DeviceInfo&)> on_online;
  std::function<void(const Frame&)> on_frame;
  // The source keeps trying by itself. `problem` names the cause and the fix.
  std::function<void(const std::string& problem)> on_offline;
};

// Delivers one sensor's frames, with times that keep rising across reconnections. Call it only on
// its executor, and destroy it only once stop() has completed, or if it was never started.
class Source {
 public:
  virtual ~Source() = default;
  virtual void start(SourceEvents events) = 0;
  // Leaves the device idle, then calls `done`.
  virtual void stop(std::function<void()> done) = 0;
};

struct SourceTraits {
  SensorKind kind = SensorKind::uwb;
  Provenance provenance = Provenance::device;
};

// Validates the source's settings without touching a device. Throws Error, whose field() is a path
// from the sensor, such as "x4m03.fps".
SourceTraits check_source(const v1::SensorConfig& sensor);

// `executor` must be a strand, or run on one thread. Throws as check_source does.
std::unique_ptr<Source> make_source(const v1::SensorConfig& sensor,
                                    const boost::asio::any_io_executor& executor);

}  // namespace vitals

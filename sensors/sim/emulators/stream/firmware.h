#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "sensors/core/bytes.h"
#include "sensors/drivers/oximeter/models.h"

namespace vitals::sim {

// What a streaming device sends for each row of its scene.
class StreamFirmware {
 public:
  virtual ~StreamFirmware() = default;
  virtual Bytes encode(std::span<const float> row) = 0;
  virtual void receive(ByteView /*bytes*/) {}
};

// The sketches whose lines a board can print: "plain", "sparkfun" and so on.
std::vector<std::string> line_shapes();
// Throws Error for an unknown shape. "plain" prints every value of a row, times `gain`.
std::unique_ptr<StreamFirmware> board_firmware(std::string_view shape, double gain = 1);

// For a trace from 0 to 100, with SpO2 and probe-off.
std::unique_ptr<StreamFirmware> oximeter_firmware(oximeter::Model model, double pulse_bpm);

// The kernel's scans of red and infrared.
std::unique_ptr<StreamFirmware> max30102_firmware();

}  // namespace vitals::sim

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "pipeline/core/frame.h"

namespace vitals {

// Keeps the band that a sensor needs from the sound of a card or a file, so that voices get no
// further. The filters have linear phase, and are 80 dB down outside their band.
class BandLimit {
 public:
  // Removes what lies 3.5 kHz or more below the chirp.
  static BandLimit for_sonar(const Chirp& chirp, double rate_hz, size_t channels);
  // Keeps 0 to 40 Hz whole, at about 200 rows a second. Two channels are I and Q.
  static BandLimit for_doppler(double carrier_hz, double rate_hz, size_t channels);

  const std::shared_ptr<const FrameFormat>& format() const { return format_; }
  // Rows in and rows out, both interleaved.
  std::vector<float> filter(std::span<const float> rows);

 private:
  BandLimit(std::vector<float> taps, size_t step, std::shared_ptr<const FrameFormat> format);

  std::vector<float> taps_;
  size_t step_;  // rows in for each row out
  std::shared_ptr<const FrameFormat> format_;
  std::vector<std::vector<float>> held_;  // of each channel
};

}  // namespace vitals

#pragma once

#include <memory>
#include <string>

#include "pipeline/core/frame.h"

// The frames of each kind of sensor, whether they come from a device, a file or a scene.
namespace vitals {

// An oximeter also tells its SpO2, and whether it is on a finger.
inline std::shared_ptr<const FrameFormat> ppg_format(double rate_hz, bool is_oximeter = false) {
  if (!is_oximeter) return channel_format(rate_hz, {"ppg"});
  return channel_format(rate_hz,
                        {"ppg", std::string(spo2_channel), std::string(probe_off_channel)});
}

inline std::shared_ptr<const FrameFormat> sonar_format(const Chirp& chirp, double rate_hz,
                                                       size_t microphones) {
  FrameFormat format{.rate_hz = rate_hz, .width = microphones, .chirp = chirp};
  for (size_t i = 1; i <= microphones; ++i) format.channels.push_back("mic" + std::to_string(i));
  return std::make_shared<const FrameFormat>(std::move(format));
}

inline std::shared_ptr<const FrameFormat> doppler_format(double carrier_hz, double rate_hz,
                                                         bool is_iq) {
  return std::make_shared<const FrameFormat>(FrameFormat{
      .rate_hz = rate_hz, .is_complex = is_iq, .carrier_hz = carrier_hz, .channels = {"baseband"}});
}

inline std::shared_ptr<const FrameFormat> camera_format(double rate_hz) {
  return channel_format(rate_hz, {"r", "g", "b", std::string(face_channel)});
}

}  // namespace vitals

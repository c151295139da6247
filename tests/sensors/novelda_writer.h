#pragma once

#include <complex>
#include <string>

#include "sensors/formats/x4/sequencer.h"
#include "sensors/sim/scene/uwb_radar.h"

// Novelda's file formats, written from their description.
namespace vitals::test {

inline std::vector<Frame> scene_frames(size_t count, const sim::Script& script = {},
                                       const sim::UwbSettings& settings = {}) {
  sim::UwbScene scene(script, settings);
  std::vector<Frame> frames(count);
  for (Frame& frame : frames) frame = *scene.next();
  return frames;
}

enum class NoveldaFile { datafloat, baseband_iq, baseband_ap };

inline std::string novelda_file(std::span<const Frame> frames,
                                NoveldaFile type = NoveldaFile::datafloat, uint32_t counter = 1) {
  std::string file;
  for (const Frame& frame : frames) {
    counter += static_cast<uint32_t>(frame.lost_before);
    auto values = x4::record_of(frame, 0).values;
    const size_t bins = frame.format->width;
    for (size_t bin = 0; type == NoveldaFile::baseband_ap && bin < bins; ++bin) {
      const std::complex<float> value(values[bin], values[bins + bin]);
      values[bin] = std::norm(value);
      values[bins + bin] = std::arg(value);
    }
    file += as_text(type == NoveldaFile::datafloat
                        ? pack(0U, counter, static_cast<uint32_t>(values.size()))
                        : pack(counter, static_cast<uint32_t>(bins), 0.05144033F, 2.916e9F, 7.29e9F,
                               static_cast<float>(frame.format->range->start_m)));
    file += as_text(bytes_of(values));
    ++counter;
  }
  return file;
}

// With arrival times that jitter as a host's do.
inline std::string meta_file(size_t records, double rate_hz,
                             const std::vector<std::string>& names) {
  const auto name = [](const std::string& text) {
    return std::string(as_text(pack(static_cast<uint32_t>(text.size() + 1)))) + text + '\0';
  };
  std::string file(as_text(pack(0xA0B1C2D3, 13U)));
  file.resize(85);
  file += name("night") + std::string(4, '\0');
  for (size_t record = 0; record < records; ++record) {
    const auto arrival_ms =
        static_cast<uint32_t>(1000 * static_cast<double>(record) / rate_hz) + record * 7 % 13;
    file += as_text(pack(uint8_t{1}, 0x400U, 0U, 0U, uint64_t{0}, uint64_t{0},
                         static_cast<uint32_t>(arrival_ms)));
  }
  file += as_text(pack(uint8_t{3}, static_cast<uint32_t>(names.size())));
  for (const std::string& text : names) file += name(text);
  return file;
}

}  // namespace vitals::test

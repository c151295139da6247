#include <array>

#include "sensors/sim/emulators/x4m03/packets.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"
#include "tests/sensors/novelda_writer.h"

namespace vitals::fuzz::novelda_target {
namespace {

using test::novelda_file;
using test::NoveldaFile;

const std::array<RecordingOptions, 4> settings{{
    {.rate_hz = 17},
    {.rate_hz = 17, .layout = x4::Layout::iq},
    {.rate_hz = 250, .layout = x4::Layout::rf, .range_start_m = 0.4, .carrier_hz = 8.748e9},
    {},  // the input is a meta file, which must tell the rate of the data beside it
}};
constexpr size_t as_meta_file = 3;
constexpr uint8_t analyses = 0x80;

std::vector<Frame> frames_of(x4::Layout layout, size_t bins) {
  return test::scene_frames(
      4, {}, {.format = x4::frame_format(layout, bins, 0.18, 17, x4::low_carrier_hz)});
}

bool parse(ByteView input) {
  const uint8_t byte = take_byte(input);
  const size_t setting = byte % settings.size();
  if (setting != as_meta_file) {
    return check_recording(scratch_file("radar.dat", input), settings.at(setting),
                           byte >= analyses);
  }
  static const std::string data = novelda_file(test::scene_frames(4));
  const auto meta = scratch_file("folder/xethru_recording_meta.dat", input);
  const auto part = scratch_file("folder/xethru_datafloat_1.dat", bytes_of(data));
  const bool is_read = check_recording(meta, {}, false);
  return is_read && check_recording(part, {}, byte >= analyses);
}

Texts seeds() {
  const auto frames = frames_of(x4::Layout::iq, 12);
  Bytes capture;
  uint32_t counter = 0;
  for (const Frame& frame : frames) append(capture, sim::packet(x4::record_of(frame, ++counter)));
  return {with_settings(analyses, novelda_file(test::scene_frames(3))),
          with_settings(1, novelda_file(frames)),
          with_settings(analyses, novelda_file(frames, NoveldaFile::baseband_iq)),
          with_settings(0, novelda_file(frames, NoveldaFile::baseband_ap)),
          with_settings(1, as_text(capture)),
          with_settings(2 + analyses, novelda_file(frames_of(x4::Layout::rf, 40))),
          with_settings(as_meta_file, test::meta_file(20, 2, {"C:\\xethru_datafloat_1.dat"}))};
}

Texts words() { return with_awkward_values({"||||", "/", ".."}); }

const bool registered = register_target("novelda", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::novelda_target

#include <array>
#include <cmath>

#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"
#include "tests/sensors/study_writer.h"

namespace vitals::fuzz::npy_target {
namespace {

using test::npy_file;

const std::array<RecordingOptions, 5> settings{{
    {.kind = SensorKind::chest, .rate_hz = 20},
    {.kind = SensorKind::ppg},
    {.rate_hz = 17, .carrier_hz = 7.29e9},
    {.kind = SensorKind::uwb, .rate_hz = 17, .layout = x4::Layout::iq},
    {.kind = SensorKind::camera, .rate_hz = 30, .time_column = "none"},
}};

bool parse(ByteView input) {
  const uint8_t byte = take_byte(input);
  return check_recording(scratch_file("array.npy", input), settings.at(byte % settings.size()),
                         false);
}

Texts seeds() {
  std::vector<float> numbers;
  for (float row = 0; row < 96; ++row) numbers.insert(numbers.end(), {row / 50, std::sin(row)});
  const ByteView data = bytes_of(numbers);
  return {with_settings(0, npy_file(">i2", "384,", data)),
          with_settings(1, npy_file("<f4", "96, 2", data)),
          with_settings(2, npy_file("<c8", "96,", data)),
          with_settings(2, npy_file("<c8", "8, 12", data, true)),
          with_settings(3, npy_file("<f4", "12, 1, 16", data)),
          with_settings(4, npy_file("<f2", "3, 128", data))};
}

Texts words() {
  return with_awkward_values(
      with_awkward_numbers({"'<f8'", "'|O'", "'>c16'", "'|u1'", "True", ",", "(", ")", "[", "L"}));
}

const bool registered = register_target("npy", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::npy_target

#include <array>

#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"
#include "tests/sensors/study_writer.h"

namespace vitals::fuzz::edf_target {
namespace {

const std::array<RecordingOptions, 4> settings{{
    {},
    {.kind = SensorKind::chest},
    {.kind = SensorKind::ppg, .column = "1"},
    {.kind = SensorKind::doppler, .carrier_hz = 24e9, .column = "1,2"},
}};

bool parse(ByteView input) {
  const uint8_t byte = take_byte(input);
  return check_recording(scratch_file("study.edf", input), settings.at(byte % settings.size()),
                         false);
}

Texts seeds() {
  std::vector<int32_t> wave;
  for (const Frame& frame : sample_frames(SensorKind::chest, 30)) {
    wave.push_back(static_cast<int32_t>(1000 * frame.values.front()));
  }
  const test::EdfSignal belt{"Thor", "uV", 10, wave};
  const test::EdfSignal spo2{"SpO2", "%", 1, {9700, 0, 9500}};
  std::string exported =
      test::Edf{.signals = {belt}, .recording = "X vitalsd", .onsets_s = {0, 1, 2}}.bytes();
  exported.replace(exported.size() - 15, 15, "+1\0251\024No data\024\0\0", 15);
  return {with_settings(0, test::Edf{{belt, spo2}}.bytes()),
          with_settings(1, test::Edf{.signals = {belt, spo2}, .onsets_s = {0.5, 1.5, 9}}.bytes()),
          with_settings(1, exported),
          with_settings(2, test::Edf{.signals = {belt}, .is_bdf = true}.bytes()),
          with_settings(3, test::Edf{.signals = {belt, belt}, .stated_records = "-1"}.bytes())};
}

Texts words() {
  return with_awkward_numbers({"EDF+D", "EDF Annotations", "\x14", "\x15", "+", "        ",
                               "99999999", "0.000001", "Pleth", "spo2", "mm", "No data"});
}

const bool registered = register_target("edf", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::edf_target

#include <fmt/format.h>

#include "sensors/formats/open_recording.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::values_target {
namespace {

bool parse(ByteView input) {
  RecordingOptions options;
  if (take_byte(input) % 2 == 1) options.rate_hz = 1;
  const std::filesystem::path path = scratch_file("values.csv", input);
  if (is_sound_or_video(path)) return false;
  auto opened = open_recording_or_values(path, options, require_printable);
  const auto* values = std::get_if<std::unique_ptr<Values>>(&opened);
  return values != nullptr && check_values(**values);
}

// In `row`, {0} is the second.
std::string values_under(std::string header, std::string_view row) {
  for (int second = 10; second < 30; ++second) header += fmt::format(fmt::runtime(row), second);
  return header;
}

Texts seeds() {
  return {
      with_settings(0, values_under("t_s,spo2_percent\n", "{0},97\n")),
      with_settings(0, values_under("Time;SpO₂ (%);Heart rate\n", "23:59:{0};96,5;61\r\n")),
      with_settings(0, values_under("time\tspo2\n", "2026-03-01T21:00:{0}Z\t97 %\n")),
      with_settings(1, values_under("spo2,respiration_rate_bpm\n", "95,{0}\n")),
  };
}

Texts words() {
  return with_awkward_numbers({"\n", ",", ";", "\"", "%", "spo2", "heart_rate", "_ms", ":", "--"});
}

const bool registered = register_target("values", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::values_target

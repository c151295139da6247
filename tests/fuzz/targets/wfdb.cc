#include <array>

#include "sensors/formats/recording/header_text.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::wfdb_target {
namespace {

const std::array<RecordingOptions, 3> settings{{
    {},
    {.kind = SensorKind::chest, .column = "1"},
    {.kind = SensorKind::doppler, .carrier_hz = 24e9, .column = "1,2"},
}};

// The input is a header, a segment's header and their samples, with a bar between them.
bool parse(ByteView input) {
  const uint8_t byte = take_byte(input);
  std::string_view rest = as_text(input);
  const auto header = scratch_file("r.hea", bytes_of(take_until(rest, "|")));
  scratch_file("s.hea", bytes_of(take_until(rest, "|")));
  scratch_file("r.dat", bytes_of(rest));
  return check_recording(header, settings.at(byte % settings.size()), false);
}

Texts seeds() {
  const std::string samples = "|" + std::string(60, 'a') + std::string(60, '\x01');
  const std::string both =
      "r.dat 212x2:1+3 2(1)/mV 12 0 0 0 0 RESP\nr.dat 212 1/% 12 0 0 0 0 SpO2\n";
  return {
      with_settings(0, "r 2 10/5(2) 20 1:2:3.5 4/5/2006\n" + both + "|" + samples),
      with_settings(0, "r/4 2 10 45\ns 0\ns 20\n~ 5\ns 20\n|s 2 10 20\n" + both + samples),
      with_settings(1, "# note\nr 1\nr.dat 8\n|" + samples),
      with_settings(1, "r 1 50\nr.dat 310 1/mm\n|" + samples),
      with_settings(2, "r/2 2 50\ns 9\ns 9\n|s 2 50\nr.dat 24\nr.dat 24:2\n" + samples),
  };
}

Texts words() {
  return with_awkward_numbers({"\n", " ", "~", "x", ":", "+", "/", "(", "r.dat", "PLETH", "16",
                               "32", "61", "80", "160", "311", "516", "100000", "0.00001"});
}

const bool registered = register_target("wfdb", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::wfdb_target

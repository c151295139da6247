#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::table_target {
namespace {

const std::array<RecordingOptions, 8> settings{{
    {},
    {.kind = SensorKind::chest},
    {.kind = SensorKind::chest, .rate_hz = 20},
    {.kind = SensorKind::ppg},
    {.kind = SensorKind::doppler, .carrier_hz = 24e9},
    {.kind = SensorKind::camera, .rate_hz = 30, .time_column = "none"},
    {.kind = SensorKind::ppg, .column = "2", .time_column = "1", .decimal = DecimalMark::comma},
    {.kind = SensorKind::chest, .rate_hz = 1000, .column = "chest", .time_column = "time"},
}};
constexpr uint8_t analyses = 0x80;

bool parse(ByteView input) {
  const uint8_t byte = take_byte(input);
  return check_recording(scratch_file("table.csv", input), settings.at(byte % settings.size()),
                         byte >= analyses);
}

// In `row`, {0} is the time in seconds, {1} the same in milliseconds, and {2} and {3} are values.
std::string table(SensorKind kind, std::string_view header, std::string_view row) {
  std::string text(header);
  int time_ms = 0;
  for (const Frame& frame : sample_frames(kind, 24)) {
    text += fmt::format(fmt::runtime(row), time_ms / 1e3, time_ms, frame.values.front(),
                        frame.values.back());
    time_ms += 50;
  }
  return text;
}

std::string with_decimal_commas(std::string text) {
  std::ranges::replace(text, '.', ',');
  return text;
}

std::string as_utf16(std::string_view text) {
  std::string wide = "\xFF\xFE";
  for (const char letter : text) wide += {letter, '\0'};
  return wide;
}

Texts seeds() {
  using enum SensorKind;
  const std::string clean = table(chest, "time_s,chest_mm\n", "{0:.2f},{2:.4f}\n");
  return {
      with_settings(0, clean),
      with_settings(analyses, clean),
      with_settings(0, as_utf16(clean)),
      with_settings(7, clean),
      with_settings(1, table(chest, "# log\ntime\tbelt\n(ms)\t(cm)\n", "{1}\t{2:.4f}\r\n")),
      with_settings(1, table(chest, "", "2024-02-29T23:59:5{0:.3f}+01:00,\"{2:.4f}\"\n")),
      with_settings(1, table(chest, "", "[11:59:5{0:.1f} PM] {2:.4f}\n")),
      with_settings(2, table(chest, "", "{2:.4f}\n")),
      with_settings(3 + analyses, table(ppg, "millis|IR|SpO2\n", "{1}|{2:.0f}|97\n")),
      with_settings(4 + analyses, table(doppler, "t I Q\n", "{0:.2f} {2:.4f} {3:.4f}\n")),
      with_settings(5 + analyses, table(camera, "r,g,b,face\n", "{2:.2f},99.5,80.1,{3}\n")),
      with_settings(6, with_decimal_commas(table(ppg, "Zeit;Puls\n", "{0:.2f};{2:.1f}\n"))),
      with_settings(3, table(ppg, "'Time and date','PLETH'\n'hh:mm:ss.mmm dd/mm/yyyy','mV'\n",
                             "'[00:00:0{0:.3f} 01/01/2000]',{2:.0f}\n")),
      with_settings(1,
                    table(chest, "'sample interval','RESP'\n'0.001 sec','mV'\n", "{1},{2:.4f}\n")),
      with_settings(0, table(ppg, "1495437325.000000\n64.000000\n", "{2:.2f}\n")),
      with_settings(0,
                    table(chest,
                          R"(# {"a": {"sensor": ["PZT"], "column": ["nSeq", "A1"], "position": 0, )"
                          R"("sampling rate": 1000, "date": "2017-5-22", "time": "7:15:2.5"}})"
                          "\n",
                          "{1}\t{2:.4f}\t\n")),
  };
}

Texts words() {
  return with_awkward_numbers(
      {"\n",   "\r",     ",",      ";",    "\t",           "\"",        "#N/A",   "```",
       "time", "_ns",    "_min",   "(m)",  "chest",        "probe_off", ":",      "59:59.9",
       " UTC", "\u2212", "\u00A0", "\xB5", "\xEF\xBB\xBF", "'",         "\n0,0\n"});
}

const bool registered = register_target("table", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::table_target

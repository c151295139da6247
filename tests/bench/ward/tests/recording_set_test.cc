#include "tests/bench/ward/recording_set.h"

#include <gmock/gmock.h>

#include "sensors/formats/open_recording.h"
#include "tests/bench/ward/short_rooms.h"
#include "tests/support/paths.h"
#include "tests/support/program.h"

namespace vitals {
namespace {

TEST(WardRecordings, HoldTheFramesOfTheirTrials) {
  const test::TempDir folder;
  RecordingSetWriter set(folder.path());
  for (const auto& [kind, file] : {std::pair(SensorKind::uwb, "uwb.dat"),
                                   {SensorKind::sonar, "sonar.flac"},
                                   {SensorKind::doppler, "doppler.csv"}}) {
    Trial trial = short_rooms({"nurse"}, kind, 1, 1).front().trial;
    trial.script.duration_s = 5;
    set.add(std::string(to_string(kind)), trial);
    RecordingOptions options{.kind = kind};
    if (kind != SensorKind::sonar) options.rate_hz = kind == SensorKind::uwb ? 17.05 : 100;
    if (kind == SensorKind::doppler) options.carrier_hz = 24.125e9;
    const auto recording = open_recording(folder.path() / file, options, [](const std::string&) {});
    std::vector<float> read;
    while (const auto frame = recording->next())
      read.insert(read.end(), frame->values.begin(), frame->values.end());
    EXPECT_NEAR(to_seconds(recording->elapsed()), 5, 0.11) << file;
    if (kind == SensorKind::sonar) continue;  // whose reader takes out all but the chirp's band
    std::vector<float> made;
    trial.for_each_frame([&](const Frame& frame) {
      made.insert(made.end(), frame.values.begin(), frame.values.end());
    });
    EXPECT_EQ(read, made) << file;
  }
  EXPECT_THAT(test::read_file(folder.path() / "manifest.csv"),
              testing::HasSubstr("\nsonar,sonar.flac,--kind sonar --zone 0.2:"));
}

}  // namespace
}  // namespace vitals

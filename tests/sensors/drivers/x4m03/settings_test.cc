#include "sensors/drivers/x4m03/settings.h"

#include <gmock/gmock.h>

#include "tests/sensors/expect_error.h"
#include "tests/sensors/source_run.h"
#include "vitals/v1/sensor_config.pb.h"

namespace vitals {
namespace {

using testing::HasSubstr;

std::string radar(const std::string& settings) {
  return "x4m03 { device: 'port' " + settings + "}";
}

TEST(X4m03Settings, AcceptsTheVendorsSetUps) {
  for (const char* settings :
       {"", "frame_start_m: -0.5 frame_end_m: 5", "iterations: 32 pulses_per_step: 150",
        "iterations: 64 pulses_per_step: 87", "fps: 228 pulses_per_step: 26", "fps: 250"}) {
    EXPECT_EQ(test::check(radar(settings)).kind, SensorKind::uwb) << settings;
  }
}

TEST(X4m03Settings, RefusesWhatTheModuleWouldAcknowledge) {
  struct Case {
    std::string settings;
    std::string field;
    std::string advice;
  };
  const std::vector<Case> cases{
      {"fps: 0", "fps", "1 to 250"},
      {"fps: 100000", "fps", "1 to 250"},
      {"fps: 20 pulses_per_step: 300", "fps", "allow 19.8 frames a second"},
      {"pulses_per_step: 400", "pulses_per_step", "lower fps, iterations or pulses_per_step"},
      {"pulses_per_step: 0", "pulses_per_step", "1 to 65535"},
      {"iterations: 15", "iterations", "multiple of 4"},
      {"iterations: 256", "iterations", "4 to 252"},
      {"dac_min: 1200", "dac_min", "must be below dac_max"},
      {"dac_max: 2048", "dac_max", "1 to 2047"},
      {"dac_step: 3", "dac_step", "1, 2, 4 or 8"},
      {"prf_divider: 4", "prf_divider", "16 to 255"},
      {"frame_start_m: 2 frame_end_m: 1", "frame_end_m", "beyond their start"},
      {"frame_end_m: 12", "frame_end_m", "9.6 m"},
      {"frame_end_m: nan", "frame_end_m", "not possible"},
      {"frame_start_m: 4 frame_end_m: 6", "frame_start_m", "do not cover the zone"},
      {"frame_offset_m: 2", "frame_offset_m", "-1 to 1"},
      {"layout: 7", "layout", "iq or rf"},
      {"band: 7", "band", "low or high"},
      {"tx_power: 7", "tx_power", "low, medium or high"},
      {"baud: 57600", "baud", "115200"},
      {"baud: 115200 frame_end_m: 5", "baud", "raise baud"},
  };
  for (const Case& bad : cases) {
    const Error error = test::error_of([&] { test::check(radar(bad.settings)); });
    EXPECT_EQ(error.field(), "x4m03." + bad.field) << bad.settings;
    EXPECT_THAT(error.what(), HasSubstr(bad.advice));
  }
}

TEST(X4m03Settings, RefusesFramesThatWouldMissPartOfTheZone) {
  const Error error =
      test::error_of([] { test::check("zone { near_m: 1 far_m: 4 }" + radar("frame_end_m: 3")); });
  EXPECT_THAT(error.what(), HasSubstr("do not cover the zone, 1 to 4 m"));
}

TEST(X4m03Settings, LooksPastAShortZoneIfTheLineHasRoom) {
  const auto end_m = [](const std::string& settings) {
    return x4::settings_of(test::parse_sensor("zone { near_m: 0.4 far_m: 1.6 }" + radar(settings)))
        .frame_end_m;
  };
  EXPECT_DOUBLE_EQ(end_m(""), 2.4);
  EXPECT_DOUBLE_EQ(end_m("frame_end_m: 1.7"), 1.7);
  EXPECT_DOUBLE_EQ(end_m("baud: 115200 fps: 35"), 1.6);
}

TEST(X4m03Settings, NeedsADevice) {
  EXPECT_EQ(test::error_of([] { test::check("x4m03 {}"); }).field(), "x4m03.device");
}

}  // namespace
}  // namespace vitals

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/sensors/expect_error.h"
#include "tests/sensors/source_run.h"
#include "tests/support/program.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::Ge;
using testing::HasSubstr;
using testing::Le;

// Each driver against vitals-sim, in real time.
class StreamDriver : public testing::Test {
 protected:
  void emulate(std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {arguments[0] == "max30102" ? "--root" : "--link", path});
    emulator.emplace(test::program_path("vitals-sim"), arguments);
    ASSERT_TRUE(emulator->prints(path)) << emulator->errors();
  }

  std::string serial(std::string_view source, std::string_view more = "") const {
    return fmt::format("{} {{ device: '{}' {} }}", source, path, more);
  }

  test::TempDir folder;
  std::string path = folder.path() / "device";
  std::optional<test::Program> emulator;
  test::Loop loop;
};

TEST_F(StreamDriver, ABoardComesBackAfterUnplugging) {
  emulate({"ppg", "--baud", "19200", "--fault", "junk"});
  test::SourceRun run(loop, serial("ppg_serial", "baud: 19200 rate_hz: 100"));
  ASSERT_TRUE(run.gets_frames(5));
  EXPECT_EQ(run.connections[0].provenance, Provenance::simulation);
  EXPECT_NEAR(run.frames[0].format->rate_hz, 100, 4);
  emulator->type("unplug");
  ASSERT_TRUE(run.gets_problem("is not there"));
  const size_t before = run.frames.size();
  emulator->type("plug");
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_TRUE(run.frames[before].restarted);
  for (const Frame& frame : run.frames)
    EXPECT_THAT(frame.values, testing::Each(AllOf(Ge(300), Le(700))));
}

TEST_F(StreamDriver, ASlowBoardIsTimedByItsTrueRate) {
  emulate({"ppg", "--lines", "sparkfun", "--rate", "25", "--baud", "250000"});
  test::SourceRun run(loop, serial("ppg_serial", "baud: 250000 rate_hz: 100"));
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_NEAR(run.frames[0].format->rate_hz, 25, 1);
  EXPECT_NEAR(run.frames[0].values[0], 110'000, 3000);
  EXPECT_THAT(run.connections[0].description, HasSubstr("not the expected 100"));
}

TEST_F(StreamDriver, AWrongSpeedIsNamed) {
  emulate({"ppg", "--baud", "9600"});
  test::SourceRun run(loop, serial("ppg_serial"));
  EXPECT_TRUE(run.gets_problem("set `baud`"));
  EXPECT_THAT(run.frames, testing::IsEmpty());
}

TEST_F(StreamDriver, AStuckDopplerRadarGoesOffline) {
  emulate({"doppler"});
  test::SourceRun run(loop, serial("doppler_serial", "carrier_hz: 24.125e9"));
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_TRUE(run.frames[0].format->is_complex);
  EXPECT_EQ(run.frames[0].format->carrier_hz, 24.125e9);
  emulator->type("repeat");
  EXPECT_TRUE(run.gets_problem("repeating one value"));
}

TEST_F(StreamDriver, AContecIsTriedInBothProtocolsAndSaysWhenTheFingerIsOut) {
  emulate({"oximeter", "--model", "contec_v7", "--scene", "empty"});
  test::SourceRun run(loop, serial("oximeter", "model: MODEL_CONTEC"));
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_THAT(run.problems.at(0), HasSubstr("contec_legacy at 19200 baud and contec_v7"));
  EXPECT_THAT(run.connections[0].description, HasSubstr("protocol V7"));
  EXPECT_EQ(run.frames[0].values[2], 1);
}

class Oximeter : public StreamDriver,
                 public testing::WithParamInterface<std::pair<std::string, double>> {};

INSTANTIATE_TEST_SUITE_P(Models, Oximeter,
                         testing::Values(std::pair{"contec_legacy", 60}, std::pair{"contec_v7", 60},
                                         std::pair{"berrymed", 100}, std::pair{"nonin", 75},
                                         std::pair{"nonin_16_bit", 75}),
                         [](const auto& test) { return test.param.first; });

TEST_P(Oximeter, PassesOnItsSaturation) {
  auto [model, rate_hz] = GetParam();
  emulate({"oximeter", "--model", model, "--heart-rate", "140"});
  for (char& c : model) c = static_cast<char>(std::toupper(c));
  test::SourceRun run(loop, serial("oximeter", "model: MODEL_" + model));
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_NEAR(run.frames[0].format->rate_hz, rate_hz, 0.04 * rate_hz);
  EXPECT_NEAR(run.frames[0].values[1], 97, 1);
  EXPECT_EQ(run.frames[0].values[2], 0);
}

TEST_F(StreamDriver, AMax30102IsSetUpReadAndPutOut) {
  test::SourceRun run(loop, fmt::format("max30102 {{ root: '{}' led: LED_RED }}", path));
  ASSERT_TRUE(run.gets_problem("no max30102 among the IIO devices: none"));
  emulate({"max30102", "--fault", "mute"});
  ASSERT_TRUE(run.gets_problem("interrupt wire"));
  emulator->type("clear");
  ASSERT_TRUE(run.gets_frames(1));
  EXPECT_NEAR(run.frames[0].format->rate_hz, 100, 4);
  EXPECT_NEAR(run.frames[0].values[0], 88'000, 3000);
  EXPECT_EQ(run.connections[0].provenance, Provenance::simulation);

  test::SourceRun second(loop, fmt::format("max30102 {{ root: '{}' }}", path));
  EXPECT_TRUE(second.gets_problem("in use"));
  second.stop();
  const std::string enable = path + "/sys/bus/iio/devices/iio:device0/buffer/enable";
  EXPECT_EQ(test::read_file(enable), "1");
  run.stop();
  EXPECT_EQ(test::read_file(enable), "0");
}

TEST(SourceSettings, AWrongOneIsNamed) {
  const std::map<std::string, std::string> cases{
      {"ppg_serial {}", "ppg_serial.device"},
      {"ppg_serial { device: 'x' baud: 5 }", "ppg_serial.baud"},
      {"oximeter { device: 'x' }", "oximeter.model"},
      {"doppler_serial { device: 'x' carrier_hz: 24 }", "doppler_serial.carrier_hz"},
      {"doppler_serial { device: 'x' carrier_hz: 24e9 field: '1' }", "doppler_serial.field"},
      {"sonar { rate_hz: 44100 end_hz: 23000 }", "sonar.rate_hz"},
      {"sonar { start_hz: 3000 }", "sonar.start_hz"},
      {"sonar { chirp_ms: 50 period_ms: 40 }", "sonar.chirp_ms"},
      {"sonar { level_db: 6 }", "sonar.level_db"},
      {"sonar { device: 'tee:default,room.raw' }", "sonar.device"},
      {"doppler_line {}", "doppler_line.carrier_hz"},
      {"camera {}", "camera.input"}};
  for (const auto& [sensor, field] : cases) {
    EXPECT_EQ(test::error_of([&text = sensor] { test::check(text); }).field(), field) << sensor;
  }
}

TEST(SceneSource, PlaysEveryKind) {
  test::Loop loop;
  for (const std::string kind : {"PPG", "SONAR", "DOPPLER", "CAMERA", "CHEST"}) {
    test::SourceRun run(loop, fmt::format("scene {{ kind: SENSOR_KIND_{} speed: 20 }}", kind));
    ASSERT_TRUE(run.gets_frames(5)) << kind;
    EXPECT_EQ(run.frames[0].format->chirp.has_value(), kind == "SONAR");
    EXPECT_EQ(run.connections[0].provenance, Provenance::simulation);
  }
}

}  // namespace
}  // namespace vitals

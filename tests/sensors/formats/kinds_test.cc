#include <cmath>
#include <numbers>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "sensors/core/bytes.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using test::Contents;
using testing::ElementsAre;
using testing::HasSubstr;

class Kinds : public testing::Test {
 protected:
  // Rows are counted by {0}, which never stands still and never only rises.
  std::filesystem::path table(std::string text, std::string_view row) const {
    for (int index = 0; index < 40; ++index) text += fmt::format(fmt::runtime(row), index % 4);
    return folder.write("table.csv", text);
  }

  // A second of one tone in each channel, at half of full scale.
  std::filesystem::path wav(uint32_t rate_hz, const std::vector<double>& tones_hz) const {
    const auto block = static_cast<uint16_t>(2 * tones_hz.size());
    Bytes bytes = pack(0x46464952, 36 + rate_hz * block, 0x45564157, 0x20746D66, 16, uint16_t{1},
                       static_cast<uint16_t>(block / 2), rate_hz, rate_hz * block, block,
                       uint16_t{16}, 0x61746164, rate_hz * block);
    for (uint32_t row = 0; row < rate_hz; ++row) {
      for (const double hz : tones_hz) {
        append(bytes, pack(static_cast<int16_t>(
                          16'384 * std::sin(2 * std::numbers::pi * hz * row / rate_hz))));
      }
    }
    return folder.write("sound.wav", as_text(bytes));
  }

  static std::vector<float> first_row(const Contents& contents) {
    const auto values = std::span(contents.frames.at(0).values).first(contents.format().row_size());
    return {values.begin(), values.end()};
  }

  static float peak(const Contents& contents, size_t channel) {
    const std::vector<float>& values = contents.frames.at(5).values;
    float largest = 0;
    for (size_t i = channel; i < values.size(); i += contents.format().row_size()) {
      largest = std::max(largest, std::abs(values[i]));
    }
    return largest;
  }

  static std::string refusal(const std::filesystem::path& path, const RecordingOptions& options) {
    return test::error_of([&] { Contents(path, options); }).what();
  }

  test::TempDir folder;
};

TEST_F(Kinds, ColumnsAreFoundByTheirNames) {
  const Contents ppg_log(table("RED,IR,SpO2 (%)\n", "1{0},2{0},97\n"), {.rate_hz = 25});
  EXPECT_THAT(ppg_log.format().channels, ElementsAre("ppg", "spo2"));
  EXPECT_THAT(first_row(ppg_log), ElementsAre(20, 97));
  EXPECT_THAT(first_row(Contents(table("Blue;Green;Red\n", "1{0};2{0};3{0}\n"), {.rate_hz = 30})),
              ElementsAre(30, 20, 10));
  const Contents radar(table("Q,I\n", "1{0},2{0}\n"), {.rate_hz = 50, .carrier_hz = 24e9});
  EXPECT_TRUE(radar.format().is_complex);
  EXPECT_THAT(first_row(radar), ElementsAre(20, 10));
}

TEST_F(Kinds, ADopplerRadarMayHaveOneChannelButNeedsItsCarrier) {
  const auto path = table("", "1{0}\n");
  EXPECT_FALSE(Contents(path, {.kind = SensorKind::doppler, .rate_hz = 50, .carrier_hz = 24e9})
                   .format()
                   .is_complex);
  EXPECT_THAT(refusal(path, {.kind = SensorKind::doppler, .rate_hz = 50}),
              HasSubstr("give --carrier"));
}

TEST_F(Kinds, ColoursUpToOneAreScaledWithAWarning) {
  const Contents colours(table("r,g,b\n", "0.8{0},0.6{0},0.4{0}\n"), {.rate_hz = 30});
  EXPECT_THAT(first_row(colours), ElementsAre(204, 153, 102));
  EXPECT_THAT(colours.warnings, HasSubstr("full brightness"));
}

TEST_F(Kinds, ABacklogAtTheStartOfALogChangesNeitherRateNorTimes) {
  std::string text = "time_ms,ppg\n";
  // Rows come 50 a second and in pairs, and the first 300 all at once.
  for (int row = 0; row < 2000; ++row)
    text += fmt::format("{},{}\n", std::max(0, row - 300) / 2 * 40, row % 7);
  const Contents log(folder.write("log.csv", text));
  EXPECT_NEAR(log.format().rate_hz, 50, 0.1);
  EXPECT_NEAR(log.times_s().at(1900), 38, 0.1);
  EXPECT_EQ(log.warnings, "");
}

TEST_F(Kinds, SonarSoundKeepsItsChirpAndLosesVoices) {
  for (const uint32_t rate_hz : {44'100U, 48'000U, 96'000U}) {
    const Contents sound(wav(rate_hz, {19'010, 1000, 14'000}));
    EXPECT_EQ(sound.values().size(), 3 * rate_hz);
    EXPECT_EQ(sound.format().chirp->period_samples, rate_hz / 10);
    EXPECT_NEAR(peak(sound, 0), 0.5, 0.01);
    EXPECT_LT(std::max(peak(sound, 1), peak(sound, 2)), 1e-4);
  }
}

TEST_F(Kinds, DopplerSoundIsBroughtDownWithoutAliases) {
  const Contents sound(wav(48'000, {10, 210}), {.kind = SensorKind::doppler, .carrier_hz = 24e9});
  EXPECT_EQ(sound.format().rate_hz, 200);
  EXPECT_NEAR(peak(sound, 0), 0.5, 0.01);
  EXPECT_LT(peak(sound, 1), 1e-4);
}

TEST_F(Kinds, RefusalsOfSoundGiveTheirReason) {
  const auto path = wav(16'000, {1000});
  EXPECT_THAT(refusal(path, {}), HasSubstr("16000 Hz is too low for a chirp up to 21000 Hz"));
  EXPECT_THAT(refusal(path, {.kind = SensorKind::ppg}), HasSubstr("as sonar or doppler"));
  for (const char* chirp :
       {"18000:21000:960", "18000:21000:960:480", "18:21:960:4800", "nan:1:1:1"}) {
    EXPECT_THAT(refusal(path, {.chirp = chirp}), HasSubstr("--chirp: the chirp is")) << chirp;
  }
  EXPECT_THAT(refusal(folder.write("cut.flac", "fLaC and no more"), {}),
              HasSubstr("unreadable sound"));
}

TEST_F(Kinds, APhonesFlacIsRead) {
  const auto path = test::reference_data("recordings/as-saved/sonar_hand2.flac");
  if (!path) GTEST_SKIP() << "the reference recordings are missing";
  EXPECT_EQ(Contents(*path, {.chirp = "10000:20000:4410:8820"}).values().size(), 464'171);
}

}  // namespace
}  // namespace vitals

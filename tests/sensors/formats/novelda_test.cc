#include <gmock/gmock.h>

#include "sensors/sim/emulators/x4m03/packets.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/sensors/novelda_writer.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using test::Contents;
using test::meta_file;
using test::novelda_file;
using test::NoveldaFile;
using testing::HasSubstr;

const RecordingOptions complete{.rate_hz = 20, .range_start_m = 0.18, .carrier_hz = 7.29e9};
constexpr size_t record_bytes = 12 + 112 * 4;

class Novelda : public testing::Test {
 protected:
  Contents read(const std::string& bytes, const RecordingOptions& options = complete) const {
    return Contents(folder.write("any name", bytes), options);
  }
  std::string refusal(const std::string& bytes, const RecordingOptions& options = complete) const {
    return test::error_of([&] { read(bytes, options); }).what();
  }

  std::vector<Frame> frames = test::scene_frames(40);
  test::TempDir folder;
};

TEST_F(Novelda, ReadsDatafloat) {
  const Contents file = read(novelda_file(frames));
  ASSERT_EQ(file.frames.size(), 40);
  EXPECT_EQ(file.frames.back().values, frames.back().values);
  EXPECT_EQ(file.frames.back().time, 1950ms);
  EXPECT_EQ(file.warnings, "");
}

TEST_F(Novelda, TellsRfFromIqAndItsBand) {
  for (const double carrier_hz : {x4::low_carrier_hz, x4::high_carrier_hz}) {
    const FrameFormat format = x4::frame_format(x4::Layout::rf, 300, 0.18, 20, carrier_hz);
    const auto bytes = novelda_file(test::scene_frames(5, {}, {.format = format}));
    EXPECT_EQ(read(bytes, {.rate_hz = 20, .range_start_m = 0.18}).format(), format);
  }
}

TEST_F(Novelda, SaysWhatItHadToAssume) {
  const Contents file = read(novelda_file(frames), {.rate_hz = 20});
  EXPECT_THAT(file.warnings, HasSubstr("assuming 0.180 m"));
  EXPECT_THAT(file.warnings, HasSubstr("assuming 7.29 GHz"));
}

TEST_F(Novelda, ReadsBothBasebandFormsAlike) {
  for (const auto type : {NoveldaFile::baseband_iq, NoveldaFile::baseband_ap}) {
    const Contents file = read(novelda_file(frames, type), {.rate_hz = 17.0494});
    EXPECT_EQ(file.format(), *frames[0].format);
    EXPECT_THAT(file.frames.at(39).values,
                testing::Pointwise(testing::FloatNear(1e-7F), frames[39].values));
    EXPECT_EQ(file.warnings, "");
  }
}

TEST_F(Novelda, GivesTheFramesSoFarWhereverTheFileIsCutOff) {
  const std::string bytes = novelda_file(std::span(frames).first(3));
  for (size_t size = record_bytes + 1; size < bytes.size(); size += 7) {
    const Contents file = read(bytes.substr(0, size));
    EXPECT_EQ(file.frames.size(), size / record_bytes) << size;
    EXPECT_EQ(file.warnings.find("cut off") != std::string::npos, size % record_bytes != 0) << size;
  }
}

TEST_F(Novelda, KeepsTimeAcrossLostAndDamagedRecords) {
  frames[10].lost_before = 5;
  std::string bytes = novelda_file(frames);
  bytes.replace(20 * record_bytes, record_bytes, record_bytes, '\xFF');
  const Contents file = read(bytes);
  ASSERT_EQ(file.frames.size(), 39);
  EXPECT_EQ(file.frames[10].lost_before, 5);
  EXPECT_EQ(file.frames.back().time, 2200ms);
  EXPECT_THAT(file.warnings, HasSubstr("460 bytes belong to no record"));
}

TEST_F(Novelda, LeavesOutTheFramesThatACaptureSpoiled) {
  std::string bytes;
  for (uint32_t index = 0; index < 10; ++index) {
    bytes += as_text(sim::packet(x4::record_of(frames[index], index)));
    if (index == 4) bytes.erase(bytes.size() - 100, 4);
  }
  const Contents file = read(bytes);
  EXPECT_EQ(file.frames.size(), 8);
  EXPECT_THAT(file.values(), testing::Each(testing::FloatNear(0, 1)));
}

TEST_F(Novelda, JoinsTheFilesOfAFolderAndTakesTheRateFromItsMetaFile) {
  const std::vector<std::string> names{"xethru_datafloat_9.dat", "xethru_datafloat_10.dat"};
  const auto part = folder.write(names[0], novelda_file(std::span(frames).first(25)));
  folder.write(names[1], novelda_file(std::span(frames).subspan(25), NoveldaFile::datafloat, 26));
  const auto meta = folder.write("xethru_recording_meta.dat", meta_file(1000, 17.05, names));
  folder.write("notes.txt", "slept well");
  for (const auto& path : {folder.path(), meta}) {
    const Contents whole(path);
    EXPECT_NEAR(whole.format().rate_hz, 17.05, 0.005);
    EXPECT_EQ(whole.frames.at(39).values, frames[39].values);
    EXPECT_NEAR(whole.times_s().back(), 39 / 17.05, 1e-3);
  }
  EXPECT_EQ(Contents(part).frames.size(), 25);
  EXPECT_THAT(Contents(part, complete).warnings, HasSubstr("but --rate says 20"));
  EXPECT_NEAR(Contents(part, complete).format().rate_hz, 17.05, 0.005);
  remove(part);
  EXPECT_THAT(Contents(folder.path()).warnings,
              HasSubstr("xethru_datafloat_9.dat, which is missing"));
}

TEST_F(Novelda, SurvivesAMetaFileThatIsCutOffAnywhere) {
  folder.write("xethru_datafloat_1.dat", novelda_file(frames));
  const std::string meta = meta_file(3, 20, {"xethru_datafloat_1.dat"});
  for (size_t size = 0; size < meta.size(); ++size) {
    folder.write("xethru_recording_meta.dat", meta.substr(0, size));
    EXPECT_EQ(Contents(folder.path(), complete).frames.size(), 40) << size;
  }
}

TEST_F(Novelda, DoesNotJoinUnrelatedFiles) {
  EXPECT_THAT(test::error_of([&] { Contents(folder.path(), complete); }).what(),
              HasSubstr("no Novelda"));
  folder.write("monday.dat", novelda_file(frames));
  folder.write("tuesday.dat", novelda_file(frames));
  EXPECT_THAT(test::error_of([&] { Contents(folder.path(), complete); }).what(),
              HasSubstr("name one of them"));
}

TEST_F(Novelda, RefusalsNameTheCauseAndTheOption) {
  const std::string bytes = novelda_file(frames);
  EXPECT_THAT(refusal(bytes, {}), HasSubstr("give --rate"));
  EXPECT_THAT(refusal(bytes, {.rate_hz = 0}), HasSubstr("--rate is 0"));
  EXPECT_THAT(refusal(bytes, {.kind = SensorKind::chest}), HasSubstr("leave out --kind"));
  EXPECT_THAT(refusal(bytes.substr(0, 100)), HasSubstr("no whole, usable radar frame"));
  EXPECT_THAT(refusal(""), HasSubstr("empty"));
  EXPECT_THAT(refusal("PK\x03\x04 sheet"), HasSubstr("save it as CSV"));
  EXPECT_THAT(refusal(std::string(999, '\x01')), HasSubstr("neither a text table"));
}

TEST(NoveldaFiles, ReadsThoseOfRealModules) {
  const auto saved = test::reference_data("recordings/as-saved");
  if (!saved) GTEST_SKIP() << "the reference data is absent";
  const Contents floats(*saved / "xethru_recording_20250109_180251_test");
  EXPECT_EQ(floats.frames.size(), 1518);
  EXPECT_EQ(floats.format().width, 91);
  EXPECT_NEAR(floats.format().range->start_m, 0.386, 1e-3);
  EXPECT_NEAR(floats.format().rate_hz, 17.054, 0.01);
  const Contents baseband(*saved / "xethru_recording_20170913_150437_baseband");
  EXPECT_EQ(baseband.frames.size(), 514);
  EXPECT_NEAR(baseband.format().rate_hz, 17.05, 0.01);
  const Contents capture(*saved / "x4_serial_bytes.bin", {.rate_hz = 17});
  EXPECT_EQ(capture.frames.size(), 101);
  EXPECT_FALSE(capture.format().is_complex);
}

}  // namespace
}  // namespace vitals

#include <cmath>

#include <edflib.h>
#include <gmock/gmock.h>

#include "clients/cpp/credential_files.h"
#include "clients/ctl/remote/export.h"
#include "pipeline/graph/graph_spec.h"
#include "sensors/formats/open_recording.h"
#include "sensors/formats/vrec/format.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/support/program.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

class Vrec : public testing::Test {
 protected:
  void add(FrameTime time, std::vector<float> values, const std::string& channel = "chest") {
    origin->set_edge(std::string(source_edge));
    origin->mutable_graph()->set_kind(v1::SENSOR_KIND_CHEST);
    const Frame frame{time, channel_format(10, {channel}, "mm"), std::move(values)};
    bytes += vrec::record_of(encoder.encode(frame, origin));
    ends.push_back(bytes.size());
  }

  size_t frames_in(const std::string& content) {
    warnings.clear();
    const auto recording = open_recording(folder.write("cut.vrec", content), {},
                                          [&](const std::string& text) { warnings += text; });
    size_t count = 0;
    while (recording->next()) ++count;
    return count;
  }

  std::string exported(const std::string& name) const {
    remote::export_recording(folder.write("in.vrec", bytes), folder.path() / name);
    return folder.path() / name;
  }

  TempDir folder;
  FrameEncoder encoder;
  std::shared_ptr<v1::FrameOrigin> origin = std::make_shared<v1::FrameOrigin>();
  std::string bytes = vrec::file_header();
  std::vector<size_t> ends;
  std::string warnings;
};

TEST_F(Vrec, OpensWhereverItIsCutOff) {
  for (int i = 0; i < 4; ++i) add(7s + i * 200ms, {1, 2});
  for (size_t size = 1; size <= bytes.size(); ++size) {
    const size_t whole = std::ranges::upper_bound(ends, size) - ends.begin();
    ASSERT_EQ(frames_in(bytes.substr(0, size)), whole) << size;
    const bool is_clean = std::ranges::count(ends, size) > 0 || size == vrec::file_header().size();
    EXPECT_EQ(warnings.empty(), is_clean) << size;
  }
}

TEST_F(Vrec, GivesNoFrameThatIsDamagedAndRefusesALaterVersion) {
  for (int i = 0; i < 3; ++i) add(i * 200ms, {1, 2});
  for (size_t at = ends[0]; at < ends[1]; ++at) {
    std::string damaged = bytes;
    damaged[at] ^= 0x10;
    EXPECT_EQ(frames_in(damaged), 1) << at;
    EXPECT_FALSE(warnings.empty());
  }
  bytes[8] = 2;
  EXPECT_THAT(error_of([&] { frames_in(bytes); }).what(), HasSubstr("version 2"));
}

TEST_F(Vrec, ExportsCsvThatASpreadsheetTakesAsText) {
  add(1s, {0.25F, NAN}, "=cmd,x");
  EXPECT_EQ(read_file(exported("out.csv")), "t_s,_cmd_x_mm\n1.000000,0.25\n1.100000,\n");
}

TEST_F(Vrec, ExportsEdfWithItsGapsAnnotated) {
  const auto wave = [](int row) { return static_cast<float>(std::sin(row / 5.0)); };
  for (int row = 0; row < 50; ++row) {
    if (row / 10 != 2) add(3s + row * 100ms, {wave(row)});
  }
  const auto header = std::make_unique<edf_hdr_struct>();
  ASSERT_EQ(
      edfopen_file_readonly(exported("out.edf").c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS),
      0);
  std::vector<double> samples(50);
  EXPECT_EQ(edfread_physical_samples(header->handle, 0, 50, samples.data()), 50);
  for (int row = 0; row < 50; ++row)
    EXPECT_NEAR(samples[row], row / 10 == 2 ? header->signalparam[0].phys_min : wave(row), 5e-3);
  edf_annotation_struct gap{};
  EXPECT_EQ(edf_get_annotation(header->handle, 0, &gap), 0);
  EXPECT_EQ(gap.onset, 2 * EDFLIB_TIME_DIMENSION);
  EXPECT_EQ(header->annotations_in_file, 1);
  edfclose_file(header->handle);

  const Contents back(exported("again.edf"));
  const std::vector<double> times_s = back.times_s();
  ASSERT_EQ(times_s.size(), 40);
  EXPECT_NEAR(times_s[20], 3, 1e-6);
  EXPECT_NEAR(back.values()[20], wave(30), 5e-3);
}

TEST(TokenFile, ReadsTheSameHoweverItWasSaved) {
  using namespace std::string_literals;
  const TempDir folder;
  for (const std::string& saved : {"ab"s,
                                   "\xEF\xBB\xBF"
                                   "ab \r\n"s,
                                   "\xFF\xFE"
                                   "a\0b\0\n\0"s}) {
    EXPECT_EQ(remote::read_token(folder.write("token", saved)), "ab");
  }
  EXPECT_THAT(error_of([&] { remote::read_token(folder.write("token", "a\nb")); }).what(),
              HasSubstr("one word"));
}

}  // namespace
}  // namespace vitals::test

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sndfile.h>

#include "sensors/core/bytes.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/support/paths.h"

namespace vitals::wfdb_test {
namespace {

using namespace std::string_literals;
using test::Contents;
using testing::ElementsAre;
using testing::HasSubstr;

class WfdbRecords : public testing::Test {
 protected:
  void write_samples(std::string_view name, const std::vector<int16_t>& samples) {
    folder.write(name, as_text(bytes_of(samples)));
  }
  Contents read(std::string_view header) { return Contents(folder.write("r.hea", header)); }
  std::string refusal(std::string_view header) {
    return test::error_of([&] { read(header); }).what();
  }

  test::TempDir folder;
};

// Each holds 1, -2, the invalid value, and 100.
TEST_F(WfdbRecords, EveryFormatIsDecoded) {
  const std::map<int, std::string> files{
      {16, "\x01\x00\xFE\xFF\x00\x80\x64\x00"s},
      {24, "\x01\x00\x00\xFE\xFF\xFF\x00\x00\x80\x64\x00\x00"s},
      {32, "\x01\x00\x00\x00\xFE\xFF\xFF\xFF\x00\x00\x00\x80\x64\x00\x00\x00"s},
      {61, "\x00\x01\xFF\xFE\x80\x00\x00\x64"s},
      {80, "\x81\x7E\x00\xE4"s},
      {160, "\x01\x80\xFE\x7F\x00\x00\x64\x80"s},
      {212, "\x01\xF0\xFE\x00\x08\x64"s},
      {310, "\x02\x00\xFC\x87\xC8\x00"s},
      {311, "\x01\xF8\x0F\x20\x64\x00"s}};
  for (const auto& [format, bytes] : files) {
    folder.write("r.dat", bytes);
    const Contents record = read(fmt::format("r 1 10 4\nr.dat {} 1 0 0 0 0 0 PLETH\n", format));
    EXPECT_THAT(record.values(), ElementsAre(1, -2, 100)) << format;
    EXPECT_THAT(record.times_s(), ElementsAre(0, 0.1, 0.3)) << format;
  }
  folder.write("r.dat", "\x01\xFD\x80");
  EXPECT_THAT(read("r 1 10\nr.dat 8 1 0 0 50 0 0 PLETH\n").values(), ElementsAre(51, 48, -80));
}

TEST_F(WfdbRecords, FlacHasAChannelForEachSignal) {
  SF_INFO info{.samplerate = 96'000, .channels = 2, .format = SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
  SNDFILE* sound = sf_open((folder.path() / "r_p.dat").c_str(), SFM_WRITE, &info);
  const std::vector<int16_t> rows{7, 1, 7, -2, 7, -32768, 7, 100};
  sf_writef_short(sound, rows.data(), 4);
  sf_close(sound);
  folder.write("r.hea",
               "r 2 5 2\nr_p.dat 516x2 1 0 0 0 0 0 ABP\nr_p.dat 516x2 1 0 0 0 0 0 Pleth\n");
  const Contents record(folder.path() / "r_p.dat");
  EXPECT_THAT(record.values(), ElementsAre(1, -2, 100));
  EXPECT_EQ(record.format().rate_hz, 10);
}

TEST_F(WfdbRecords, GainBaselineOffsetSkewAndFramesAreApplied) {
  write_samples("r.dat", {-1, 0, 10, 12, 0, 14, 16, 0, 18, 20});
  const Contents record = read(
      "# made by hand\r\nr 2 5/1000(3) 3\r\nr.dat 16+2 200 16 0 0 0 0 II\r\n"
      "r.dat 16x2:1+2 2(10)/NU 16 0 0 0 0 PLETH,\r\n# age: 60\r\n");
  EXPECT_THAT(record.values(), ElementsAre(2, 3, 4, 5));
  EXPECT_THAT(record.times_s(), ElementsAre(0, 0.1, 0.2, 0.3));
}

TEST_F(WfdbRecords, IsNamedByItsHeaderItsSamplesOrItsName) {
  write_samples("r.dat", {1, 2});
  folder.write("r.hea", "r 1 10 2 22:30:15.5 2/3/2024\nr.dat 16 1 0 0 0 0 0 PLETH\n");
  for (const char* name : {"r.hea", "r.dat", "r"}) {
    EXPECT_THAT(Contents(folder.path() / name).values(), ElementsAre(1, 2)) << name;
  }
  EXPECT_EQ(open_recording(folder.path() / "r", {}, {})->start_time()->time_s, 1'709'418'615.5);
}

TEST_F(WfdbRecords, SegmentsAreJoinedWithGapsWhereTheSignalIsAbsent) {
  folder.write("layout.hea", "layout 2 10 0\n~ 0 1 0 0 0 0 0 II\n~ 0 1 0 0 0 0 0 PLETH\n");
  folder.write("a.hea", "a 2 10 2\na.dat 16 1 0 0 0 0 0 II\na.dat 16 1 0 0 0 0 0 PLETH\n");
  folder.write("b.hea", "b 1 10 2\nb.dat 16 1 0 0 0 0 0 II\n");
  folder.write("c.hea", "c 1 10 2\nb.dat 16 2 0 0 0 0 0 PLETH\n");
  write_samples("a.dat", {9, 1, 9, 2});
  write_samples("b.dat", {6, 8});
  const Contents record = read("r/5 2 10 12\nlayout 0\na 2\n~ 6\nb 2\nc 2\n");
  EXPECT_THAT(record.values(), ElementsAre(1, 2, 3, 4));
  EXPECT_THAT(record.times_s(), ElementsAre(0, 0.1, 1, 1.1));
  EXPECT_THAT(read("r/2 2 10\na 2\na 2\n").values(), ElementsAre(1, 2, 1, 2));
  EXPECT_THAT(refusal("r/2 2 10\na 2\nd 2\n"), HasSubstr("segment d is missing"));
  EXPECT_THAT(refusal("r/2 2 10\na 2\n~ 99999999999\n"), HasSubstr("claims to last"));
}

TEST_F(WfdbRecords, ADaemonFollowsNoLinkThatAHeaderNames) {
  write_samples("elsewhere", {1, 2});
  create_symlink(folder.path() / "elsewhere", folder.path() / "r.dat");
  EXPECT_THAT(read("r 1 10 2\nr.dat 16 1 0 0 0 0 0 PLETH\n").values(), ElementsAre(1, 2));
  EXPECT_THAT(test::error_of([&] { Contents(folder.path() / "r", {.from_flags = false}); }).what(),
              HasSubstr("no links"));
}

TEST_F(WfdbRecords, DamageIsRefusedWithItsCause) {
  write_samples("r.dat", {1, 2});
  const std::string rest = " 1 0 0 0 0 0 PLETH\n";
  EXPECT_THAT(refusal("r 1 10 999999999999\nr.dat 16" + rest), HasSubstr("but it holds 2"));
  EXPECT_THAT(refusal("r 2 10 2\nr.dat 16" + rest), HasSubstr("header is cut short"));
  EXPECT_THAT(refusal("r 1 10 2\ns.dat 16" + rest), HasSubstr("s.dat, which is missing"));
  EXPECT_THAT(refusal("r 1 10 2\n../r.dat 16" + rest), HasSubstr("must lie beside the header"));
  EXPECT_THAT(refusal("r 1 10 2\nr.dat 17" + rest), HasSubstr("17 is no WFDB signal format"));
  EXPECT_THAT(refusal("r 1 0 2\nr.dat 16" + rest), HasSubstr("'0' for its sampling frequency"));
}

}  // namespace
}  // namespace vitals::wfdb_test

#include <cmath>
#include <functional>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "sensors/core/bytes.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/support/paths.h"

// Files that devices and data sets write in ways of their own.
namespace vitals::device_tables_test {
namespace {

using namespace std::string_literals;
using test::Contents;
using testing::HasSubstr;

constexpr int rows = 1000;
const RecordingOptions ppg{.kind = SensorKind::ppg};

int sample(int row) { return static_cast<int>(500 + 100 * std::sin(row / 20.0)); }

std::string lines(const std::function<std::string(int)>& line_of) {
  std::string text;
  for (int row = 0; row < rows; ++row) text += line_of(row) + '\n';
  return text;
}

class DeviceTables : public testing::Test {
 protected:
  Contents read(const std::string& text, const RecordingOptions& options = {}) {
    return Contents(folder.write("table.csv", text), options);
  }
  long double start_s() {
    return open_recording(folder.path() / "table.csv", ppg, [](auto&) {})->start_time()->time_s;
  }
  std::string refusal(const std::string& text) {
    return test::error_of([&] { read(text); }).what();
  }

  test::TempDir folder;
};

void expect_rows_in_place(const Contents& table, double rate_hz, int missing = 0) {
  const std::vector<double> times_s = table.times_s();
  const std::vector<float> values = table.values();
  ASSERT_EQ(values.size(), rows - missing) << table.warnings;
  EXPECT_EQ(table.format().rate_hz, rate_hz);
  for (size_t index = 0; index < values.size(); ++index) {
    ASSERT_EQ(values[index], sample(static_cast<int>(std::lround(times_s[index] * rate_hz))));
  }
  EXPECT_TRUE(std::ranges::none_of(table.frames, &Frame::restarted));
}

TEST_F(DeviceTables, AStrayStampCostsOnlyItsRow) {
  for (const int64_t start_ms : {226'000LL, 1'700'000'000'000LL}) {
    for (const int64_t stray_ms : {int64_t{0}, int64_t{4'294'967'295}, start_ms + 60'000}) {
      for (const auto& [first, count] : {std::pair{0, 1}, {0, 3}, {1, 1}, {500, 30}, {999, 1}}) {
        SCOPED_TRACE(fmt::format("{} {} {}", start_ms, stray_ms, first));
        const auto line_of = [&, from = first, to = first + count](int row) {
          const bool strays = row >= from && row < to;
          return fmt::format("{},{}", strays ? stray_ms : start_ms + 10L * row, sample(row));
        };
        const Contents table = read("time,ppg\n" + lines(line_of));
        expect_rows_in_place(table, 100, count);
        EXPECT_THAT(table.warnings, HasSubstr("strays"));
        EXPECT_NEAR(start_s(), static_cast<double>(start_ms) / 1000, 1e-3);
      }
    }
  }
}

TEST_F(DeviceTables, AStrayStampDoesNotCostATableOfValuesItsOtherRows) {
  for (const auto& [stray_row, stray_s] : {std::pair{0, 0}, {50, 0}, {50, 1'700'005'000}}) {
    const auto line_of = [stray = stray_row, time_s = stray_s](int row) {
      return fmt::format("{},97", row == stray ? time_s : 1'700'000'000 + row);
    };
    const auto path = folder.write("spo2.csv", "time,spo2\n" + lines(line_of));
    const auto values = std::get<1>(open_recording_or_values(path, {}, [](auto&) {}));
    int count = 0;
    while (values->next()) ++count;
    EXPECT_EQ(count, rows - 1);
  }
}

TEST_F(DeviceTables, PhysioNetExportsReadInEachOfTheirForms) {
  const std::map<std::string, std::string> forms{
      {"'Elapsed time','RESP,','PLETH,'\n'hh:mm:ss.mmm','pm','NU'\n", "'0:0{0}.{1:03}',-,{3}"},
      {"'Time','II','PLETH'\n'hh:mm:ss.mmm','mV','mV'\n", "'[10:00:0{0}.{1:03}]',0.1,{3}"},
      {"'sample interval','II','PLETH'\n'0.008 sec','mV','mV'\n", "{2},0.1,{3}"},
      {"  Time  Date\t  II\tPLETH\n(hh:mm:ss.mmm dd/mm/yyyy)\t(mV)\t(NU)\n",
       "[10:00:0{0}.{1:03} 13/01/2000]\t  0.1\t  {3}"},
      {"'Time and date','II','PLETH'\n'hh:mm:ss.mmm dd/mm/yyyy','mV','mV'\n",
       "'[10:00:0{0}.{1:03} 02/01/2000]',0.1,{3}"}};
  for (const auto& [header, form] : forms) {
    SCOPED_TRACE(header);
    const auto line_of = [layout = form](int row) {
      return fmt::format(fmt::runtime(layout), row / 125, row % 125 * 8, row, sample(row));
    };
    expect_rows_in_place(read(header + lines(line_of)), 125);
    if (header.starts_with("'Time and date'")) {
      EXPECT_EQ(start_s(), 946'807'200);
    }
  }
}

TEST_F(DeviceTables, ARowOfUnitsLeavesTheNamesAboveIt) {
  const std::string body =
      lines([](int row) { return fmt::format("{},{},{}", 20 * row, row % 7, sample(row)); });
  for (const char* units : {"ms,bpm,raw", "ms,mmHg,µV", "ms,°C,", "ms,furlongs,photons"}) {
    SCOPED_TRACE(units);
    expect_rows_in_place(read("time,other,pleth\n"s + units + '\n' + body), 50);
    expect_rows_in_place(
        read("time,CH1,CH2\n"s + units + '\n' + body, {.kind = SensorKind::ppg, .column = "ch2"}),
        50);
  }
}

TEST_F(DeviceTables, EmpaticaStatesItsStartAndItsRate) {
  const std::string body = lines([](int row) { return fmt::format("{}.00", sample(row)); });
  for (const char* start : {"1495437325.000000", "2017-05-22 07:15:25"}) {
    const std::string text = start + "\n64.000000\n"s + body;
    expect_rows_in_place(read(text), 64);
    EXPECT_EQ(start_s(), 1'495'437'325);
    EXPECT_THAT(read(text, {.rate_hz = 100}).warnings, HasSubstr("the file says 64 Hz"));
  }
}

TEST_F(DeviceTables, OpenSignalsStatesItsRateItsStartAndItsSensors) {
  const std::string header =
      "# OpenSignals Text File Format. Version 1\n"
      R"(# {"20:16": {"sensor": ["BVP", "PZT"], "column": ["nSeq", "I1", "A1", "A2"], )"
      R"("sampling rate": 100, "date": "2017-5-22", "time": "7:15:25.5"}})"
      "\n# EndOfHeader\n";
  const std::string text =
      header + lines([](int row) {
        const bool is_lost = row == 110 || row == 111;
        return is_lost ? "#" : fmt::format("{0}\t0\t{1}\t{1}\t", row % 16, sample(row));
      });
  expect_rows_in_place(read(text, ppg), 100, 2);
  EXPECT_EQ(start_s(), 1'495'437'325.5);
  expect_rows_in_place(read(text, {.kind = SensorKind::ppg, .column = "A2"}), 100, 2);
  const auto [low, high] = std::ranges::minmax(read(text, {.kind = SensorKind::chest}).values());
  EXPECT_NEAR(high - low, 6, 0.3);
  EXPECT_THAT(refusal(std::string(text).erase(text.find("}}"), 1)), HasSubstr("header on line 2"));
}

std::string box(std::string_view name, const std::string& content) {
  return std::string(as_text(pack(__builtin_bswap32(8 + content.size())))).append(name) + content;
}

TEST_F(DeviceTables, LossySoundIsRefusedByItsName) {
  const std::string frame = "\xFF\xFB\x90\x64" + std::string(413, 'U');
  const std::string track = box("trak", box("mdia", box("hdlr", std::string(8, '\0') + "soun")));
  EXPECT_THAT(refusal("ID3\x04" + std::string(200, ' ')), HasSubstr("this is MP3 sound"));
  EXPECT_THAT(refusal(frame + frame), HasSubstr("this is MP3 sound"));
  EXPECT_THAT(refusal(box("ftyp", "M4A 0000")), HasSubstr("this is M4A sound"));
  EXPECT_THAT(refusal(box("ftyp", "mp420000") + box("mdat", frame) + box("moov", track)),
              HasSubstr("this is M4A sound"));
}

}  // namespace
}  // namespace vitals::device_tables_test

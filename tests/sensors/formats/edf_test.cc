#include <cmath>

#include <gmock/gmock.h>

#include "sensors/formats/edf/annotations.h"
#include "sensors/transport/io/files.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/sensors/study_writer.h"
#include "tests/support/paths.h"

namespace vitals::edf_test {
namespace {

using test::Contents;
using test::Edf;
using test::EdfSignal;
using testing::AllOf;
using testing::ElementsAre;
using testing::FloatNear;
using testing::HasSubstr;
using testing::Pointwise;

constexpr int seconds = 60;
constexpr long double stated_start_s = 1'709'418'615;  // 2024-03-02 22:30:15

EdfSignal wave(std::string label, std::string unit = "mm", size_t rate_hz = 10, double size = 300) {
  EdfSignal signal{std::move(label), std::move(unit), rate_hz};
  for (size_t at = 0; at < seconds * rate_hz; ++at) {
    const double time_s = static_cast<double>(at) / static_cast<double>(rate_hz);
    signal.digital.push_back(static_cast<int32_t>(size * std::sin(1.5 * time_s)));
  }
  return signal;
}

std::vector<float> physical(const EdfSignal& signal) {
  std::vector<float> values(signal.digital.begin(), signal.digital.end());
  for (float& value : values) value /= 100;
  return values;
}

class EdfFiles : public testing::Test {
 protected:
  Contents read(const Edf& edf, const RecordingOptions& options = {}) {
    return Contents(folder.write("study.edf", edf.bytes()), options);
  }
  std::string refusal(const std::string& bytes, const RecordingOptions& options = {}) {
    return test::error_of([&] { Contents(folder.write("study.edf", bytes), options); }).what();
  }
  std::unique_ptr<Recording> open(const Edf& edf) {
    return open_recording(folder.write("study.edf", edf.bytes()), {}, [](const std::string&) {});
  }

  test::TempDir folder;
};

TEST_F(EdfFiles, EdfAndBdfGiveTheirSamplesAndStart) {
  for (const bool is_bdf : {false, true}) {
    const EdfSignal belt = wave("Thor", "mm", 10, is_bdf ? 3e6 : 300);
    const Edf edf{{wave("EEG Fpz-Cz", "uV", 100), belt}, is_bdf};
    const Contents contents = read(edf);
    EXPECT_THAT(contents.values(), Pointwise(FloatNear(is_bdf ? 1e-2F : 1e-5F), physical(belt)));
    EXPECT_NEAR(contents.times_s().back(), seconds - 0.1, 1e-6);
    EXPECT_EQ(contents.warnings, "");
    EXPECT_EQ(open(edf)->start_time()->time_s, stated_start_s);
  }
}

TEST_F(EdfFiles, UsualLabelsTellTheKindAndTheChannel) {
  for (const char* label : {"THOR RES", "Resp chest", "Chest", "Resp C", "Effort THO", "RESP,"}) {
    EXPECT_THAT(read({{wave("ECG chest"), wave("Resp nasal"), wave(label)}}).description,
                HasSubstr("displacement from channel 3"));
  }
  EXPECT_THAT(read({{wave("ABDO RES"), wave("THOR RES")}}).description, HasSubstr("channel 2"));
  EXPECT_THAT(read({{wave("II"), wave("Plethysmogram")}}).description,
              HasSubstr("ppg from channel 2"));
}

TEST_F(EdfFiles, AChannelIsChosenByLabelOrNumber) {
  const Edf edf{{wave("Thor"), wave("ABDO RES"), wave("Pleth", "", 25), wave("Aux 1")}};
  for (const char* column : {"ABDO RES", "abdo res", "abdo", "2"}) {
    EXPECT_THAT(read(edf, {.column = column}).description, HasSubstr("channel 2")) << column;
  }
  EXPECT_EQ(read(edf, {.kind = SensorKind::ppg}).format().rate_hz, 25);
  EXPECT_THAT(read(edf, {.kind = SensorKind::ppg, .column = "aux1"}).description,
              HasSubstr("channel 4"));
}

TEST_F(EdfFiles, DoubtIsRefusedWithTheListOfChannels) {
  const std::string both = Edf{{wave("Thor"), wave("Pleth", "", 25)}}.bytes();
  EXPECT_THAT(refusal(both), AllOf(HasSubstr("--kind"), HasSubstr("2 'Pleth' (25 Hz)")));
  EXPECT_THAT(refusal(both, {.column = "Flow"}), HasSubstr("no channel is called 'Flow'"));
  EXPECT_THAT(refusal(Edf{{wave("Chest 1"), wave("Chest 2")}}.bytes()), HasSubstr("--column"));
  for (const char* other : {"EEG", "Pleth", "SpO2"}) {
    EXPECT_THAT(refusal(Edf{{wave(other)}}.bytes(), {.kind = SensorKind::chest}),
                HasSubstr("no label says which"));
  }
}

TEST_F(EdfFiles, ABeltOfAnyScaleHasAnOrdinaryBreath) {
  for (const auto& [unit, size] : {std::pair{"\xB5V", 30'000}, {"mV", 20}, {"", 3000}}) {
    const auto [low, high] = std::ranges::minmax(read({{wave("Thor", unit, 10, size)}}).values());
    EXPECT_NEAR(high - low, 6, 0.2) << unit;
  }
  EXPECT_NEAR(std::ranges::max(read({{wave("Thor", "cm")}}).values()), 30, 0.2);
}

TEST_F(EdfFiles, ALongApneaDoesNotPassTheHeartbeatOffAsTheBreath) {
  EdfSignal belt = wave("Thor", "uV", 10, 10'000);
  for (int at = 0; at < 3000; ++at) {
    belt.digital.push_back(static_cast<int32_t>(200 * std::sin(0.6 * at)));
  }
  EXPECT_NEAR(std::ranges::max(read({{belt}}).values()), 3, 0.5);
}

TEST_F(EdfFiles, SaturationComesOnceASecondAndIsMissingWithTheProbeOff) {
  EdfSignal spo2{"SaO2", "%", 2, {9000, 9000, 0, 0, 12'700, 12'700, 9500, 0}};
  spo2.digital.resize(2 * size_t{seconds}, 9700);
  const auto values = open({{wave("Thor"), spo2}})->saturation();
  std::vector<std::optional<double>> percents;
  while (const auto reading = values->next()) {
    EXPECT_EQ(reading->time, std::chrono::seconds(percents.size()));
    percents.push_back(reading->pulse.spo2_percent.value);
  }
  ASSERT_EQ(percents.size(), seconds);
  percents.resize(5);
  EXPECT_THAT(percents, ElementsAre(90, std::nullopt, std::nullopt, std::nullopt, 97));
}

TEST_F(EdfFiles, ADiscontinuousFileHasGaps) {
  Edf edf{{wave("Thor")}};
  for (int record = 0; record < seconds; ++record) {
    edf.onsets_s.push_back(0.25 + record + (record < 30 ? 0 : 7200));
  }
  const Contents contents = read(edf);
  EXPECT_NEAR(contents.times_s().at(299), 29.9, 1e-6);
  EXPECT_NEAR(contents.times_s().at(300), 7230, 1e-6);
  EXPECT_THAT(contents.warnings, HasSubstr("7200 s"));
  EXPECT_EQ(open(edf)->start_time()->time_s, stated_start_s + 0.25);
  edf.onsets_s[40] = 3;
  EXPECT_THAT(refusal(edf.bytes()), HasSubstr("record 41 starts at 2.75 s"));
}

TEST_F(EdfFiles, HeadersThatBendTheRulesAreRead) {
  Edf edf{.signals = {wave("Thor"), wave("Unused")}, .recording = "ward 3", .stated_records = "-1"};
  edf.signals[0].physical_high = "327,67";
  edf.signals[1].physical_high = "-327.68";
  for (const char* start : {"02/03/2422:30:15", "2.3.24  22.30.15"}) {
    edf.date_and_time = start;
    EXPECT_EQ(open(edf)->start_time()->time_s, stated_start_s);
  }
  edf.date_and_time = "00.00.00--------";
  EXPECT_FALSE(open(edf)->start_time());
  EXPECT_THAT(read(edf).values(), Pointwise(FloatNear(1e-5F), physical(edf.signals[0])));
}

TEST_F(EdfFiles, AFileOfAnotherSizeThanItSaysIsRefused) {
  Edf edf{{wave("Thor")}};
  EXPECT_THAT(refusal(edf.bytes().substr(0, 1000)),
              HasSubstr("promises 60 records, but it holds 24"));
  EXPECT_THAT(refusal(edf.bytes().substr(0, 300)), HasSubstr("cut short within its EDF header"));
  edf.stated_records = "99999999";
  EXPECT_THAT(refusal(edf.bytes()), HasSubstr("cut short"));
  edf.stated_records = "10";
  EXPECT_THAT(refusal(edf.bytes()), HasSubstr("longer than it says"));
}

TEST_F(EdfFiles, ThousandsOfAnnotationsFitInAShortFile) {
  std::vector<Annotation> written;
  written.reserve(5000);
  for (int index = 0; index < 5000; ++index) written.push_back({index / 100.0, 12.5, "Apnée"});
  const auto path = folder.path() / "episodes.edf";
  write_edf_annotations(path, StartTime{stated_start_s + 0.5, true}, 30, written);
  const std::string bytes = read_whole_file(path);
  EXPECT_EQ(bytes.substr(168, 16), "02.03.2422.30.15");
  const std::vector<Annotation> read = edf::parse_annotations(std::string_view(bytes).substr(512));
  ASSERT_EQ(read.size(), written.size() + 1);
  EXPECT_EQ(read.front().onset_s, 0.5);
  EXPECT_EQ(read.back().onset_s, 50.49);
  EXPECT_EQ(read.back().duration_s, 12.5);
  EXPECT_EQ(read.back().text, "Apnée");
  EXPECT_THAT(refusal(bytes), HasSubstr("annotations, but no signal"));
}

TEST_F(EdfFiles, AnnotationsReplaceOnlyEarlierAnnotations) {
  const auto path = folder.path() / "episodes.edf";
  write_edf_annotations(path, std::nullopt, 60, {{1, 2, "first"}});
  write_edf_annotations(path, std::nullopt, 60, {{1, 2, "second"}});
  EXPECT_THAT(read_whole_file(path), HasSubstr("second"));
  const std::string study = Edf{.signals = {wave("Thor")}, .recording = "X vitalsd"}.bytes();
  const auto input = folder.write("study.edf", study);
  EXPECT_EQ(test::error_of([&] { write_edf_annotations(input, std::nullopt, 60, {}); }).kind(),
            Error::Kind::already_exists);
  EXPECT_EQ(read_whole_file(input), study);
}

}  // namespace
}  // namespace vitals::edf_test

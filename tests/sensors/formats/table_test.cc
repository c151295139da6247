#include <cmath>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/sensors/expect_error.h"
#include "tests/sensors/formats/contents.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using test::Contents;
using testing::DoubleNear;
using testing::FloatNear;
using testing::HasSubstr;
using testing::Pointwise;

constexpr int rows = 500;
constexpr double rate_hz = 50;
const RecordingOptions chest{.kind = SensorKind::chest};
const RecordingOptions chest_at_rate{.kind = SensorKind::chest, .rate_hz = rate_hz};

double sample_mm(int row) { return std::round(300 * std::sin(row / 30.0)) / 100; }

// A row for each sample. `layout` may use its number {n}, its time {s} and {ms}, that time in two
// parts {whole} and {part}, and its value {mm} and {m}.
std::string body(std::string_view layout, int first = 0, int end = rows) {
  std::string text;
  for (int row = first; row < end; ++row) {
    text += fmt::format(fmt::runtime(layout), fmt::arg("n", row), fmt::arg("s", row / rate_hz),
                        fmt::arg("ms", row * 20), fmt::arg("whole", row / 50),
                        fmt::arg("part", row % 50 * 20), fmt::arg("mm", sample_mm(row)),
                        fmt::arg("m", sample_mm(row) / 1000));
  }
  return text;
}

std::string clean() { return "time_s,chest_mm\n" + body("{s},{mm}\n"); }

std::string with_decimal_commas(std::string text) {
  std::ranges::replace(text, '.', ',');
  return text;
}

std::string utf16(std::string_view text, bool is_big_endian) {
  std::string wide;
  for (const char c : text) wide += is_big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

Contents read(const std::string& text, const RecordingOptions& options = chest) {
  const test::TempDir folder;
  return Contents(folder.write("table.csv", text), options);
}

std::string refusal(const std::string& text, const RecordingOptions& options = chest) {
  return test::error_of([&] { read(text, options); }).what();
}

void expect_all_samples(const Contents& table, double tolerance_s = 1e-6) {
  std::vector<float> values(rows);
  std::vector<double> times_s(rows);
  for (int row = 0; row < rows; ++row) {
    values[row] = static_cast<float>(sample_mm(row));
    times_s[row] = row / rate_hz;
  }
  EXPECT_THAT(table.values(), Pointwise(FloatNear(1e-6F), values));
  EXPECT_THAT(table.times_s(), Pointwise(DoubleNear(tolerance_s), times_s));
  EXPECT_NEAR(table.format().rate_hz, rate_hz, 0.1);
}

TEST(Table, OrdinaryFilesReadLikeACleanOne) {
  const std::map<std::string, std::string> files{
      {"clean", clean()},
      {"no header", body("{s},{mm}\n")},
      {"no last line end", clean().substr(0, clean().size() - 1)},
      {"titles", "Belt export, ward 3\nSubject: 12\n\n" + clean()},
      {"titles in cells", "Subject,12\nRate,50\n" + clean()},
      {"a title and no header", "Belt 2, night of 3.4.2024\n\n" + body("{s}\t{mm}\n")},
      {"numbered channel", "time,1\n" + body("{s},{mm}\n")},
      {"remarks", "# made by logger 2.1\n# time_s,chest_mm\n" + body("{s},{mm}\n") + "# end\n"},
      {"units row", "time,chest\nms,m\n" + body("{ms},{m}\n")},
      {"units in words", "time (seconds),chest (metres)\n" + body("{s},{m}\n")},
      {"semicolons", "time_s;chest_mm\n" + body("{s};{mm}\n")},
      {"tabs", "time_s\tchest_mm\n" + body("{s}\t{mm}\n")},
      {"spaces", "  Time (s)   Chest (mm)\n" + body("{s:10.3f} {mm:12.2f}\n")},
      {"spaces after commas", "time_s, chest_mm\n" + body("{s}, {mm}\n")},
      {"quotes", "\"time_s\",\"chest_mm\"\n" + body("\"{s}\",\"{mm}\"\n")},
      {"decimal commas", with_decimal_commas("time_s;chest_mm\n" + body("{s};{mm}\n"))},
      {"quoted decimal commas", with_decimal_commas(body("\"{s}\",\"{mm}\"\n"))},
      {"exponents", body("{s:.6e} {mm:.6E}\n")},
      {"byte-order mark", "\xEF\xBB\xBF" + body("{s},{mm}\n")},
      {"UTF-16", "\xFF\xFE" + utf16(clean(), false)},
      {"UTF-16, big-endian", "\xFE\xFF" + utf16(clean(), true)},
      {"UTF-16, unmarked", utf16(clean(), false)},
      {"CRLF", "time_s,chest_mm\r\n" + body("{s},{mm}\r\n")},
      {"CR", "time_s,chest_mm\r" + body("{s},{mm}\r")},
      {"empty rows", "\n\ntime_s,chest_mm\n" + body("{s},{mm}\n\n") + ",\n,\n"},
      {"empty columns", ",time_s,chest_mm,,\n" + body(",{s},{mm},,\n")},
      {"upper case", "TIME_MS,CHEST_MM\n" + body("{ms},{mm}\n")},
      {"other columns", "n,note,chest,time\n" + body("{n},ok,{mm},{s}\n")},
      {"header again",
       "t,chest\n" + body("{s},{mm}\n", 0, 99) + "t,chest\n" + body("{s},{mm}\n", 99)},
      {"milliseconds", body("{ms},{mm}\n")},
      {"epoch seconds", body("17000000{whole:02}.{part:03},{mm}\n")},
      {"epoch milliseconds", body("1700000{ms:06},{mm}\n")},
      {"date and time", "date,chest\n" + body("2024-02-29 13:00:{whole:02}.{part:03},{mm}\n")},
      {"ISO 8601", body("2024-02-29T13:00:{whole:02}.{part:03}+01:00,{mm}\n")},
      {"day first", body("01/02/2024 13:00:{whole:02}.{part:03};{mm}\n")},
      {"terminal log", body("[2024-02-29 13:00:{whole:02}.{part:03}] {mm}\n")},
      {"time of day", body("23:59:5{whole}.{part:03},{mm}\n")},
  };
  for (const auto& [name, text] : files) {
    SCOPED_TRACE(name);
    const Contents table = read(text);
    expect_all_samples(table);
    EXPECT_EQ(table.warnings, "");
  }
}

TEST(Table, BareValuesTakeTheirRateFromTheOption) {
  for (const std::string& text : {body("{mm}\n"), "chest\n" + body("{mm}\n"), body("{n},{mm}\n"),
                                  with_decimal_commas(body("{mm:.2f}\n"))}) {
    expect_all_samples(read(text, chest_at_rate));
  }
}

TEST(Table, TimesOutrankAStatedRate) {
  for (const std::string& text : {clean(), "time,chest\n" + body("{s},{mm}\n"),
                                  "time,chest\n" + body("{ms},{mm}\n"), body("{s},{mm}\n")}) {
    for (const double stated_hz : {30, 65, 300}) {
      const Contents table = read(text, {.kind = SensorKind::chest, .rate_hz = stated_hz});
      expect_all_samples(table);
      EXPECT_THAT(table.warnings, HasSubstr("the times are used"));
    }
  }
}

TEST(Table, AStatedRateStillGivesTheUnitOfTicksOrOfMislabelledTimes) {
  expect_all_samples(read("time,chest\n" + body("{ms}0,{mm}\n"), chest_at_rate));
  expect_all_samples(read("time_s,chest\n" + body("{ms},{mm}\n"), chest_at_rate));
}

TEST(Table, FramesThatACounterSkipsTakeTheirTime) {
  std::string text = "frame,chest\n";
  for (int row = 0; row < rows; row += 4) text += body("{n},{mm}\n", row, row + 3);
  EXPECT_NEAR(read(text, chest_at_rate).times_s().back(), (rows - 2) / rate_hz, 0.01);
}

TEST(Table, RowsInBurstsThatSlowDownAreSpreadOverTheirTime) {
  constexpr int quick_rows = 20'000;
  std::string text = "time_s,chest\n";
  for (int row = 0; row < quick_rows + rows; ++row) {
    const int burst_row = row / 4 * 4;
    const double late_s = std::max(0, burst_row - quick_rows) * 0.01;
    text += fmt::format("{:.3f},{}\n", burst_row / rate_hz + late_s, sample_mm(row));
  }
  const std::vector<double> times_s = read(text).times_s();
  for (int row = quick_rows + 100; row < quick_rows + rows - 100; ++row) {
    ASSERT_NEAR(times_s.at(row + 1) - times_s.at(row), 0.03, 0.003) << row;
  }
}

TEST(Table, RowsThatShareAStampAreSpreadOut) {
  expect_all_samples(read("time,chest\n" + body("2024-02-29 13:00:{whole:02},{mm}\n")));
  expect_all_samples(read("time_s,chest\n" + body("{whole},{mm}\n")));
}

TEST(Table, TimesRiseWhereStampsCrowd) {
  const Contents table = read("time_s,chest_mm\n" + body("{s},{mm}\n", 0, 101) +
                                  "2.019,1\n2.0195,2\n" + body("{s},{mm}\n", 102),
                              chest_at_rate);
  EXPECT_TRUE(std::ranges::is_sorted(table.times_s()));
}

TEST(Table, TimeGoesOnPastMidnight) {
  std::string text;
  for (int row = 0; row < rows; ++row) {
    text += fmt::format("{}{:05.2f},{}\n",
                        row < 250 ? "23:59:" : "00:00:", std::fmod(55 + row / rate_hz, 60),
                        sample_mm(row));
  }
  expect_all_samples(read(text));
}

TEST(Table, EmptyCellsAndMissingRowsAreGapsInPlace) {
  const std::string head = "t,chest\n" + body("{s},{mm}\n", 0, 100);
  for (const char* gap : {"{s},\n", "{s},NaN\n", "{s},#DIV/0!\n", "{s},1e99\n", ""}) {
    const Contents table = read(head + body(gap, 100, 110) + body("{s},{mm}\n", 110));
    EXPECT_EQ(table.values().size(), rows - 10) << gap;
    EXPECT_NEAR(table.times_s().at(100), 2.2, 1e-6) << gap;
    EXPECT_THAT(table.frames, testing::Contains(testing::Field(&Frame::lost_before, 10))) << gap;
    EXPECT_THAT(table.warnings,
                HasSubstr(*gap == '\0' ? "gaps: 10" : "gaps: 10; the first is line 102"));
  }
}

TEST(Table, AFlawInTheFirstRowDoesNotHideTheHeadersUnits) {
  for (const std::string flaw : {"inf", "#DIV/0!", "about 0.5", "NaN", "error"}) {
    const Contents table = read("t,chest_m\n0," + flaw + "\n" + body("{s},{m}\n", 1));
    EXPECT_FLOAT_EQ(table.values().at(0), static_cast<float>(sample_mm(1))) << flaw;
    EXPECT_THAT(table.warnings, HasSubstr("line 2")) << flaw;
    if (flaw == "error") continue;  // alone on its line, that is as good a name as any
    const Contents bare = read("chest_m\n" + flaw + "\n" + body("{m}\n", 1), chest_at_rate);
    EXPECT_EQ(bare.values(), table.values()) << flaw;
    EXPECT_EQ(bare.times_s().at(0), 0.02) << flaw;
  }
}

TEST(Table, AFailedFormulaInTheFirstTimeCellIsNoComment) {
  for (const std::string flaw : {"#DIV/0!", "#NAME?", "#N/A"}) {
    const Contents table = read("t,chest_m\n" + flaw + ",0.001\n" + body("{s},{m}\n", 1));
    EXPECT_FLOAT_EQ(table.values().back(), static_cast<float>(sample_mm(rows - 1))) << flaw;
  }
}

TEST(Table, AClockThatJumpsIsARestart) {
  const Contents table = read(clean() + body("{s},{mm}\n"));
  EXPECT_NEAR(table.times_s().back(), 19.98, 1e-6);
  EXPECT_THAT(table.frames, testing::Contains(testing::Field(&Frame::restarted, true)).Times(1));
  EXPECT_THAT(table.warnings, HasSubstr("jumps of the clock"));
}

TEST(Table, WarnsOfAnUnusualRateThatMayBeAWrongUnit) {
  std::string text = "time,chest\n";
  for (int row = 0; row < rows; ++row)
    text += fmt::format("{},{}\n", row / 25.0 / 60, sample_mm(row));
  EXPECT_THAT(read(text).warnings, HasSubstr("taken to be in seconds, which makes 1500 rows"));
}

TEST(Table, TheHeaderMaySayWhatItMeasures) { expect_all_samples(read(clean(), {})); }

TEST(Table, AColumnIsChosenByNameOrNumber) {
  const std::string text = "t,Left Belt (mm),Right Belt (mm)\n" + body("{s},{m},{mm}\n");
  for (const char* column : {"3", "right belt", "RIGHT BELT (MM)"}) {
    expect_all_samples(read(text, {.kind = SensorKind::chest, .column = column}));
  }
}

TEST(Table, WhatIsInDoubtIsRefusedWithTheOptionThatSettlesIt) {
  EXPECT_THAT(refusal(body("{s},{mm}\n"), {}), HasSubstr("give --kind"));
  EXPECT_THAT(refusal(body("{mm}\n")), HasSubstr("no time column; give --rate"));
  EXPECT_THAT(refusal(body("{n},{mm}\n")), HasSubstr("give --rate"));
  EXPECT_THAT(refusal("t,a,b\n" + body("{s},{mm},{m}\n")),
              HasSubstr("give --column as a name or number from columns 1 't', 2 'a', 3 'b'"));
  EXPECT_THAT(refusal(clean(), {.column = "belly"}), HasSubstr("no column is called 'belly'"));
  EXPECT_THAT(refusal("t;chest\n" + body("{ms};1,{part:03}\n")), HasSubstr("give --decimal"));
  EXPECT_THAT(refusal("t,chest\n" + body("-{s},{mm}\n")), HasSubstr("time runs backwards"));
  EXPECT_THAT(refusal("t,chest\n" + body("{s} s,{mm}\n")), HasSubstr("'0 s' on line 2"));
  EXPECT_THAT(refusal(with_decimal_commas("t,chest\n" + body("{s:.2f},{mm:.2f}\n"))),
              HasSubstr("twice as many cells"));
  EXPECT_THAT(refusal("t,chest\n"), HasSubstr("no rows of numbers"));
  EXPECT_THAT(refusal(body("{mm},{mm},{mm},{mm},{mm},{mm},{mm},{mm},")),
              HasSubstr("one sample a line"));
}

TEST(Table, MessagesCarryNoControlCharacters) {
  const std::string message = refusal("t,\x1B[2Ja,b\n" + body("{s},{mm},{m}\n"));
  EXPECT_THAT(message, HasSubstr("'?[2Ja'"));
}

// As signals of any sort: what matters here is their rows and times.
TEST(Table, ReadsTheLogsOfRealInstruments) {
  const auto saved = test::reference_data("recordings/as-saved");
  if (!saved) GTEST_SKIP() << "the reference data is absent";
  struct Log {
    std::string name;
    std::optional<double> given_hz;
    std::string column;
    double rate_hz;
    float first;
  };
  for (const Log& log : std::vector<Log>{{"ppg_arduino_terminal.cap", {}, "", 63.7, 182},
                                         {"ppg_cms50e_values.txt", 60, "", 60, 73},
                                         {"ppg_heartpy_bare.csv", 100, "", 100, 530},
                                         {"ppg_heartpy_datetime.csv", {}, "", 100.4, 326},
                                         {"ppg_heartpy_ring.csv", 32, "", 32, 15926},
                                         {"ppg_max30102_no_header.csv", {}, "2", 100, 118810},
                                         {"ppg_max30102_sample_red_ir.csv", 25, "ir", 25, 131500},
                                         {"ppg_max30102_ticks.dat", 140, "3", 140, 3106416},
                                         {"ppg_phone_finger.csv", {}, "r", 28.3, 252.65F}}) {
    const Contents table(
        *saved / log.name,
        {.kind = SensorKind::chest, .rate_hz = log.given_hz, .column = log.column});
    EXPECT_NEAR(table.format().rate_hz / log.rate_hz, 1, 0.02) << log.name;
    EXPECT_EQ(table.values().front(), log.first) << log.name;
  }
}

}  // namespace
}  // namespace vitals

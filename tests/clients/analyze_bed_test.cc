#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <sstream>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "clients/ctl/analyze/rows.h"
#include "tests/clients/analyze_run.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// A chest belt over 150 s, which stands still from 60 s until 100 s.
class AnalyzeBed : public testing::Test {
 protected:
  std::string belt_from(double start_s) const {
    std::mt19937 random(1);
    std::normal_distribution noise_mm(0.0, 0.01);
    std::string text = "time_s,chest_mm\n";
    for (int row = 0; row <= 1500; ++row) {
      const double turns = 2 * std::numbers::pi * row / 10;
      const double breath_mm = row >= 600 && row < 1000 ? 0 : 2.5 * std::sin(turns / 4);
      text += fmt::format("{:.1f},{:.4f}\n", start_s + row / 10.0, breath_mm + noise_mm(random));
    }
    return folder.write("belt.csv", text);
  }

  // 97 %, but 82 % from 30 s until 60 s.
  std::string saturation(std::string text, const std::function<std::string(int, int)>& line) const {
    for (int second = 0; second <= 150; ++second) {
      text += line(second, second >= 30 && second < 60 ? 82 : 97) + "\n";
    }
    return folder.write("spo2.csv", text);
  }

  std::string plain_saturation() const {
    return saturation("t_s,spo2_percent\n",
                      [](int t, int v) { return fmt::format("{},{}", t, v); });
  }

  Outcome with(const std::string& file, std::vector<std::string> more = {}) const {
    more.insert(more.end(), {belt, "--with", file, "--alerts", "--format", "csv"});
    return analyze_with(more);
  }

  test::TempDir folder;
  std::string belt = belt_from(0);
};

TEST_F(AnalyzeBed, ShowsAnApneaWhileItIsActiveAndNotWhileItIsLatched) {
  const Outcome csv = analyze_with({belt, "--alerts", "--format", "csv"});
  EXPECT_EQ(csv.errors, "");
  EXPECT_THAT(csv.output, HasSubstr(",physiological_alert,technical_alert,alerts,phase,"));
  EXPECT_EQ(csv.cell(75, "apnea"), "1");
  EXPECT_EQ(csv.cell(75, "physiological_alert"), "");
  EXPECT_EQ(csv.cell(85, "physiological_alert"), "high");
  EXPECT_EQ(csv.cell(85, "alerts"), "apnea");
  EXPECT_EQ(csv.cell(115, "alerts"), "");
  EXPECT_THAT(
      split(analyze_with({belt, "--alerts", "--json"}).output, '\n').at(84),
      HasSubstr(R"("physiological_alert":"high","technical_alert":null,"alerts":["apnea"])"));
  EXPECT_THAT(
      analyze_with({belt, "--alerts"}).output,
      AllOf(HasSubstr("Apnea (high): no breath for 2"), HasSubstr("Alerts:    Apnea x1\n")));
}

TEST(AnalyzeRows, SayWhoIsAtTheBed) {
  const auto written = [](analyze::Format format, const Reading& reading) {
    std::ostringstream out;
    analyze::RowWriter(out, format, {}, "").write({reading}, {});
    return out.str();
  };
  using enum analyze::Format;
  EXPECT_THAT(
      written(csv, test::masked()),
      AllOf(HasSubstr(
                ",phase,others_in_view,breathing_masked,breathing_paradoxical,irregular_pulse\n"),
            HasSubstr(",someone_else,"), HasSubstr(",attended,1,1,0,\n")));
  EXPECT_THAT(written(csv, test::sleeping()), HasSubstr(",unknown,,0,0,\n"));
  EXPECT_THAT(written(csv, test::racing_unevenly()),
              AllOf(HasSubstr(",above_range,"), HasSubstr(",0,0,1\n")));
  EXPECT_THAT(written(json, test::choking()), HasSubstr(R"("phase":"in_bed","others_in_view":0,)"));
  EXPECT_THAT(written(table, test::masked()), HasSubstr("attended +1"));
  EXPECT_THAT(written(table, test::choking()), HasSubstr("occupied, NO AIR"));
}

TEST_F(AnalyzeBed, FusesATableOfValuesAndDrawsItsAlert) {
  const auto plot = folder.path() / "plot.svg";
  const Outcome csv = with(plain_saturation(), {"--plot", plot});
  EXPECT_EQ(csv.errors, "");
  EXPECT_EQ(csv.cell(29, "spo2_percent"), "97");
  EXPECT_EQ(csv.cell(30, "spo2_percent"), "82");
  EXPECT_NEAR(std::stod(csv.cell(50, "respiration_rate_bpm")), 15, 1);
  EXPECT_EQ(csv.cell(54, "alerts"), "");
  EXPECT_EQ(csv.cell(55, "alerts"), "spo2_low");
  EXPECT_EQ(csv.cell(55, "physiological_alert"), "medium");
  EXPECT_EQ(csv.cell(60, "alerts"), "");
  EXPECT_THAT(test::read_file(plot), AllOf(HasSubstr(">Oxygen saturation low<"),
                                           HasSubstr(">Apnea<"), HasSubstr(">Oxygen saturation<")));
}

TEST_F(AnalyzeBed, ReadsValuesAsPeopleSaveThem) {
  const std::string clean = with(plain_saturation()).output;
  const auto reads_alike = [&](const std::string& header, const char* row, int scale = 1) {
    const Outcome csv = with(saturation(
        header, [&](int t, int v) { return fmt::format(fmt::runtime(row), t * scale, v); }));
    EXPECT_EQ(csv.errors, "") << header;
    EXPECT_TRUE(csv.output == clean) << header;
  };
  reads_alike("\xEF\xBB\xBFOximeter export\r\nTime (s);SpO2 (%)\r\n", "{};{},0\r");
  reads_alike("time_ms\tSpO₂\n", "{}\t{} %", 1000);
  reads_alike("note,\"SpO2\",t_s\n", "ok,\"{1}\",{0}");
}

TEST_F(AnalyzeBed, AValueShowsThatSomeoneIsThere) {
  std::string still = "time_s,chest_mm\n";
  std::mt19937 random(1);
  std::normal_distribution noise_mm(0.0, 0.01);
  for (int row = 0; row < 1500; ++row)
    still += fmt::format("{},{}\n", row / 10.0, noise_mm(random));
  belt = folder.write("still.csv", still);
  ASSERT_EQ(analyze_with({belt, "--alerts", "--format", "csv"}).cell(50, "present"), "0");
  const Outcome csv = with(plain_saturation());
  EXPECT_EQ(csv.cell(50, "present"), "1");
  EXPECT_THAT(csv.cell(56, "alerts"), HasSubstr("spo2_low"));
}

TEST_F(AnalyzeBed, TakesAnOximetersOwnExport) {
  const auto every = [&](int step_s) {
    return with(saturation("Time (s),Oxygen Level,Pulse Rate,PI\n", [=](int t, int v) {
      return t % step_s == 0 ? fmt::format("{},{},160,2.5", t, v) : "";
    }));
  };
  const Outcome csv = every(5);
  EXPECT_EQ(csv.cell(34, "spo2_percent"), "82");
  EXPECT_EQ(csv.cell(54, "alerts"), "heart_rate_high");
  EXPECT_EQ(csv.cell(55, "alerts"), "heart_rate_high spo2_low");
  EXPECT_THAT(csv.errors, HasSubstr("('PI') is no vital"));
  EXPECT_THAT(every(30).errors, HasSubstr("its rows are 30 s apart"));
}

TEST_F(AnalyzeBed, LinesFilesUpByTheirClocks) {
  const auto from = [&](int start_s) {
    return saturation("t_s,spo2\n",
                      [=](int t, int v) { return fmt::format("{},{}", start_s + t, v); });
  };
  EXPECT_EQ(with(from(20)).cell(49, "spo2_percent"), "97");
  EXPECT_EQ(with(from(20)).cell(50, "spo2_percent"), "82");
  EXPECT_THAT(with(from(1'700'000'000)).errors, HasSubstr("taken to start together"));
  EXPECT_THAT(with(from(5000)).errors, HasSubstr("none of it lies within"));
  belt = belt_from(1'700'000'010);
  EXPECT_EQ(with(from(1'700'000'000)).cell(19, "spo2_percent"), "97");
  EXPECT_EQ(with(from(1'700'000'000)).cell(20, "spo2_percent"), "82");
}

TEST_F(AnalyzeBed, ShowsNoValueThatCannotBeAndNoneThatIsStale) {
  const Outcome csv = with(saturation("t_s,spo2\n", [](int t, int v) {
    return t > 100 ? "" : fmt::format("{},{}", t, t == 10 ? 0 : t == 11 ? 127 : v);
  }));
  EXPECT_EQ(csv.cell(10, "spo2_percent") + csv.cell(11, "spo2_percent"), "");
  EXPECT_THAT(csv.errors, HasSubstr("out of range, taken as missing: 2; the first is line 12"));
  EXPECT_EQ(csv.cell(102, "spo2_percent"), "97");
  EXPECT_EQ(csv.cell(103, "spo2_percent"), "");
  EXPECT_EQ(csv.cell(110, "technical_alert"), "medium");
  EXPECT_THAT(csv.cell(110, "alerts"), HasSubstr("sensor_offline"));
}

TEST_F(AnalyzeBed, SaysThatAColumnGaveNoValue) {
  const Outcome csv =
      with(saturation("t_s,spo2,pulse\n", [](int t, int) { return fmt::format("{},--,70", t); }));
  EXPECT_THAT(csv.errors, AllOf(HasSubstr("('spo2') gave no value"), Not(HasSubstr("'pulse'"))));
}

TEST_F(AnalyzeBed, TakesASecondRecordingWithOptionsOfItsOwn) {
  std::string text;
  for (int row = 0; row < 150 * 50; ++row) {
    const double turns = 2 * std::numbers::pi * 1.5 * row / 50;
    text += fmt::format("{:.4f}\n", std::sin(turns) + 0.4 * std::sin(2 * turns));
  }
  const std::string finger = folder.write("finger.txt", text);
  const Outcome refused = with(finger);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.errors, AllOf(HasSubstr("--kind"), HasSubstr("--with-options")));
  const Outcome csv = with(finger, {"--with-options", "--kind ppg --rate 50"});
  EXPECT_NEAR(std::stod(csv.cell(85, "heart_rate_bpm")), 90, 2);
  EXPECT_EQ(csv.cell(85, "physiological_alert"), "high");
}

TEST_F(AnalyzeBed, AProfileSetsTheLimits) {
  const auto alerts = [&](const std::string& profile) {
    return analyze_with({belt, "--alerts", "--profile", profile, "--format", "csv"})
        .cell(55, "alerts");
  };
  EXPECT_EQ(alerts("adult"), "");
  EXPECT_EQ(alerts("Infant"), "respiration_rate_low");
  EXPECT_EQ(analyze_with({belt, "--profile", "giant"}).status, 2);
}

}  // namespace
}  // namespace vitals

#include <cmath>
#include <numbers>
#include <thread>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/analyze/plot.h"
#include "tests/clients/analyze_run.h"
#include "tests/sensors/novelda_writer.h"
#include "tests/support/program.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

// 15 breaths and 72 beats a minute.
std::string chest_table(int seconds) {
  std::string text = "time_s,chest_mm\n";
  for (int row = 0; row <= 25 * seconds; ++row) {
    const double turns = 2 * std::numbers::pi * row / 25;
    text += fmt::format(
        "{},{:.4f}\n", row / 25.0,
        2.5 * std::sin(turns / 4) + 0.15 * std::sin(1.2 * turns) + 0.05 * std::sin(2.4 * turns));
  }
  return text;
}

class Analyze : public testing::Test {
 protected:
  std::string radar_file(int seconds, const sim::Script& script = {}) const {
    const auto frames = test::scene_frames(static_cast<size_t>(seconds * 17.05) + 2, script);
    return folder.write("radar.dat", test::novelda_file(frames, test::NoveldaFile::baseband_iq));
  }

  test::TempDir folder;
  std::string chest = folder.write("belt.csv", chest_table(45));
};

TEST_F(Analyze, OneLeastConfidenceServesAllStagesButOneThatIsGivenItsOwn) {
  const auto shows_breathing = [&](std::vector<std::string> options) {
    options.insert(options.end(), {chest, "--format", "csv", "--set", "min_confidence=1"});
    return !analyze_with(options).cell(45, "respiration_rate_bpm").empty();
  };
  EXPECT_FALSE(shows_breathing({}));
  EXPECT_TRUE(shows_breathing({"--set", "breath.min_confidence=0.5"}));
}

TEST_F(Analyze, CsvHasARowForEachWholeSecond) {
  const Outcome csv = analyze_with({chest, "--format", "csv"});
  EXPECT_EQ(csv.status, 0);
  EXPECT_EQ(csv.errors, "");
  EXPECT_THAT(csv.output, StartsWith("t_s,heart_rate_bpm,respiration_rate_bpm,present,apnea,"));
  EXPECT_EQ(split(csv.output, '\n').size(), 1 + 45);
  EXPECT_THAT(csv.output, HasSubstr("\n1,,,,,warming_up,"));
  EXPECT_EQ(csv.row(45)[0], "45");
  EXPECT_NEAR(std::stod(csv.row(45)[1]), 72, 2);
  EXPECT_NEAR(std::stod(csv.row(45)[2]), 15, 1);
  EXPECT_EQ(csv.row(45)[3], "1");
  EXPECT_EQ(csv.row(45)[4], "0");
}

TEST_F(Analyze, JsonIsAnObjectALine) {
  const Outcome json = analyze_with({chest, "--json"});
  EXPECT_EQ(json.output, analyze_with({chest, "--format", "json"}).output);
  EXPECT_THAT(json.output, StartsWith(R"({"t_s":1,"heart_rate_bpm":null,)"));
  EXPECT_THAT(split(json.output, '\n').at(44), HasSubstr(R"("present":true,"apnea":false)"));
}

TEST_F(Analyze, TheTableShowsAnApneaInARadarRecording) {
  const Outcome table = analyze_with({radar_file(80, {.pauses = {{{45, 25}}}}), "--rate", "17.05"});
  EXPECT_THAT(table.output, StartsWith("Novelda baseband I/Q, 56 I/Q bins"));
  EXPECT_THAT(table.output, HasSubstr("occupied, APNEA for "));
  EXPECT_THAT(table.output, HasSubstr("Apneas:    1\n"));
}

TEST_F(Analyze, OptionsReachTheGraph) {
  const std::string radar = radar_file(30);
  const auto with = [&](std::vector<std::string> more) {
    more.insert(more.end(), {radar, "--rate", "17.05", "--format", "csv"});
    const Outcome outcome = analyze_with(more);
    EXPECT_EQ(outcome.status, 0) << outcome.errors;
    return outcome.output;
  };
  const std::string near = with({"--zone", "0.4:0.9"});
  EXPECT_NE(near, with({}));
  EXPECT_EQ(near, with({"--set", "zone.near_m=0.4", "--set", "zone.far_m=0.9"}));
  EXPECT_NE(with({"--graph", "uwb-paper"}), with({}));
}

TEST_F(Analyze, ACutOffFileGivesTheReadingsSoFarAndAWarning) {
  const std::string radar = radar_file(20);
  const Outcome whole = analyze_with({radar, "--rate", "17.05", "--format", "csv"});
  std::filesystem::resize_file(radar, 180 * (24 + 112 * 4) + 100);
  const Outcome cut = analyze_with({radar, "--rate", "17.05", "--format", "csv"});
  EXPECT_EQ(cut.status, 0);
  EXPECT_EQ(split(cut.output, '\n').size(), 1 + 10);
  EXPECT_THAT(whole.output, StartsWith(cut.output));
  EXPECT_THAT(cut.errors, HasSubstr("the last record is cut off"));
}

TEST_F(Analyze, WrongUsageIsStatusTwo) {
  const std::map<std::string, std::vector<std::string>> cases{
      {"PATH is required", {}},
      {"give --rate", {radar_file(2)}},
      {"xml", {chest, "--format", "xml"}},
      {"chest", {chest, "--kind", "chets"}},
      {"uwb-paper", {chest, "--graph", "uwb-papr"}},
      {"choose another --graph", {chest, "--kind", "chest", "--graph", "uwb"}},
      {"STAGE.PARAM=VALUE", {chest, "--set", "window"}},
      {"NEAR:FAR", {chest, "--zone", "3:1"}},
      {"ends in .svg", {chest, "--plot", chest}}};
  for (const auto& [advice, arguments] : cases) {
    const Outcome outcome = analyze_with(arguments);
    EXPECT_EQ(outcome.status, 2) << advice;
    EXPECT_THAT(outcome.errors, HasSubstr(advice));
    EXPECT_EQ(outcome.output, "");
  }
  EXPECT_EQ(test::read_file(chest), chest_table(45));
}

TEST_F(Analyze, AFailureIsStatusOne) {
  const std::map<std::string, std::vector<std::string>> cases{
      {"No such file", {folder.path() / "absent.csv"}},
      {"the file is empty", {folder.write("empty.csv", "")}},
      {"cannot write the plot", {chest, "--plot", folder.path() / "absent/plot.svg"}}};
  for (const auto& [cause, arguments] : cases) {
    const Outcome outcome = analyze_with(arguments);
    EXPECT_EQ(outcome.status, 1) << cause;
    EXPECT_THAT(outcome.errors, HasSubstr(cause));
    EXPECT_EQ(outcome.output, "");
  }
}

TEST_F(Analyze, OutputThatCannotBeWrittenIsAFailure) {
  std::ostream broken(nullptr);
  std::ostringstream messages;
  EXPECT_THROW(analyze::run({{.path = chest}}, broken, messages), Error);
}

TEST_F(Analyze, ThePlotKeepsAFileNameAsText) {
  const auto file = folder.write("<script>&.csv", chest_table(45));
  const auto plot = folder.path() / "plot.svg";
  ASSERT_EQ(analyze_with({file, "--plot", plot}).status, 0);
  const std::string svg = test::read_file(plot);
  EXPECT_THAT(svg, HasSubstr("&#60;script&#62;&#38;.csv"));
  EXPECT_THAT(svg, HasSubstr(">occupied<"));
  EXPECT_THAT(svg, Not(HasSubstr("nan")));
  EXPECT_THAT(svg, testing::EndsWith("</svg>\n"));
}

TEST(AnalyzePlot, DoesNotGrowWithTheRecording) {
  const auto size_for = [](int seconds) {
    analyze::Plot plot("", "");
    for (int second = 1; second <= seconds; ++second) {
      const FrameTime time = std::chrono::seconds(second);
      plot.add({{.time = time,
                 .heart_rate_bpm = Vital::measured(60 + second % 7, 1),
                 .breath_wave = {time - 1s, 4, {0, 1, 0, -1}}}});
    }
    return plot.svg().size();
  };
  EXPECT_LT(size_for(100'000), 2 * size_for(10'000));
}

// Takes its time over the first row, as a long recording would over all of them.
class SlowSink : public std::stringbuf {
  std::streamsize xsputn(const char* text, std::streamsize count) override {
    if (view().empty()) std::this_thread::sleep_for(600ms);
    return std::stringbuf::xsputn(text, count);
  }
};

TEST_F(Analyze, ProgressAppearsOnceItTakesAWhileAndIsErased) {
  SlowSink sink;
  std::ostream out(&sink);
  std::ostringstream messages;
  analyze::Request request{{.path = chest}};
  request.shows_progress = true;
  analyze::run(request, out, messages);
  EXPECT_THAT(messages.str(), StartsWith("\rAnalysing: "));
  EXPECT_THAT(messages.str(), testing::EndsWith("\r\x1B[K"));
}

}  // namespace
}  // namespace vitals

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "sensors/sim/scene/ppg_scene.h"
#include "tests/support/program.h"

namespace vitals {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

std::string output_of(std::vector<std::string> arguments, int status = 0) {
  test::Program program(test::program_path("vitalsctl"), std::move(arguments));
  EXPECT_EQ(program.wait(), status) << program.errors();
  return status == 0 ? program.output() : program.errors();
}

// A minute at 75 beats a minute.
std::string finger_table() {
  sim::PpgScene scene({.sleeper = {.heart_rate_bpm = 75}}, {.is_oximeter = true});
  std::string text = "pleth,spo2\n";
  for (int row = 0; row <= 6000; ++row) text += fmt::format("{:.0f},96\n", scene.next()->values[0]);
  return text;
}

TEST(Experiments, RepeatAllFivePapers) {
  const std::string output = output_of({"experiments", "--subjects", "1"});
  for (const char* part : {"uwb-paper-peaks heart.threshold=0.8", "wrist motion",
                           "three reflectors", "3 m at a null", "camera-paper-fft"}) {
    EXPECT_THAT(output, HasSubstr(part));
  }
  EXPECT_THAT(output, ContainsRegex("lung and heart +spectrum +0.26[0-9]+ +0.04[0-9]+ +0.005"));
  EXPECT_THAT(output_of({"experiments", "chest"}, 2), HasSubstr("no paper"));
}

TEST(Experiments, JudgeAFolderOfRecordingsByItsTruth) {
  const test::TempDir folder;
  folder.write("a.csv", finger_table());
  folder.write("manifest.csv", "\xEF\xBB\xBFID;File;Args\r\na;a.csv;--rate 100\r\n");
  // The second window is told a wrong rate, and the third is too early for any reading.
  folder.write(
      "a.truth.csv",
      "t_start_s,t_end_s,heart_rate_bpm,respiration_rate_bpm\n20,40,75,\n40,60,55,\n0,2,75,\n");
  EXPECT_THAT(
      output_of({"experiments", "--recordings", folder.path(), "--json"}),
      ContainsRegex(R"("method":"ppg-paper","heart_shown_pct":67,"bias_bpm":(8|9|10|11)\.)"));
  folder.write("a.truth.csv", "start,end\n");
  EXPECT_THAT(output_of({"experiments", "--recordings", folder.path()}, 1), HasSubstr("t_start_s"));
}

TEST(AnalyzePpg, GivesTheDetailOfThePulse) {
  const test::TempDir folder;
  const std::string path = folder.write("finger.csv", finger_table());
  EXPECT_THAT(output_of({"analyze", path, "--rate", "100"}), HasSubstr("SPO2 %"));
  EXPECT_THAT(output_of({"analyze", path, "--rate", "100", "--json"}),
              ContainsRegex(R"("spo2_percent":96,"rmssd_ms":[0-9].*"beats_s":\[5[0-9]\.)"));
}

}  // namespace
}  // namespace vitals

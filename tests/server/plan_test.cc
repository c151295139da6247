#include "server/config/plan.h"

#include <gmock/gmock.h>

#include "tests/sensors/expect_error.h"
#include "tests/support/paths.h"

namespace vitals::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

class PlanTest : public testing::Test {
 protected:
  Plan read(const std::string& text) const { return read_plan(folder.write("ward.yaml", text)); }

  TempDir folder;
  std::string one = "sensors:\n  - {id: a, bed: bed-1, x4m03: {device: port}}\n";
};

TEST_F(PlanTest, FillsInDefaultsAndAnchorsPaths) {
  const Plan plan = read(one);
  EXPECT_EQ(plan.grpc.to_string(), "127.0.0.1:50051");
  EXPECT_THAT(error_of([&] { read("grpc: {listen: '127.0.0.1:9470'}"); }).what(),
              HasSubstr("gRPC listens there"))
      << "which is the metrics' default";
  const BedPlan& bed = plan.beds.at("bed-1");
  EXPECT_EQ(bed.usual.rules.at("apnea").delay_s, 20);
  EXPECT_EQ(bed.sensors.at(0).config.x4m03().device(), folder.path() / "port");
}

TEST_F(PlanTest, OpensTheApiToTheNetworkOnlyWhenAskedByName) {
  for (const std::string address : {"0.0.0.0:1", "[::]:1"}) {
    const std::string grpc = "grpc:\n  listen: '" + address + "'\n";
    EXPECT_THAT(error_of([&] { read(grpc); }).what(), HasSubstr("allow_insecure_remote"));
    EXPECT_FALSE(read(grpc + "  allow_insecure_remote: true").grpc.is_loopback);
  }
  EXPECT_TRUE(read("grpc: {listen: '[::1]:1'}").grpc.is_loopback);
}

TEST_F(PlanTest, NamesTheLineTheKeyAndTheFix) {
  const std::vector<std::array<std::string, 3>> cases{
      {"  - {id: a, bed: b, scene: {}}", "sensors[1].id", "another sensor"},
      {"  - {id: b, bed: b, x4m03: {device: port}}", "x4m03.device", "same device"},
      {"  - {id: b, bed: 'b 1', scene: {}}", "sensors[1].bed", "cannot be an id"},
      {"  - {id: b, bed: b, x4m03: {device: d, fps: 999}}", "x4m03.fps", "250"},
      {"  - {id: b, bed: b, x4m03: {devise: d}}", "devise", "'device'"},
      {"  - {id: b, bed: b, scene: {}, graph: uwv}", "sensors[1].graph", "'uwb'"},
      {"beds: [{id: bed1}]", "beds[0].id", "'bed-1'"},
      {"beds: [{id: bed-1, alerts: {apnea: {delay_s: 61}}}]", "apnea.delay_s", "10 to 60"},
      {"beds: [{id: bed-1, alerts: {heart_rate: {low_bpm: 140}}}]", "low_bpm", "less than"},
      {"history: {retention_days: 0}", "history.retention_days", "1 to 3650"},
      {"beds: [{id: bed-1, alerts: {spo2: {low_percent: 101}}}]", "spo2.low_percent", "0 to 100"},
      {"beds: [{id: bed-1, alerts: {spo2: {critical_low_percent: 89}}}]", "critical_low",
       "0 to 88"},
      {"beds: [{id: bed-1, alerts: {high_reminder: {enabled: false}}}]", "enabled", "longer"},
      {"beds: [{id: bed-1, profile: infnat}]", "beds[0].profile", "'infant'"},
      {"bed_defaults: {alerts: {heart_rate: {high_bpm: 120}}}", "alerts.heart_rate", "'adult'"},
      {"bed_defaults: {infant: {heart_rate: {high_bpm: 80}}}", "infant.heart_rate", "less than"},
      {"bed_defaults: {bounds: [{setting: apnoea, always_on: true}]}", "bounds[0].setting",
       "'apnea'"},
      {"bed_defaults: {bounds: [{setting: spo2.low_bpm, least: 80}]}", "setting", "low_percent"},
      {"bed_defaults: {bounds: [{setting: spo2, least: 80}]}", "setting", "low_percent"},
      {"bed_defaults: {bounds: [{setting: apnea.delay_s}]}", "bounds[0]", "bounds nothing"},
      {"bed_defaults: {bounds: [{setting: apnea.delay_s, least: 30, most: 20}]}", "least", "most"},
      {"bed_defaults: {longest_standby_s: 0}", "longest_standby_s", "60 to 86400"},
      {"beds: [{id: bed-1, alerts: {bed_exit: {hours: 22-6}}}]", "bed_exit.hours", "22:00-06:00"},
      {"metrics: {listen: '9470'}", "metrics.listen", "HOST:PORT"}};
  for (const auto& mistake : cases) {
    EXPECT_THAT(error_of([&] { read(one + mistake[0]); }).what(),
                AllOf(HasSubstr("ward.yaml:3: "), HasSubstr(mistake[1]), HasSubstr(mistake[2])));
  }
}

TEST_F(PlanTest, ABedsOwnSettingsComeBeforeTheSitesAndThoseBeforeTheProfiles) {
  const Plan plan = read(one + R"(  - {id: b, bed: cot, scene: {}}
  - {id: c, bed: own, scene: {}, parameters: {breath.max_bpm: 50}}
bed_defaults:
  profile: child
  alerts: {bed_exit: {enabled: true}, heart_rate: {delay_s: 20}}
  child: {heart_rate: {high_bpm: 150, critical_low_bpm: 50}}
beds:
  - {id: cot, profile: infant}
  - {id: own, alerts: {heart_rate: {low_bpm: 45, delay_s: 5}}}
)");
  const auto heart = [&](const char* bed) {
    const AlertRule& rule = plan.beds.at(bed).usual.rules.at("heart_rate");
    return std::array{rule.critical_low, rule.low, rule.high, rule.delay_s};
  };
  EXPECT_THAT(heart("bed-1"), testing::ElementsAre(50, 60, 150, 20));
  EXPECT_THAT(heart("cot"), testing::ElementsAre(70, 90, 200, 20));
  EXPECT_THAT(heart("own"), testing::ElementsAre(35, 45, 150, 5)) << "the critical one goes along";
  EXPECT_TRUE(plan.beds.at("cot").usual.rules.at("bed_exit").enabled);

  const auto fastest_breath = [&](const char* sensor) {
    const auto& stages = plan.sensor(sensor, "").graph.stages;
    return std::ranges::find(stages, "breath", &StageSpec::name)->parameters.at("max_bpm");
  };
  EXPECT_EQ(fastest_breath("b"), ParameterValue(100.0));
  EXPECT_EQ(fastest_breath("c"), ParameterValue(50.0));
}

TEST_F(PlanTest, RefusesAnEmptyFile) {
  EXPECT_THAT(error_of([&] { read("# nothing\n"); }).what(), HasSubstr("sets nothing"));
}

TEST(ShippedConfigurations, AreValid) {
  EXPECT_EQ(read_plan(source_path("deploy/vitalsd.yaml")).sensor_count(), 1);
  EXPECT_EQ(read_plan(source_path("deploy/demo.yaml")).sensor_count(), 11);
}

}  // namespace
}  // namespace vitals::test

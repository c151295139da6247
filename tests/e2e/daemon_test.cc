#include <csignal>

#include <fmt/core.h>

#include "tests/e2e/ward.h"
#include "tests/sensors/novelda_writer.h"

namespace vitals::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;
using Daemon = Ward;

TEST_F(Daemon, GivesTheSameReadingsLiveAsAnalyzeDoes) {
  constexpr int seconds = 70;
  const std::string file = folder.write("night.dat", novelda_file(scene_frames(1300)));
  const Outcome offline =
      run(program_path("vitalsctl"), {"analyze", file, "--rate", "17.052", "--format", "csv"});
  ASSERT_EQ(offline.status, 0) << offline.errors;

  start_daemon();
  v1::StreamVitalsRequest request;
  request.add_sensor_ids("radar");
  int compared = 0;
  int with_rates = 0;
  client->stream(request, [&](const v1::StreamVitalsResponse& message) {
    if (message.snapshot()) start_radar({"--recording", file, "--rate", "17.052", "--speed", "10"});
    for (const v1::SensorVitals& live : message.sensors()) {
      if (!live.has_sensor_time()) continue;
      EXPECT_THAT(offline.output, HasSubstr(as_csv(live)));
      EXPECT_EQ(live.provenance(), v1::PROVENANCE_REPLAY);
      ++compared;
      if (live.heart_rate_bpm().has_value() && live.respiration_rate_bpm().has_value())
        ++with_rates;
    }
    return compared < seconds && !HasFailure();
  });
  EXPECT_GT(with_rates, seconds / 3);
}

TEST_F(Daemon, ShowsARealSleepersRates) {
  const auto file = reference_data("recordings/uwb-real/shielded1.dat");
  if (!file) GTEST_SKIP() << "the reference recordings are absent";
  start_radar({"--recording", *file, "--rate", "17.052", "--speed", "10", "--loop"});
  start_daemon();
  v1::BedVitals seen;
  ASSERT_TRUE(eventually([&] {
    seen = bed();
    return seen.heart_rate_bpm().has_value() && seen.respiration_rate_bpm().has_value();
  }));
  EXPECT_NEAR(seen.heart_rate_bpm().value(), 70, 6);
  EXPECT_NEAR(seen.respiration_rate_bpm().value(), 14, 3);
}

TEST_F(Daemon, LetsEachSensorFailAlone) {
  start_daemon(
      "sensors: [{id: absent, bed: dark, x4m03: {device: nothing}},"
      " {id: room, bed: bed, scene: {speed: 10}}]");
  ASSERT_TRUE(raises(v1::ALERT_TYPE_SENSOR_OFFLINE));
  ASSERT_TRUE(eventually([&] { return bed().heart_rate_bpm().has_value(); }));
  EXPECT_EQ(bed("dark").occupancy(), v1::OCCUPANCY_UNKNOWN);
  EXPECT_THAT(metrics(),
              AllOf(ContainsRegex(R"(vitals_sensor_up[^ ]*"absent"\} 0)"),
                    ContainsRegex(R"(vitals_sensor_up[^ ]*"room"\} 1)"),
                    HasSubstr(R"(vitals_bed_occupied{bed="bed",provenance="simulation"} 1)"),
                    Not(HasSubstr(R"(vitals_bed_occupied{bed="dark")")),
                    Not(HasSubstr(R"(vitals_heart_rate_bpm{bed="dark")")),
                    HasSubstr("vitals_stage_seconds_total{")));
  EXPECT_THAT(ctl({"status"}).output,
              AllOf(ContainsRegex("dark +unknown +sensor offline"), ContainsRegex("bed +occupied"),
                    ContainsRegex("room +occupied +[-0-9.]+ dB +[-0-9.]+ dB")));
}

TEST_F(Daemon, TakesARadarThatRepeatsItselfOffline) {
  start_radar({"--speed", "10"});
  start_daemon();
  ASSERT_TRUE(eventually([&] { return bed().occupancy() == v1::OCCUPANCY_OCCUPIED; }));
  radar->type("repeat");
  ASSERT_TRUE(raises(v1::ALERT_TYPE_SENSOR_OFFLINE));
  EXPECT_EQ(bed().last_known_occupancy(), v1::OCCUPANCY_OCCUPIED);
  EXPECT_EQ(bed().apnea_events_total(), 0);
}

TEST_F(Daemon, StopsCleanlyOnSigtermWhileWatched) {
  start_radar({});
  start_daemon();
  const Program watch(program_path("vitalsctl"), {"--server", client->address(), "watch"});
  ASSERT_TRUE(watch.prints("warming up"));
  daemon->signal(SIGTERM);
  EXPECT_EQ(daemon->wait(), 0);
  EXPECT_THAT(daemon->errors(), testing::EndsWith("stopped\n"));
  EXPECT_TRUE(watch.prints("NO DATA"));
}

TEST_F(Daemon, ChecksAFileAndRefusesAPortInUse) {
  start_daemon();
  const auto vitalsd = program_path("vitalsd");
  EXPECT_THAT(run(vitalsd, {"--config", folder.path() / "ward.yaml", "--check"}).output,
              HasSubstr("1 sensor on 1 bed"));
  const Outcome wrong = run(vitalsd, {"--config", folder.write("x.yaml", "\ngrcp: {}"), "--check"});
  EXPECT_EQ(wrong.status, 1);
  EXPECT_THAT(wrong.errors, AllOf(HasSubstr("x.yaml:2"), HasSubstr("'grpc'")));
  const std::string rival = "state_dir: other\nmetrics: {listen: '127.0.0.1:0'}\ngrpc: {listen: '" +
                            client->address() + "'}";
  const Outcome second = run(vitalsd, {"--config", folder.write("rival.yaml", rival)});
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.errors, HasSubstr("change grpc.listen"));
}

// With messages written by hand, as from a client that has none of our .proto files.
TEST_F(Daemon, ServesHealthAndReflection) {
  start_daemon();
  const auto call = [&](const std::string& method, const std::string& message) {
    const auto body =
        folder.write("body", "\0\0\0\0"s + static_cast<char>(message.size()) + message);
    return curl({"--http2-prior-knowledge", "-H", "content-type: application/grpc", "-H",
                 "te: trailers", "--data-binary", "@" + body.string(),
                 "http://" + client->address() + method});
  };
  const std::string serving = "\0\0\0\0\2\x08\1"s;
  EXPECT_EQ(call("/grpc.health.v1.Health/Check", ""), serving);
  const std::string list_services = "\x3a\0"s;
  EXPECT_THAT(call("/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo", list_services),
              AllOf(HasSubstr("vitals.v1.VitalsService"), HasSubstr("vitals.v1.AlertService")));
}

TEST_F(Daemon, AnswersMistakesWithTheirCauseAndExitStatus) {
  start_daemon();
  const std::vector<std::tuple<std::vector<std::string>, int, std::string>> cases{
      {{"watch", "bad"}, 1, "'bed'"},
      {{"alerts", "--bed", "bad"}, 1, "'bed'"},
      {{"history", "bad"}, 1, "'bed'"},
      {{"ack", "99"}, 1, "no alert 99"},
      {{"ack", "1", "--by", ""}, 2, "give a name"},
      {{"pause", "1", "--for", "1h"}, 2, "15 minutes"},
      {{"history", "bed", "--from", "1h", "--to", "2h"}, 2, "before the end"}};
  for (const auto& [arguments, status, advice] : cases) {
    const Outcome outcome = ctl(arguments);
    EXPECT_EQ(outcome.status, status) << advice;
    EXPECT_THAT(outcome.errors, HasSubstr(advice));
    EXPECT_EQ(outcome.output, "");
  }
}

}  // namespace
}  // namespace vitals::test

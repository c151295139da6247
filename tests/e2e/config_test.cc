#include <barrier>
#include <future>
#include <thread>

#include <fmt/core.h>

#include "tests/e2e/secure_ward.h"
#include "tests/sensors/expect_error.h"
#include "vitals/v1/config_service.pb.h"
#include "vitals/v1/frame_service.pb.h"

namespace vitals::test {
namespace {

using Kind = Error::Kind;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Config : public SecureWard {
 protected:
  double threshold(const std::string& id) const {
    const auto parameters = client->sensor(id).config().parameters();
    const auto found = parameters.find("occupancy.threshold_db");
    return found == parameters.end() ? 0 : found->second.number_value();
  }

  std::vector<v1::Change> changes() const {
    return client->all(v1::ListChangesRequest(), &v1::ListChangesResponse::changes);
  }

  Outcome apply(const std::string& yaml) const {
    return admin({"apply", folder.write("apply.yaml", yaml)});
  }
};

TEST_F(Config, CreatesUpdatesAndDeletes) {
  start(two_scenes);
  v1::CreateSensorRequest create;
  *create.mutable_sensor() = update("c", {"bed=bed-c", "scene.speed=10"}).sensor();
  create.set_validate_only(true);
  EXPECT_EQ(client->call<v1::Sensor>(create).kind(), v1::SENSOR_KIND_UWB);
  EXPECT_EQ(failure_of([&] { client->sensor("c"); }), Kind::not_found);
  create.set_validate_only(false);
  client->call<v1::Sensor>(create);
  EXPECT_EQ(failure_of([&] { client->call<v1::Sensor>(create); }), Kind::already_exists);
  EXPECT_TRUE(comes_online("c"));

  EXPECT_EQ(admin({"set", "c", "scene.seed=4", "--dry-run"}).output,
            "Would change:\n  c: scene.seed: unset -> 4\n");
  EXPECT_EQ(client->sensor("c").config().scene().seed(), 0);
  EXPECT_THAT(error_of([&] { set("c", {"scene.speed=5000"}); }).what(),
              AllOf(HasSubstr("scene.speed"), HasSubstr("1000")));
  EXPECT_EQ(set("c", {"graph=uwb-paper"}).config().scene().speed(), 10);
  EXPECT_THAT(admin({"graph", "c"}).output, Not(HasSubstr("machine_canceller")));

  EXPECT_EQ(admin({"set", "--bed", "bed-c", "alerts.apnea.delay_s=30"}).status, 0);
  EXPECT_EQ(client->bed("bed-c").effective_alerts().apnea().delay_s(), 30);
  EXPECT_EQ(admin({"set", "--bed", "bed-c", "alerts.apnea.delay_s=99"}).status, 2);
  EXPECT_EQ(admin({"delete", "--bed", "bed-c"}).status, 0);
  EXPECT_EQ(client->bed("bed-c").effective_alerts().apnea().delay_s(), 20);
  EXPECT_EQ(admin({"delete", "c"}).status, 0);
  EXPECT_TRUE(client->bed("bed-c").unwatched());
}

TEST_F(Config, AppliesAllOrNothingAndReadsBackWhatGetPrints) {
  start(two_scenes);
  const std::string good =
      "sensors:\n- {id: a, bed: bed-a, scene: {}, exclusions: [{near_m: 2, far_m: 2.5}],\n"
      "   parameters: {occupancy.threshold_db: 12}}\n";
  EXPECT_THAT(apply(good + "- {id: b, bed: bed-b, scene: {name: nope}}").errors, HasSubstr("nope"));
  EXPECT_THAT(apply(good + "beds: [{id: bed-z}]").errors, HasSubstr("no sensor watches it"));
  EXPECT_EQ(threshold("a"), 0);
  EXPECT_EQ(apply(good + "beds: [{id: bed-a, display_name: 'null'}]").status, 0);
  EXPECT_EQ(threshold("a"), 12);
  EXPECT_EQ(apply(admin({"get"}).output).output, "Nothing to change.\n");
}

TEST_F(Config, OfTwoClientsRacingOnOneEtagExactlyOneWins) {
  start(two_scenes);
  const remote::Client other(with_certificate("admin"));
  for (int round = 0; round < 20; ++round) {
    const std::string etag = client->sensor("a").etag();
    std::barrier line(2);
    const auto race = [&](const remote::Client* caller, double value) {
      auto request = update("a", {fmt::format("occupancy.threshold_db={}", value)});
      request.mutable_sensor()->set_etag(etag);
      line.arrive_and_wait();
      return failure_of([&] { caller->call<v1::Sensor>(request); });
    };
    const double mine = 10 + round / 32.0;
    auto rival = std::async(std::launch::async, race, &other, mine + 1);
    const std::array outcomes{race(&*client, mine), rival.get()};
    ASSERT_THAT(outcomes, testing::UnorderedElementsAre(std::nullopt, Kind::conflict));
    EXPECT_EQ(threshold("a"), outcomes[0] ? mine + 1 : mine);
  }
}

TEST_F(Config, AThousandChangesUnderLoadCostAnotherSensorNoFrame) {
  start_radar({"--speed", "3"});
  start(
      "sensors: [{id: a, bed: bed-a, scene: {speed: 30}}, "
      "{id: b, bed: bed-b, x4m03: {device: port}}]");
  ASSERT_TRUE(comes_online("a") && comes_online("b"));
  std::atomic<int> frames_of_b = 0;
  const auto follow = [&](const std::stop_token& stop, const char* id, const char* edge) {
    v1::StreamFramesRequest request;
    request.set_sensor_id(id);
    request.set_edge(edge);
    v1::StreamFramesResponse message;
    std::optional<int64_t> last_ns;
    const auto check = [&] {
      if (request.sensor_id() != "b") return true;
      for (const v1::Frame& frame : message.frames()) {
        EXPECT_EQ(frame.lost_before(), 0);
        const auto step_ns = frame.time_ns() - last_ns.value_or(frame.time_ns());
        EXPECT_LT(step_ns, 1.5e9 / 17);
        last_ns = frame.time_ns();
        ++frames_of_b;
      }
      return true;
    };
    EXPECT_EQ(failure_of([&] { client->read_stream(request, message, check, stop); }),
              std::nullopt);
  };
  const std::array load{std::jthread(follow, "b", ""), std::jthread(follow, "a", ""),
                        std::jthread(follow, "a", "zone.echoes")};
  const std::array fields{"occupancy.threshold_db={}", "pulse.window_s={}", "scene.seed={:.0f}",
                          "zone={{near_m: 0.35, far_m: {}e-1}}"};
  for (size_t i = 0; i < 1000; ++i) {
    set("a", {fmt::format(fmt::runtime(fields.at(i % 4)), 20.0 + (i % 8 < 4 ? 0 : 1))});
  }
  EXPECT_EQ(changes().front().id(), 1001);
  EXPECT_EQ(changes().size(), 1000);
  EXPECT_GT(frames_of_b, 17);
  EXPECT_EQ(client->sensor("b").counters().frames_lost(), 0);
  EXPECT_TRUE(eventually([&] { return bed("bed-a").heart_rate_bpm().has_value(); }));
}

TEST_F(Config, TheOldSettingsComeBackWhenTheDeviceRefuses) {
  start_radar({"--speed", "2"});
  const Program broken(program_path("vitals-sim"),
                       {"x4m03", "--link", folder.path() / "broken", "--fault", "broken-chip"});
  ASSERT_TRUE(broken.prints("X4M03 on"));
  start(std::string(one_radar) + "allow: {devices: [broken]}");
  ASSERT_TRUE(comes_online("radar"));
  EXPECT_THAT(set("radar", {"x4m03.fps=19"}).description(), HasSubstr(" at 19."));
  const std::string etag = client->sensor("radar").etag();
  for (const std::string& refused : std::vector<std::string>{
           "x4m03.device=" + (folder.path() / "broken").string(), "x4m03.fps=2"}) {
    const Error refusal = error_of([&] { set("radar", {refused}); });
    EXPECT_EQ(refusal.kind(), Kind::failed_precondition) << refusal.what();
    EXPECT_THAT(refusal.what(), HasSubstr("the old ones are back"));
    ASSERT_TRUE(comes_online("radar"));
    EXPECT_THAT(client->sensor("radar").description(), HasSubstr(" at 19."));
    EXPECT_EQ(client->sensor("radar").etag(), etag);
  }
}

TEST_F(Config, AChangeThatCannotBeStoredIsNotMade) {
  start(two_scenes);
  ASSERT_TRUE(comes_online("a"));
  std::filesystem::create_directory(folder.path() / "state/config.pb.new");
  EXPECT_EQ(failure_of([&] { set("a", {"bed=bed-b"}); }), Kind::unavailable);
  EXPECT_EQ(client->sensor("a").config().bed(), "bed-a");
  EXPECT_TRUE(eventually([&] { return bed("bed-a").heart_rate_bpm().has_value(); }));
}

TEST_F(Config, SurvivesAKillAndYieldsOnlyToALaterEditOfTheFile) {
  start(two_scenes);
  set("a", {"occupancy.threshold_db=12"});
  const std::string etag = set("b", {"occupancy.threshold_db=13"}).etag();
  start(two_scenes);  // by SIGKILL
  EXPECT_EQ(threshold("a"), 12);
  EXPECT_EQ(client->sensor("b").etag(), etag);

  std::string edited = two_scenes;
  edited.replace(edited.find("10"), 2, "11");
  EXPECT_FALSE(reload(edited + "  - {id: c, bed: bed-c, scene: {name: nope}}"));
  EXPECT_FALSE(reload(edited + "history: {retention_days: 3}"));
  EXPECT_EQ(threshold("a"), 12);
  EXPECT_TRUE(reload(edited + "  - {id: c, bed: bed-c, scene: {}}"));
  EXPECT_EQ(threshold("a"), 0);
  EXPECT_EQ(threshold("b"), 13);
  EXPECT_TRUE(comes_online("c"));
  EXPECT_EQ(changes().front().actor(), "the file");
  EXPECT_THAT(daemon->errors(), AllOf(HasSubstr("entry for sensor a has replaced"),
                                      testing::Not(HasSubstr("entry for sensor b")),
                                      testing::Not(HasSubstr("entry for sensor c"))));
}

TEST_F(Config, LogsEachChangeAndRollsItBack) {
  start(two_scenes);
  set("a", {"occupancy.threshold_db=12"});
  set("a", {"occupancy.threshold_db=14"});
  EXPECT_THAT(admin({"changes"}).output,
              AllOf(HasSubstr("update by admin"), HasSubstr("threshold_db: 12 -> 14")));
  EXPECT_THAT(admin({"rollback", "2"}).errors, HasSubstr("changed since"));
  EXPECT_EQ(admin({"rollback", "3"}).status, 0);
  EXPECT_EQ(threshold("a"), 12);
  EXPECT_EQ(admin({"rollback", "2"}).status, 0);
  EXPECT_EQ(threshold("a"), 0);
  EXPECT_THAT(daemon->errors(), HasSubstr("change 3 (update) by admin: sensor a"));
}

TEST_F(Config, NoChangeTurnsAnApneaIntoAnEmptyBed) {
  start("sensors: [{id: a, bed: bed, scene: {speed: 10, events: [{type: arrest, start_s: 50}]}}]");
  ASSERT_TRUE(raises(v1::ALERT_TYPE_APNEA));
  const auto stays_occupied = [&] {
    const uint64_t from = bed().sequence();
    return eventually([&] {
      EXPECT_EQ(bed().last_known_occupancy(), v1::OCCUPANCY_OCCUPIED);
      EXPECT_EQ(alert(v1::ALERT_TYPE_APNEA).state(), v1::ALERT_STATE_ACTIVE);
      return bed().sequence() > from + 35;
    });
  };
  for (const char* change : {"occupancy.threshold_db=20", "zone={near_m: 0.5, far_m: 2.5}",
                             "scene={speed: 10, events: [{type: arrest, start_s: 0}]}"}) {
    set("a", {change});
    EXPECT_TRUE(stays_occupied()) << change;
  }
  set("a", {"bed=elsewhere"});
  set("a", {"bed=bed"});
  EXPECT_TRUE(raises(v1::ALERT_TYPE_BED_UNWATCHED));
  EXPECT_TRUE(stays_occupied());
  EXPECT_EQ(bed().provenance(), v1::PROVENANCE_SIMULATION);
}

TEST_F(Config, DescribesStagesGraphsAndWhatCanBeTypedNext) {
  start(two_scenes);
  EXPECT_THAT(admin({"stages", "occupancy"}).output, HasSubstr("threshold_db"));
  EXPECT_THAT(admin({"graph", "a", "--format", "mermaid"}).output,
              HasSubstr("s_source -->|frames| s_repair"));
  EXPECT_THAT(admin({"graph", "a", "--format", "dot"}).output,
              HasSubstr("\"source\" -> \"repair\""));
  EXPECT_EQ(admin({"devices"}).status, 0);
  const auto complete = [&](const std::string& line) {
    return run("/usr/bin/env", {"COMP_LINE=" + line, "COMP_POINT=" + std::to_string(line.size()),
                                "VITALS_SERVER=" + address, "VITALS_CA=" + tls_file("ca.crt"),
                                "VITALS_TOKEN_FILE=" + tls_file("viewer.token"),
                                program_path("vitalsctl"), "completion", "--", "vitalsctl", "", ""})
        .output;
  };
  EXPECT_EQ(complete("vitalsctl app"), "apply \n");
  EXPECT_EQ(complete("vitalsctl set "), "a \nb \n");
  EXPECT_EQ(complete("vitalsctl set a x4m03.fp"), "x4m03.fps=\n");
  EXPECT_EQ(complete("vitalsctl set a parameters.occupancy.thr"),
            "parameters.occupancy.threshold_db=\n");
  EXPECT_EQ(complete("vitalsctl frames a --tap heart.r"), "heart.rate \n");
}

}  // namespace
}  // namespace vitals::test

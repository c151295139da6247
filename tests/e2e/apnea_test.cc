#include <csignal>

#include <sys/resource.h>

#include "tests/e2e/ward.h"

namespace vitals::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

constexpr auto apnea = v1::ALERT_TYPE_APNEA;

// Breath and pulse have both stopped, so that the radar sees what it would in an empty room.
class MidApnea : public Ward {
 protected:
  void SetUp() override {
    start_radar({"--event", "arrest:60", "--speed", "10"});
    start_daemon();
    ASSERT_TRUE(raises(apnea));
    raised = alert(apnea);
  }

  // For far longer than a new graph takes to call a still room vacant.
  void expect_apnea_to_hold() {
    constexpr int readings = 90;
    int in_apnea = 0;
    client->stream(v1::StreamVitalsRequest(), [&](const v1::StreamVitalsResponse& message) {
      for (const v1::BedVitals& update : message.beds()) {
        EXPECT_EQ(update.last_known_occupancy(), v1::OCCUPANCY_OCCUPIED);
        EXPECT_TRUE(update.breathing().apnea() || !update.breathing().has_apnea());
        EXPECT_FALSE(update.respiration_rate_bpm().has_value());
        if (update.breathing().apnea()) ++in_apnea;
      }
      return in_apnea < readings && !HasFailure();
    });
    EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_OCCUPIED);
    EXPECT_EQ(bed().apnea_events_total(), 1);
    v1::Alert later = alert(apnea);
    EXPECT_THAT(later.detail(), ContainsRegex("no breath for [0-9]{3} s"));
    later.set_detail(raised.detail());
    EXPECT_EQ(later.DebugString(), raised.DebugString());
  }

  v1::Alert raised;
};

TEST_F(MidApnea, HoldsThroughKill9) {
  daemon->signal(SIGKILL);
  ASSERT_EQ(daemon->wait(), 128 + SIGKILL);
  start_daemon();
  expect_apnea_to_hold();
}

TEST_F(MidApnea, HoldsThroughAReconnection) {
  radar->type("unplug");
  ASSERT_TRUE(raises(v1::ALERT_TYPE_SENSOR_OFFLINE));
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_UNKNOWN);
  radar->type("plug");
  expect_apnea_to_hold();
  EXPECT_EQ(alert(v1::ALERT_TYPE_SENSOR_OFFLINE).id(), 0);
}

TEST_F(MidApnea, HoldsThroughAReconfiguration) {
  daemon->signal(SIGTERM);
  ASSERT_EQ(daemon->wait(), 0);
  start_daemon(
      "sensors: [{id: renamed, bed: bed, zone: {near_m: 0.6, far_m: 2.5},"
      " x4m03: {device: port, fps: 20}}]");
  expect_apnea_to_hold();
}

TEST_F(MidApnea, IsPausedAcknowledgedAndEndedByAnOperator) {
  const std::string id = std::to_string(raised.id());
  EXPECT_THAT(ctl({"alerts"}).output, ContainsRegex("Apnea +bed +high +active +simulation"));
  EXPECT_THAT(ctl({"pause", id, "--by", "day shift"}).output, HasSubstr("paused by day shift"));
  EXPECT_THAT(ctl({"ack", id, "--by", "\"Zoë\"", "--json"}).output, HasSubstr(R"("\"Zoë\"")"));
  EXPECT_THAT(metrics(), ContainsRegex(R"(vitals_alert_silenced[^ ]*"apnea"\} 1)"));
  ASSERT_EQ(ctl({"declare-empty", "bed"}).status, 0);
  const uint64_t later = bed().sequence() + 40;
  ASSERT_TRUE(eventually([&] { return bed().sequence() > later; }));
  EXPECT_EQ(bed().occupancy(), v1::OCCUPANCY_VACANT);
  EXPECT_EQ(ctl({"alerts"}).output, "No alerts.\n");
  EXPECT_THAT(ctl({"alerts", "--all"}).output, ContainsRegex("Apnea +bed +high +cleared"));
  EXPECT_THAT(ctl({"history", "bed", "--step", "10s"}).output,
              AllOf(testing::StartsWith("time,bed,"), ContainsRegex(",simulation,[67][0-9]\\.")));
}

TEST_F(MidApnea, IsFollowedAcrossACrashWithNoGapAndNoRepeat) {
  const Program follower(program_path("vitalsctl"), {"--server", client->address(), "alerts",
                                                     "--follow", "--after", "0", "--json"});
  ASSERT_TRUE(follower.prints("ALERT_CHANGE_RAISED"));
  follower.signal(SIGSTOP);
  start_daemon(one_radar, /*same_port=*/true);
  client->acknowledge(raised.id(), "night shift");
  follower.signal(SIGCONT);
  ASSERT_TRUE(follower.prints("ALERT_CHANGE_ACKNOWLEDGED"));
  client->declare_empty("bed", "night shift");
  ASSERT_TRUE(follower.prints("ALERT_CHANGE_CLEARED"));

  std::istringstream lines(follower.output());
  int sequence = 0;
  for (std::string line; std::getline(lines, line);) {
    EXPECT_THAT(line, testing::StartsWith(R"({"sequence":")" + std::to_string(++sequence) + '"'));
  }
  EXPECT_GE(sequence, 3);
}

using Disk = Ward;

// A limit on the size of files makes writes fail as a full disk does, and needs no privileges.
TEST_F(Disk, ThatFillsUpStopsNoMonitoringAndLosesNothingOnceFreed) {
  start_daemon();
  const auto limit_files_to = [&](rlim_t bytes) {
    rlimit limit{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &limit), 0);
    limit.rlim_cur = std::min(bytes, limit.rlim_max);
    ASSERT_EQ(prlimit(daemon->id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  limit_files_to(0);
  start_radar({"--event", "apnea:60", "--speed", "10"});
  ASSERT_TRUE(raises(v1::ALERT_TYPE_STORAGE_FAILURE));
  ASSERT_TRUE(raises(apnea));
  client->acknowledge(alert(apnea).id(), "night shift");

  limit_files_to(RLIM_INFINITY);
  ASSERT_TRUE(eventually([&] { return alert(v1::ALERT_TYPE_STORAGE_FAILURE).id() == 0; }));
  start_daemon();
  EXPECT_EQ(alert(apnea).acknowledgement().actor(), "night shift");
}

TEST_F(Disk, ThatIsUnusableFromTheStartStopsNoMonitoring) {
  folder.write("state", "a file where the folder should be");
  start_daemon("sensors: [{id: room, bed: bed, scene: {name: arrest, speed: 10}}]");
  ASSERT_TRUE(raises(v1::ALERT_TYPE_STORAGE_FAILURE));
  EXPECT_TRUE(raises(apnea));
  const Outcome history = ctl({"history", "bed"});
  EXPECT_EQ(history.status, 1);
  EXPECT_THAT(history.errors, HasSubstr("cannot read the history"));
}

}  // namespace
}  // namespace vitals::test

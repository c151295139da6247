#include <cstdlib>
#include <future>

#include "sensors/formats/vrec/format.h"
#include "tests/e2e/secure_ward.h"
#include "tests/support/usage.h"
#include "vitals/v1/frame_service.pb.h"

namespace vitals::test {
namespace {

using Kind = Error::Kind;
using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;

class Frames : public SecureWard {
 protected:
  std::vector<v1::Frame> read(const std::string& edge, uint32_t decimation, size_t count) const {
    v1::StreamFramesRequest request;
    request.set_sensor_id("a");
    request.set_edge(edge);
    request.set_decimation(decimation);
    v1::StreamFramesResponse message;
    std::vector<v1::Frame> frames;
    client->read_stream(request, message, [&] {
      frames.insert(frames.end(), message.frames().begin(), message.frames().end());
      return frames.size() < count;
    });
    return frames;
  }
};

TEST_F(Frames, DescribeThemselvesAndCanBeTappedAndThinned) {
  start(two_scenes);
  const std::vector<v1::Frame> raw = read("", 4, 2);
  EXPECT_EQ(raw[0].origin().provenance(), v1::PROVENANCE_SIMULATION);
  EXPECT_NEAR(raw[0].format().rate_hz(), 17 / 4.0, 0.1);
  EXPECT_NEAR(raw[0].format().range().step_m(), 0.051, 0.001);
  EXPECT_EQ(raw[1].values_size(), 2 * raw[0].format().width());
  EXPECT_NEAR(raw[1].time_ns() - raw[0].time_ns(), 4e9 / 17, 1e7);
  EXPECT_FALSE(raw[1].has_format() || raw[1].has_origin());
  EXPECT_THAT(read("heart.rate", 1, 1)[0].format().channels(), testing::Not(testing::IsEmpty()));
  EXPECT_EQ(failure_of([&] { read("zone.echos", 1, 1); }), Kind::not_found);
  EXPECT_THAT(admin({"frames", "a", "--count", "1"}).output,
              ContainsRegex("^t_s,at_0[.0-9]*_m_i,"));
}

TEST_F(Frames, AStreamEndsWithItsEdgeOrItsSensor) {
  start(two_scenes);
  for (const auto& [edge, command] : std::vector<std::pair<std::string, std::vector<std::string>>>{
           {"machines.echoes", {"set", "a", "graph=uwb-paper"}}, {"", {"delete", "a"}}}) {
    v1::StreamFramesRequest request;
    request.set_sensor_id("a");
    request.set_edge(edge);
    v1::StreamFramesResponse message;
    bool done = false;
    const auto remove = [&] { return std::exchange(done, true) || admin(command).status == 0; };
    EXPECT_EQ(failure_of([&] { client->read_stream(request, message, remove); }), Kind::not_found);
  }
}

TEST_F(Frames, ARecordingOfALiveSensorGivesItsReadings) {
  start(
      "sensors: [{id: a, bed: bed, x4m03: {device: port}, zone: {near_m: 0.6, far_m: 2.4},\n"
      "           parameters: {occupancy.dwell_s: 20}}]");
  // Both listen before the first frame, so that both see the same ones.
  const std::string file = folder.path() / "a.vrec";
  v1::StreamFramesRequest frames;
  frames.set_sensor_id("a");
  v1::StreamFramesResponse message;
  std::string bytes = vrec::file_header();
  std::promise<void> listening;
  auto recorded = std::async(std::launch::async, [&] {
    bool greeted = false;
    client->read_stream(frames, message, [&] {
      if (!std::exchange(greeted, true)) listening.set_value();
      for (const v1::Frame& frame : message.frames()) bytes += vrec::record_of(frame);
      return message.frames().empty() || message.frames(0).time_ns() < 61'000'000'000;
    });
  });
  listening.get_future().wait();
  v1::StreamVitalsRequest request;
  request.add_sensor_ids("a");
  std::vector<v1::SensorVitals> live;
  client->stream(request, [&](const v1::StreamVitalsResponse& update) {
    if (update.snapshot()) start_radar({"--speed", "10"});
    live.insert(live.end(), update.sensors().begin(), update.sensors().end());
    return live.back().sensor_time().seconds() < 60;
  });
  recorded.get();
  folder.write("a.vrec", bytes);

  const std::string rows =
      run(program_path("vitalsctl"), {"analyze", file, "--format", "csv"}).output;
  int with_rates = 0;
  for (const v1::SensorVitals& vitals : live) {
    if (!vitals.has_sensor_time() || vitals.sensor_time().seconds() > 60) continue;
    EXPECT_THAT(rows, HasSubstr(as_csv(vitals)));
    with_rates += vitals.heart_rate_bpm().has_value() ? 1 : 0;
  }
  EXPECT_GT(with_rates, 5);
}

TEST_F(Frames, AreRecordedAndExportedWithoutOverwriting) {
  start(two_scenes);
  ASSERT_TRUE(eventually([&] { return bed("bed-a").respiration_rate_bpm().has_value(); }));
  const std::string file = folder.path() / "breath.vrec";
  const std::vector<std::string> record{"record",           "a",     file, "--tap",
                                        "breath_wave.wave", "--for", "9s"};
  ASSERT_EQ(admin(record).status, 0);
  EXPECT_THAT(admin(record).errors, HasSubstr("it exists"));
  EXPECT_EQ(admin({"export", file, file + ".edf"}).status, 0);
  EXPECT_THAT(read_file(file + ".edf"),
              AllOf(HasSubstr("EDF+C"), HasSubstr("breath_wave"), HasSubstr("simulation")));
  EXPECT_THAT(run(program_path("vitalsctl"), {"analyze", file}).errors,
              HasSubstr("not raw frames"));
}

TEST_F(Frames, ASubscriberThatNeverReadsCostsNoMemoryAndDelaysNobody) {
  // The freed memory that ASan holds back would look like a leak.
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet
  if (const char* options = getenv("ASAN_OPTIONS")) {
    setenv("ASAN_OPTIONS", (std::string(options) + ":quarantine_size_mb=1").c_str(), 1);
  }
  // NOLINTEND(concurrency-mt-unsafe)
  start("sensors: [{id: a, bed: bed-a, scene: {speed: 300}}, {id: b, bed: bed-b, scene: {}}]");
  ASSERT_TRUE(comes_online("b"));
  std::promise<void> wake;
  const std::shared_future<void> woken = wake.get_future();
  auto sleeper = std::async(std::launch::async, [&] {
    v1::StreamFramesRequest request;
    request.set_sensor_id("a");
    v1::StreamFramesResponse message;
    client->read_stream(request, message, [&] {
      woken.wait();
      return message.dropped_count() == 0;
    });
    return message;
  });

  // On the sleeper's own connection, 30,000 frames are 14 MB.
  const auto follow_b_until = [&](uint64_t frames) {
    v1::StreamVitalsRequest request;
    request.add_sensor_ids("b");
    client->stream(request, [&](const v1::StreamVitalsResponse& message) {
      EXPECT_EQ(message.dropped_count(), 0);
      return client->sensor("a").counters().frames() < frames;
    });
    return memory_mb(daemon->id());
  };
  const double settled_mb = follow_b_until(20'000);
  EXPECT_LT(follow_b_until(50'000) - settled_mb, 6);
  EXPECT_EQ(client->sensor("b").counters().outages(), 0);

  wake.set_value();
  const v1::StreamFramesResponse late = sleeper.get();
  EXPECT_GT(late.dropped_count(), 1000);
  EXPECT_EQ(late.frames(0).lost_before(), late.dropped_count());
}

TEST_F(Frames, EvidenceShowsWhyAnAlertFired) {
  const std::string ward =
      "sensors: [{id: a, bed: bed, scene: {speed: 10, events: [{type: apnea, start_s: 70}]}}]";
  start(ward);
  ASSERT_TRUE(raises(v1::ALERT_TYPE_APNEA));
  const std::string id = std::to_string(alert(v1::ALERT_TYPE_APNEA).id());
  ASSERT_TRUE(eventually([&] {
    const auto kept = client->all(v1::ListEvidenceRequest(), &v1::ListEvidenceResponse::evidence);
    return !kept.empty() && !kept.back().recording();
  }));
  start(ward);
  ASSERT_EQ(admin({"evidence", id, "--output", folder.path() / "got"}).status, 0);
  const std::string file = folder.path() / ("got/alert-" + id + "-1-a.vrec");
  const std::string rows =
      run(program_path("vitalsctl"), {"analyze", file, "--format", "csv"}).output;
  EXPECT_THAT(rows, ContainsRegex("\n35,[.0-9]*,[.0-9]+,1,0,"));
  EXPECT_THAT(rows, ContainsRegex("\n62,[.0-9]*,,1,1,"));
  EXPECT_THAT(rows, AllOf(HasSubstr("\n90,"), testing::Not(HasSubstr("\n95,"))));

  v1::DownloadEvidenceRequest request;
  request.set_id("../config.pb");
  v1::DownloadEvidenceResponse piece;
  EXPECT_EQ(failure_of([&] { client->read_stream(request, piece, [] { return true; }); }),
            Kind::not_found);
}

}  // namespace
}  // namespace vitals::test

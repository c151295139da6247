#include <numeric>

#include "server/rpc/queries.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/sensors/expect_error.h"
#include "tests/server/monitor_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using Streams = MonitorBench;

v1::StreamAlertsRequest resume(const std::string& boot_id, uint64_t after) {
  v1::StreamAlertsRequest request;
  request.set_boot_id(boot_id);
  request.set_after_sequence(after);
  return request;
}

TEST_F(Streams, VitalsStartWithASnapshotAndComeOnceASecondAlsoWhenOffline) {
  play(sleeping());
  Listener<v1::StreamVitalsResponse> client;
  const auto subscription = monitor->subscribe(v1::StreamVitalsRequest(), client);
  subscription->pump();
  play(sleeping(), 5);
  ASSERT_EQ(client.messages.size(), 6);
  EXPECT_TRUE(client.messages[0].snapshot());
  EXPECT_EQ(client.messages[0].beds(0).heart_rate_bpm().value(), 70);
  EXPECT_EQ(client.messages[5].sequence(), 6);
  EXPECT_EQ(client.messages[5].boot_id(), "boot-1");
  wait(5s);
  client.messages.clear();
  wait(10s);
  EXPECT_EQ(client.messages.size(), 10);
}

TEST_F(Streams, UpdatesThatCrowdInOnManySubscribersShareAMessage) {
  std::array<Listener<v1::StreamVitalsResponse>, 20> clients;
  std::vector<std::shared_ptr<Subscription>> subscriptions;
  for (auto& client : clients) {
    subscriptions.emplace_back(monitor->subscribe(v1::StreamVitalsRequest(), client))->pump();
  }
  for (const double heart_bpm : {70, 71, 72}) tell(sleeping(heart_bpm));
  wait(tick_period);
  for (const auto& client : clients) {
    ASSERT_EQ(client.messages.size(), 3);
    EXPECT_EQ(client.messages[1].beds_size(), 1);
    EXPECT_EQ(client.messages[2].beds_size(), 2);
  }
  wait(tick_period);
  tell(sleeping(73));
  EXPECT_EQ(clients[0].messages.back().beds(0).heart_rate_bpm().value(), 73);
}

TEST_F(Streams, ASensorsUpdateCarriesItsPulseOnlyIfItMeasuresOne) {
  const v1::Sensor& sensor = monitor->sensor("radar", "").resource();
  Reading reading = sleeping();
  play(reading);
  EXPECT_FALSE(sensor.vitals().has_pulse());
  reading.pulse = {.spo2_percent = Vital::missing(Status::probe_off),
                   .rmssd_ms = Vital::measured(40, 1),
                   .beats = {3s}};
  play(reading);
  const v1::Pulse& pulse = sensor.vitals().pulse();
  EXPECT_EQ(pulse.spo2_percent().status(), v1::VITAL_STATUS_PROBE_OFF);
  EXPECT_EQ(pulse.rmssd_ms().value(), 40);
  EXPECT_EQ(pulse.beat_times().at(0).seconds(), 3);
}

TEST_F(Streams, ASlowReaderOfVitalsLosesTheOldestAndIsToldHowMany) {
  Listener<v1::StreamVitalsResponse> client;
  const auto subscription = monitor->subscribe(v1::StreamVitalsRequest(), client);
  subscription->pump();
  client.reading = false;
  play(sleeping(), 100);
  client.reading = true;
  subscription->pump();
  const v1::StreamVitalsResponse& late = client.messages.back();
  EXPECT_GT(late.dropped_count(), 0);
  EXPECT_EQ(late.dropped_count() + late.beds_size(), 100);
  EXPECT_EQ(late.beds().rbegin()->sequence(), bed().sequence());
}

TEST_F(Streams, AlertsResumeAcrossARestartWithNoGapAndNoRepeat) {
  const auto raise_and_latch = [&](int times) {
    for (int done = 0; done < times; ++done) {
      play(not_breathing(20));
      play(sleeping());
    }
  };
  const std::string apnea_only =
      "{recurring_apnea: {enabled: false}, low_ventilation: {enabled: false}}";
  start(apnea_only);
  raise_and_latch(80);
  start(apnea_only);
  raise_and_latch(5);
  Listener<v1::StreamAlertsResponse> client;
  const auto subscription = monitor->subscribe(resume("boot-2", 7), client);
  for (int turn = 0; turn < 5; ++turn) subscription->pump();
  raise_and_latch(1);

  std::vector<uint64_t> seen;
  for (const auto& message : client.messages) {
    EXPECT_FALSE(message.snapshot());
    for (const auto& event : message.events()) seen.push_back(event.sequence());
  }
  std::vector<uint64_t> expected(2 * 86 - 7);
  std::iota(expected.begin(), expected.end(), 8);
  EXPECT_EQ(seen, expected);
}

TEST_F(Streams, AlertsThatNeverReachedTheDiskAreAnsweredWithASnapshot) {
  play(sleeping());
  disk = Disk::full;
  play(not_breathing(20));
  disk = Disk::well;
  start("{low_ventilation: {enabled: false}}");
  for (const Reading& reading : {not_breathing(20), sleeping(), not_breathing(20)}) play(reading);
  Listener<v1::StreamAlertsResponse> client;
  monitor->subscribe(resume("boot-1", 2), client)->pump();
  ASSERT_EQ(client.messages.size(), 1);
  EXPECT_TRUE(client.messages[0].snapshot());
  EXPECT_EQ(client.messages[0].open_alerts_size(), 1);
}

TEST_F(Streams, ListsArePagedNewestFirst) {
  play(not_breathing(20));
  wait(10s);
  v1::ListAlertsRequest request;
  request.set_page_size(1);
  const auto first = list_open_alerts(*monitor, request);
  EXPECT_EQ(first.alerts().at(0).id(), 2);
  request.set_page_token(first.next_page_token());
  const auto second = list_open_alerts(*monitor, request);
  EXPECT_EQ(second.alerts().at(0).id(), 1);
  EXPECT_EQ(second.next_page_token(), "");
  request.set_page_token("nonsense");
  EXPECT_EQ(error_of([&] { list_open_alerts(*monitor, request); }).field(), "page_token");
  request.set_page_size(-1);
  EXPECT_EQ(error_of([&] { list_open_alerts(*monitor, request); }).field(), "page_size");
}

}  // namespace
}  // namespace vitals::test

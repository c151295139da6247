#pragma once

#include <deque>

#include <gmock/gmock.h>

#include "pipeline/beds/timing.h"
#include "server/monitor/commands.h"
#include "server/store/history_reader.h"
#include "server/store/store.h"
#include "tests/support/paths.h"

namespace vitals::test {

inline constexpr auto apnea = v1::ALERT_TYPE_APNEA;

// A client of a stream, which reads only while `reading` is set.
template <class Message>
struct Listener final : Outlet {
  bool ready() const override { return reading; }
  void send(std::string message) override {
    EXPECT_TRUE(messages.emplace_back().ParseFromString(message));
  }
  void close(const std::optional<Error>& /*failure*/) override { reading = false; }

  bool reading = true;
  std::vector<Message> messages;
};

// A monitor of one bed with one sensor, on a real database and a clock of the test's own.
class MonitorBench : public testing::Test {
 protected:
  enum class Disk { well, full, hung };

  void SetUp() override { start(); }

  // With no farewell, as after a crash. `alerts` is the bed's settings in YAML.
  void start(const std::string& alerts = "{}") {
    start_with("sensors: [{id: radar, bed: bed, scene: {}}]\nbeds: [{id: bed, alerts: " + alerts +
               "}]");
  }

  void start_with(const std::string& settings) {
    monitor.reset();
    writes.clear();
    const Plan plan = read_plan(folder.write("config.yaml", settings));
    const std::string boot_id = "boot-" + std::to_string(++boots);
    store.emplace(folder.path(), boot_id, Retention(plan.retention, now));
    Monitor::Links links{
        .write = [this](std::shared_ptr<const Batch> batch) { writes.push_back(std::move(batch)); },
        .keep_overdue = [this](const std::shared_ptr<const Batch>& batch,
                               uint64_t number) { store->keep_overdue(*batch, number); },
        .fetch_events = [this](uint64_t after,
                               const auto& deliver) { deliver(history.events_after(after, 100)); },
        .recall = [this](const std::string&, const SensorMemory& told) { recalled = told; },
        .later = [this](Span /*delay*/,
                        std::function<void()> task) { at_next_tick = std::move(task); }};
    monitor.emplace(plan, store->load(now), boot_id, std::move(links), now);
  }

  void tell(decltype(SensorEvent::what) what, const std::string& sensor_id = "radar") {
    monitor->on_event({sensor_id, std::move(what), now}, now);
  }

  void wait(Span span) {
    for (Span waited{}; waited < span; waited += tick_period) {
      now = now + tick_period;
      if (at_next_tick) std::exchange(at_next_tick, {})();
      monitor->tick(now);
      for (; disk != Disk::hung && !writes.empty(); writes.pop_front()) {
        monitor->on_written(disk == Disk::full ? "it is full" : store->write(*writes.front(), now),
                            now);
      }
    }
  }

  void play(const Reading& reading, int seconds = 1) {
    for (int second = 0; second < seconds; ++second) {
      tell(reading);
      wait(std::chrono::seconds(1));
    }
  }

  // The announced, open alert of this type, or else an empty one.
  v1::Alert alert(v1::AlertType type) const {
    for (const auto& [id, open] : monitor->alerts().open()) {
      if (open.type() == type) return open;
    }
    return {};
  }
  bool is_open(v1::AlertType type) const { return alert(type).id() != 0; }

  // As the API does it, up to the reply.
  template <class Request, class... More>
  auto command(const Request& request, More... more) {
    auto reply = commands::carry_out(*monitor, request, now, more...);
    monitor->flush(now, [] {});
    wait(tick_period);
    return reply;
  }

  void acknowledge(uint64_t id, const std::string& actor = "night shift") {
    v1::AcknowledgeAlertRequest request;
    request.set_id(id);
    request.set_actor(actor);
    command(request);
  }

  const v1::BedVitals& bed() const { return monitor->bed("bed", "").resource().vitals(); }

  TempDir folder;
  Moment now{.wall = WallTime(std::chrono::days(20'000))};
  Disk disk = Disk::well;
  int boots = 0;
  std::deque<std::shared_ptr<const Batch>> writes;
  std::function<void()> at_next_tick;
  std::optional<SensorMemory> recalled;
  HistoryReader history{folder.path()};
  std::optional<Store> store;
  std::optional<Monitor> monitor;
};

}  // namespace vitals::test

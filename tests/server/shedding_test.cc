#include <condition_variable>

#include "server/monitor/shedding_order.h"
#include "server/supervision/supervisor.h"
#include "tests/pipeline/beds/readings.h"
#include "tests/server/monitor_bench.h"

namespace vitals::test {
namespace {

using testing::HasSubstr;
using SheddingOrder = MonitorBench;

TEST_F(SheddingOrder, SparesSimulationsThenEmptyBedsAndAnApneaLast) {
  start_with(R"(sensors:
    - {id: a-apnea, bed: a, x4m03: {device: a}}
    - {id: b-radar, bed: b, x4m03: {device: b}}
    - {id: c-finger, bed: b, ppg_serial: {device: c}}
    - {id: d-empty, bed: d, x4m03: {device: d}}
    - {id: e-simulated, bed: e, scene: {}})");
  tell(not_breathing(12), "a-apnea");
  tell(sleeping(), "b-radar");
  tell(departed(), "d-empty");
  tell(not_breathing(12), "e-simulated");
  EXPECT_THAT(sensors_by_need(*monitor),
              testing::ElementsAre("e-simulated", "d-empty", "c-finger", "b-radar", "a-apnea"));
}

// A supervisor of one still chest, which the daemon remembers as someone in apnea.
class ShedSensor : public testing::Test {
 protected:
  void SetUp() override {
    SensorMemory memory{SensorKind::uwb};
    memory.update(not_breathing(30));
    supervisor.start(sensor, memory);
    next<Reading>();
    supervisor.set_shed("radar", true);
    ASSERT_THAT(next<SensorEvent::Failed>().problem, HasSubstr("overloaded"));
  }

  template <class What>
  What next() {
    std::unique_lock lock(mutex);
    for (;; events.pop_front()) {
      has_event.wait(lock, [&] { return !events.empty(); });
      if (std::holds_alternative<What>(events.front().what)) break;
    }
    What found = std::get<What>(events.front().what);
    events.pop_front();
    return found;
  }

  TempDir folder;
  Plan plan = read_plan(folder.write("config.yaml", R"(sensors:
    - {id: radar, bed: bed, scene: {speed: 20, events: [{type: arrest, start_s: 0}]}})"));
  const SensorPlan& sensor = *plan.sensors().at("radar");
  std::mutex mutex;
  std::condition_variable has_event;
  std::deque<SensorEvent> events;
  Supervisor supervisor{[this](SensorEvent event) {
                          const std::scoped_lock lock(mutex);
                          events.push_back(std::move(event));
                          has_event.notify_one();
                        },
                        /*keeps_past=*/false};
};

TEST_F(ShedSensor, ComesBackStillKnowingOfTheApnea) {
  supervisor.set_shed("radar", false);
  for (int second = 0; second < 60; ++second) {
    ASSERT_NE(next<Reading>().presence.occupancy, Occupancy::vacant);
  }
  EXPECT_EQ(next<Reading>().breathing.apnea, true);
}

TEST_F(ShedSensor, CanBeChangedAndDeletedAndStaysShed) {
  EXPECT_FALSE(supervisor.prepare(sensor));
  EXPECT_THAT(supervisor.change(sensor, /*blank=*/false).get(), HasSubstr("overloaded"));
  supervisor.remove("radar");
}

}  // namespace
}  // namespace vitals::test

#include "server/supervision/load_shedder.h"

#include <gmock/gmock.h>

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class Overload : public testing::Test {
 protected:
  void probe_for(Span span, Span lag) {
    for (const SteadyTime end = now + span; now < end;) {
      now += std::max<Span>(lag, 100ms);
      shedder.on_probe(lag, now);
    }
  }

  std::vector<std::string> sensors{"a", "b", "c", "d", "e", "f", "g", "h", "i", "j"};
  std::set<std::string> shed;
  SteadyTime now{};
  LoadShedder shedder{{[this] { return sensors; },
                       [this](const std::string& id, bool is_shed) {
                         EXPECT_TRUE(is_shed ? shed.insert(id).second : shed.erase(id) == 1);
                       }}};
};

TEST_F(Overload, IsNeitherAHiccupNorABusyMachineThatKeepsUp) {
  for (int freeze = 0; freeze < 5; ++freeze) {
    probe_for(20s, 10s);
    probe_for(1min, 300ms);
  }
  EXPECT_THAT(shed, IsEmpty());
}

TEST_F(Overload, ShedsFewWhenSlightAndManyWhenSevere) {
  probe_for(1200ms, 410ms);
  EXPECT_THAT(shed, ElementsAre("a"));
  probe_for(6s, 2s);
  EXPECT_THAT(shed, ElementsAre("a", "b", "c", "d", "e", "f"));
  EXPECT_EQ(shedder.shed_count(), 6);
}

TEST_F(Overload, NeverShedsTheLastSensor) {
  probe_for(10min, 2s);
  EXPECT_EQ(shed.size(), 9);
  EXPECT_FALSE(shed.contains("j"));
}

TEST_F(Overload, EndsStepByStepWithTheNeediestFirstOnceThereIsTimeToSpare) {
  probe_for(6s, 2s);
  probe_for(10min, 200ms);
  EXPECT_EQ(shed.size(), 5);
  probe_for(25s, 1ms);
  EXPECT_THAT(shed, ElementsAre("a", "b", "c", "d"));
  probe_for(2min, 1ms);
  EXPECT_THAT(shed, IsEmpty());
}

TEST_F(Overload, ForgetsASensorThatIsDeleted) {
  probe_for(1200ms, 410ms);
  sensors.erase(sensors.begin());
  shed.clear();
  shedder.on_reconfigured();
  EXPECT_EQ(shedder.shed_count(), 0);

  sensors.insert(sensors.begin(), "a");
  shedder.on_reconfigured();
  probe_for(1200ms, 410ms);
  EXPECT_THAT(shed, ElementsAre("a"));
}

}  // namespace
}  // namespace vitals

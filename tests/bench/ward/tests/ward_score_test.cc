#include "tests/bench/ward/ward_score.h"

#include <gmock/gmock.h>

#include "sensors/sim/ward/ward_scripts.h"

namespace vitals {
namespace {

// A patient arrests, and a perfect bed raises its alert 20 s later.
class WardScoring : public testing::Test {
 protected:
  WardScoring() {
    for (int second = 1; second < script.duration_s; ++second) {
      seconds.push_back({static_cast<double>(second), Occupancy::occupied});
    }
    for (BedSecond& second : from(arrest_s + 20)) second.alerts["apnea"] = urgent;
  }

  std::span<BedSecond> from(double time_s) {
    return std::span(seconds).subspan(static_cast<size_t>(time_s));
  }

  static constexpr BedSecond::ActiveAlert urgent{AlertCategory::physiological, AlertPriority::high};
  sim::ward::WardScript script =
      script_of_events(std::vector<std::string>{"arrest"}, 1, sim::ward::MountKind::wall);
  double arrest_s = script.events.front().start_s;
  std::vector<BedSecond> seconds;
  WardScore score;
};

TEST_F(WardScoring, FindsNoFaultWithAPerfectBed) {
  EXPECT_THAT(score.add(script, seconds), testing::IsEmpty());
  EXPECT_EQ(score.arrests_missed.of, 1);
  EXPECT_EQ(score.emergency_held_s.count, score.emergency_held_s.of);
}

TEST_F(WardScoring, CountsALateAlertAsAMissedArrest) {
  for (BedSecond& second : from(arrest_s).first(35)) second.alerts.clear();
  score.add(script, seconds);
  EXPECT_EQ(score.arrests_missed.count, 1);
  EXPECT_EQ(score.arrests_left_quiet.count, 0);
}

TEST_F(WardScoring, TakesNoTechnicalAlertForAPlainArrest) {
  for (BedSecond& second : from(arrest_s + 20))
    second.alerts["apnea"].category = AlertCategory::technical;
  score.add(script, seconds);
  EXPECT_EQ(score.arrests_missed.count, 1);
}

TEST_F(WardScoring, CountsAnArrestWhoseBedGoesVacantAndQuiet) {
  for (BedSecond& second : from(arrest_s + 60)) second = {second.time_s, Occupancy::vacant};
  EXPECT_THAT(score.add(script, seconds),
              testing::Each(testing::Field(&WardScore::Failure::event, "arrest")));
  EXPECT_EQ(score.false_vacancies, 1);
  EXPECT_EQ(score.false_vacant_s.count, from(arrest_s + 60).size());
  EXPECT_EQ(score.arrests_left_quiet.count, 1);
}

TEST_F(WardScoring, CountsAnAlertOfAnyTypeOnceIfItHasNoCause) {
  for (BedSecond& second : from(20).first(10)) second.alerts["new_type"] = urgent;
  score.add(script, seconds);
  EXPECT_THAT(score.false_alarms, testing::ElementsAre(testing::Pair(
                                      testing::Pair("new_type", AlertPriority::high), 1)));
}

TEST_F(WardScoring, SumsFalseAlarmsFromAPriorityUp) {
  for (BedSecond& second : from(20).first(10)) {
    second.alerts = {{"loud", urgent}, {"soft", {AlertCategory::technical, AlertPriority::low}}};
  }
  score.add(script, seconds);
  EXPECT_EQ(score.false_alarms_from(AlertPriority::low), 2);
  EXPECT_EQ(score.false_alarms_from(AlertPriority::high), 1);
}

TEST_F(WardScoring, CountsRatesShownInAnArrest) {
  for (BedSecond& second : from(arrest_s + 40).first(7)) second.respiration_rate_bpm = 15;
  score.add(script, seconds);
  EXPECT_EQ(score.impossible_rate_s, 7);
}

}  // namespace
}  // namespace vitals

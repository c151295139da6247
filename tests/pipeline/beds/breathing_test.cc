#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class BreathingAlerts : public NightBench {
 protected:
  void cycle(int times, int pause_s, int breathing_s, Readings others = {}) {
    for (int time = 0; time < times; ++time) {
      stop_breathing(pause_s, others);
      others["a"] = sleeping();
      play(others, breathing_s);
    }
  }

  static Reading oximeter(double spo2_percent) {
    Reading reading = saturated(spo2_percent);
    reading.breathing = {};
    return reading;
  }

  static Reading at_depth(double share) {
    Reading reading = sleeping();
    reading.breathing.depth_share = share;
    return reading;
  }
};

TEST_F(BreathingAlerts, ClustersOfBreathsAreTooLittleBreathingThoughNoPauseIsLong) {
  cycle(3, 14, 8);
  EXPECT_THAT(sounding(), Contains("low_ventilation medium"));
  EXPECT_THAT(alert("low_ventilation").detail, HasSubstr("no breath for 42 of the last 90 s"));
  cycle(6, 17, 3);
  EXPECT_THAT(sounding(), Contains("low_ventilation high"));
  EXPECT_EQ(alert("apnea").id, 0);
}

TEST_F(BreathingAlerts, SoAreBreathsThatFadeAndTheApneaThatFollowsDoesNotEndThat) {
  play(at_depth(0.2), 40);
  play(at_depth(0.9), 100);
  EXPECT_EQ(ids.last, 0);
  play(at_depth(0.2), 62);
  EXPECT_THAT(sounding(), ElementsAre("low_ventilation medium"));
  play(not_breathing(25), 5);
  EXPECT_THAT(sounding(), ElementsAre("apnea high", "low_ventilation medium"));
}

TEST_F(BreathingAlerts, SoAreBreathsThatAreOnlySomewhatSlowerAndShallower) {
  Reading reading = at_depth(0.5);
  play(reading, 300);
  EXPECT_EQ(ids.last, 0);
  reading.respiration_rate_bpm.value = 10;
  play(reading, 62);
  EXPECT_THAT(alert("low_ventilation").detail, HasSubstr("50 % as deep as before, at 10 a minute"));
}

TEST_F(BreathingAlerts, SoAreBreathsTooSlowToCountWhileThePulseIsMeasured) {
  Reading slow = sleeping();
  slow.respiration_rate_bpm = Vital::missing(Status::too_slow);
  play(slow, 62);
  EXPECT_THAT(sounding(), ElementsAre("low_ventilation medium"));
  play(slow, 60);
  EXPECT_THAT(sounding(), ElementsAre("low_ventilation high"));
}

TEST_F(BreathingAlerts, RecurringApneasAreOneAlertThatCountsThem) {
  cycle(3, 12, 70);
  EXPECT_THAT(sounding(), ElementsAre("recurring_apnea low"));
  cycle(9, 23, 70);
  EXPECT_THAT(sounding(), ElementsAre("recurring_apnea medium"));
  EXPECT_EQ(alert("recurring_apnea").episode_count, 12);
  EXPECT_EQ(alert("recurring_apnea").detail, "12 pauses, the last of 23 s; longest 23 s");
  EXPECT_EQ(ids.last, 1);
  stop_breathing(25);
  EXPECT_THAT(sounding(), Contains("apnea high")) << "a long one is still high";
  play(sleeping(), 301);
  EXPECT_EQ(alert("recurring_apnea").id, 0);
}

TEST_F(BreathingAlerts, AnInfantsApneaGetsNoGrace) {
  settings.usual.rules.at("recurring_apnea_grace") =
      default_alert_rules(Profile::infant).at("recurring_apnea_grace");
  use_sensors({"a"});
  cycle(3, 12, 70);
  stop_breathing(20);
  EXPECT_THAT(sounding(), Contains("apnea high"));
}

TEST_F(BreathingAlerts, AShortApneaWithADesaturationIsHigh) {
  use_sensors({"a", "finger"});
  stop_breathing(12, {{"finger", oximeter(86)}});
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  cycle(1, 0, 70, {{"finger", oximeter(96)}});
  cycle(3, 12, 70, {{"finger", oximeter(96)}});
  EXPECT_THAT(sounding(), ElementsAre("recurring_apnea medium"));
  cycle(1, 12, 15, {{"finger", oximeter(96)}});
  cycle(1, 0, 3, {{"finger", oximeter(84)}});
  EXPECT_THAT(sounding(), ElementsAre("recurring_apnea high")) << "the finger lags the lungs";
}

TEST_F(BreathingAlerts, AGraphThatCannotJudgeApneaNeitherEndsOneNorShowsARate) {
  for (const int seen_s : {12, 30}) {
    restart({});
    stop_breathing(seen_s);
    play(rates_only(), 60);
    EXPECT_THAT(sounding(), ElementsAre("apnea high")) << seen_s;
    EXPECT_EQ(bed.view().vitals[respiration_rate_vital].value, std::nullopt);
  }
}

TEST_F(BreathingAlerts, SuchAGraphSaysThatApneaIsNotWatched) {
  play(rates_only(), 32);
  EXPECT_THAT(sounding(), ElementsAre("apnea_unwatched medium"));
}

TEST_F(BreathingAlerts, AShortApneaThatEndsInATurnRaisesNothing) {
  stop_breathing(15);
  play(moving(), 30);
  play(without_rates(Status::warming_up, {Occupancy::occupied}), 8);
  play(sleeping(), 60);
  EXPECT_EQ(ids.last, 0);
}

TEST_F(BreathingAlerts, ARadarThatNeverSawTheApneaEndsItOnlyOnceSomebodyHasAnswered) {
  for (const bool is_removed : {false, true}) {
    use_sensors({"a", "b"});
    restart({});
    stop_breathing(25, {{"b", sleeping()}});
    is_removed ? use_sensors({"b"}) : unplug("a");
    play({{"b", sleeping()}}, 600);
    EXPECT_THAT(sounding(), Contains("apnea high")) << is_removed;
    acknowledge("apnea");
    play({{"b", sleeping()}}, 1);
    EXPECT_EQ(alert("apnea").id, 0) << is_removed;
  }
}

TEST_F(BreathingAlerts, AReplacementEndsItOnlyIfItHasSeenThePauseForItself) {
  for (const auto& [own_s, state] : {std::pair(3, AlertState::active), {12, AlertState::latched}}) {
    use_sensors({"a"});
    restart({});
    stop_breathing(25);
    use_sensors({"new"});
    for (int second = 1; second <= own_s; ++second) play(not_breathing(25 + second), 1);
    play(sleeping(), 30);
    EXPECT_EQ(alert("apnea").state, state) << own_s;
  }
}

TEST_F(BreathingAlerts, RestartsDoNotKeepAPauseShort) {
  play(sleeping(), 30);
  for (int start = 0; start < 8; ++start) {
    restart(bed.state());
    const double pause_s = bed.state().sensors.at("a").known.memory.breath_pause_s + 2;
    play(without_rates(Status::warming_up, {Occupancy::occupied}, {.pause_s = pause_s}), 1);
  }
  EXPECT_EQ(bed.state().sensors.at("a").known.memory.breath_pause_s, 17);
  EXPECT_THAT(sounding(), IsEmpty());
}

}  // namespace
}  // namespace vitals::test

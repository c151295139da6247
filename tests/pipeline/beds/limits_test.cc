#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Limits : public NightBench {
 protected:
  void SetUp() override { use_sensors({"finger"}); }

  // Over three hours, after two steady ones.
  void drift_to(double heart_bpm, double breath_bpm) {
    constexpr int minutes = 180;
    play(sleeping(70, 14), 7200);
    for (int minute = 1; minute <= minutes; ++minute) {
      const double part = 1.0 * minute / minutes;
      play(sleeping(std::lerp(70, heart_bpm, part), std::lerp(14, breath_bpm, part)), 60);
    }
  }
};

TEST_F(Limits, AnAdultsDangersHaveTheirPriorityWithinHalfAMinute) {
  const std::vector<std::pair<Reading, std::string>> dangers{
      {sleeping(195), "heart_rate_high high"}, {sleeping(131), "heart_rate_high medium"},
      {sleeping(27), "heart_rate_low high"},   {sleeping(38), "heart_rate_low medium"},
      {saturated(79), "spo2_low high"},        {saturated(85), "spo2_low medium"},
      {pulseless(), "pulse_lost high"},        {probe_is_off(), "probe_off medium"}};
  for (const auto& [reading, expected] : dangers) {
    restart({});
    play(saturated(97), 10);
    play(reading, 28);
    EXPECT_THAT(sounding(), ElementsAre(expected));
  }
}

TEST_F(Limits, DipsOfSecondsRaiseNothingUntilTheyFillMuchOfTheTime) {
  for (int dip = 0; dip < 20; ++dip) {
    play(saturated(75), 8);
    play(saturated(96), 40);
  }
  EXPECT_THAT(alert_events(), IsEmpty());
  for (int dip = 0; dip < 3; ++dip) {
    play(saturated(89), 26);
    play(saturated(81), 24);
  }
  EXPECT_EQ(alert_events().at(0).alert.subject.type, "spo2_low");
}

TEST_F(Limits, AnAlertThatIsSoonBackStaysOneAlertUntilThingsSettle) {
  for (int dip = 0; dip < 12; ++dip) {
    play(saturated(84), 30);
    play(saturated(95), 50);
  }
  EXPECT_EQ(ids.last, 2);
  EXPECT_EQ(alert("spo2_low").detail, "95 %, no longer below 88; lowest 84");
  play(saturated(95), 135);
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
}

TEST_F(Limits, TheTextHasThePresentValueAndTheWorst) {
  play(sleeping(140), 20);
  play(sleeping(151), 1);
  play(sleeping(135), 1);
  EXPECT_EQ(alert("heart_rate_high").detail, "135.0 a minute, above 130; highest 151.0");
  play(moving(), 1);
  EXPECT_EQ(alert("heart_rate_high").detail, "not measured just now; highest 151.0");
  EXPECT_EQ(alert_events().size(), 1) << "a new text is no event";
}

TEST_F(Limits, AHighAlertKeepsItsPriorityUntilSomebodyHasSeenIt) {
  play(saturated(70), 15);
  play(saturated(85), 30);
  EXPECT_THAT(sounding(), ElementsAre("spo2_low high"));
  acknowledge("spo2_low");
  play(saturated(85), 1);
  EXPECT_EQ(alert("spo2_low").priority, AlertPriority::medium);
  play(saturated(75), 12);
  play(saturated(97), 1);
  EXPECT_EQ(alert("spo2_low").state, AlertState::latched);
  EXPECT_EQ(alert("spo2_low").priority, AlertPriority::high);
}

TEST_F(Limits, EachProfileHasItsOwn) {
  const auto sounds = [&](Profile profile, const Reading& reading) {
    settings.usual.rules = default_alert_rules(profile);
    restart({});
    play(reading, 70);
    return sounding();
  };
  EXPECT_THAT(sounds(Profile::infant, sleeping(150, 48)), IsEmpty());
  EXPECT_THAT(sounds(Profile::child, sleeping(135, 30)), IsEmpty());
  EXPECT_THAT(sounds(Profile::infant, sleeping(65, 14)),
              ElementsAre("heart_rate_low high", "respiration_rate_low medium"));
  EXPECT_THAT(sounds(Profile::adult, sleeping(150, 48)),
              ElementsAre("heart_rate_high medium", "respiration_rate_high high"));
}

TEST_F(Limits, ALostPulseIsHighWhateverARadarSaysAndOutlastsItsProbe) {
  use_sensors({"a", "finger"});
  play({{"a", sleeping()}, {"finger", rates_only()}}, 5);
  play({{"a", sleeping()}, {"finger", pulseless()}}, 7);
  EXPECT_THAT(sounding(), ElementsAre("pulse_lost high"));
  play({{"a", sleeping()}, {"finger", probe_is_off()}}, 12);
  EXPECT_THAT(sounding(), ElementsAre("probe_off medium", "pulse_lost high"));
  play({{"a", sleeping()}, {"finger", rates_only()}}, 1);
  EXPECT_EQ(alert("pulse_lost").state, AlertState::latched);
}

TEST_F(Limits, ASlowWorseningInsideThemRaisesOneLowAlertThatSaysWhatChanged) {
  drift_to(92, 20);
  EXPECT_THAT(sounding(), ElementsAre("deterioration low"));
  EXPECT_THAT(
      alert("deterioration").detail,
      testing::ContainsRegex("heart rate up from 7. to 9. and breathing rate up from 1. to "));
  acknowledge("deterioration");
  play(sleeping(92, 20), 1800);
  EXPECT_EQ(ids.last, 1);
  play(sleeping(128, 24), 1900);
  EXPECT_THAT(sounding(), ElementsAre("deterioration low")) << "it has got much worse";
}

TEST_F(Limits, BreathingThatSlowsIsAWorseningButAPulseThatSlowsIsSleep) {
  drift_to(52, 13);
  play(sleeping(78, 17), 3600);  // and wakes
  EXPECT_EQ(ids.last, 0);
  bed.declare_empty("day shift", now);
  play(sleeping(70, 17), 7200);
  play(sleeping(70, 9), 1900);
  EXPECT_THAT(alert("deterioration").detail, HasSubstr("breathing rate down from 17 to 9"));
}

TEST_F(Limits, TheNextPatientIsNotComparedWithTheLast) {
  play(sleeping(55, 10), 7200);
  bed.declare_empty("day shift", now);
  play(sleeping(95, 20), 7200);
  EXPECT_EQ(ids.last, 0);
}

}  // namespace
}  // namespace vitals::test

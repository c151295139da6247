#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class PastTheRange : public NightBench {
 protected:
  static Reading pulse(Status status) {
    Reading reading = saturated(97);
    reading.heart_rate_bpm = Vital::missing(status);
    return reading;
  }
  static Reading breaths(Status status) {
    Reading reading = saturated(97);
    reading.respiration_rate_bpm = Vital::missing(status);
    return reading;
  }
  static Reading uneven(std::optional<bool> is_irregular) {
    Reading reading = saturated(97);
    reading.pulse.is_irregular = is_irregular;
    return reading;
  }

  BedView fused(const Readings& readings) {
    use_sensors({"a", "b", "finger"});
    restart({});
    play(readings, 2);
    return bed.view();
  }
  Vital heart_of(const Readings& readings) {
    const BedView view = fused(readings);
    const Vital& heart = view.vitals[heart_rate_vital];
    return heart;
  }

  const Reading below = pulse(Status::below_range);
  const Reading above = pulse(Status::above_range);
};

class SureSensors : public PastTheRange {};

TEST_F(SureSensors, ThatContradictEachOtherLeaveThePulseToTheProbe) {
  const auto heart_bpm = [&](double probe_bpm, double probe_confidence) {
    return heart_of({{"a", sleeping(68, 14, 0.999)},
                     {"finger", sleeping(probe_bpm, 14, probe_confidence)}})
        .value;
  };
  EXPECT_EQ(heart_bpm(151, 0.95), 151);
  EXPECT_EQ(heart_bpm(151, 0.7), 68);
  EXPECT_EQ(heart_bpm(70, 0.95), 68);
}

TEST_F(PastTheRange, IsBeyondTheCriticalLimitAndNoFaultOfTheProbe) {
  use_sensors({"finger"});
  const std::vector<std::pair<Reading, std::string>> dangers{
      {below, "heart_rate_low high"},
      {above, "heart_rate_high high"},
      {breaths(Status::below_range), "respiration_rate_low high"},
      {breaths(Status::above_range), "respiration_rate_high high"}};
  for (const auto& [reading, expected] : dangers) {
    restart({});
    play(saturated(97), 10);
    play(reading, 32);
    EXPECT_THAT(sounding(), ElementsAre(expected));
    play(reading, 600);
    EXPECT_THAT(sounding(), ElementsAre(expected));
  }
}

TEST_F(PastTheRange, SoundsASilencedAlertAgainAndNamesNoNumber) {
  play(sleeping(25), 20);
  acknowledge("heart_rate_low");
  play(below, 5);
  EXPECT_THAT(sounding(), ElementsAre("heart_rate_low high"));
  EXPECT_EQ(alert("heart_rate_low").detail, "below the sensor's range: too slow to measure");
  play(sleeping(30), 1);
  EXPECT_EQ(alert("heart_rate_low").detail,
            "30.0 a minute, below 35; at worst too slow to measure");
}

TEST_F(PastTheRange, IsAPulse) {
  use_sensors({"finger"});
  play(saturated(97), 10);
  play(pulseless(), 20);
  acknowledge("pulse_lost");
  play(below, 10);
  EXPECT_EQ(alert("pulse_lost").id, 0);
  EXPECT_THAT(sounding(), ElementsAre("heart_rate_low high"));
}

TEST_F(PastTheRange, GivesWayOnlyToABetterPlacedSensorOrToANumberThatAgrees) {
  EXPECT_EQ(heart_of({{"finger", below}, {"a", sleeping(60)}}).status, Status::below_range);
  EXPECT_EQ(heart_of({{"a", above}, {"b", sleeping(150)}}).status, Status::above_range);
  EXPECT_EQ(heart_of({{"a", below}, {"finger", moving()}}).status, Status::below_range);
  EXPECT_EQ(heart_of({{"a", below}, {"finger", above}}).status, Status::above_range);
  EXPECT_EQ(heart_of({{"a", below}, {"finger", pulseless()}}).status, Status::no_pulse);
  EXPECT_EQ(heart_of({{"a", below}, {"finger", sleeping(60)}}).value, 60);
  EXPECT_EQ(heart_of({{"a", above}, {"b", sleeping(260)}}).value, 260);
  const BedView view = fused({{"a", breaths(Status::above_range)}, {"finger", sleeping()}});
  EXPECT_EQ(view.vitals[respiration_rate_vital].status, Status::above_range);
}

TEST_F(PastTheRange, DisagreesWithAnOrdinaryNumber) {
  EXPECT_EQ(fused({{"a", below}, {"finger", sleeping(60)}}).disagreement,
            "heart rate is below the range by a, 60 by finger");
  EXPECT_EQ(fused({{"a", below}, {"finger", sleeping(25)}}).disagreement, "");
  EXPECT_EQ(fused({{"a", below}, {"finger", below}}).disagreement, "");
}

TEST_F(PastTheRange, AnIrregularPulseIsAProbesToTellAndRaisesNothing) {
  EXPECT_EQ(fused({{"a", uneven({})}}).is_pulse_irregular, std::nullopt);
  EXPECT_EQ(fused({{"a", uneven(true)}, {"finger", uneven(false)}}).is_pulse_irregular, false);
  const Readings all{{"a", uneven(true)}, {"b", uneven(false)}, {"finger", uneven({})}};
  EXPECT_EQ(fused(all).is_pulse_irregular, true);
  play(all, 600);
  EXPECT_THAT(sounding(), IsEmpty());
  unplug("a");
  EXPECT_EQ(bed.view().is_pulse_irregular, false);
}

}  // namespace
}  // namespace vitals::test

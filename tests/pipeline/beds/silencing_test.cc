#include "tests/pipeline/beds/night_bench.h"
#include "tests/sensors/expect_error.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;
using Silencing = NightBench;

TEST_F(Silencing, AnAcknowledgedApneaSoundsAgainWithinTwoMinutesEvenAcrossARestart) {
  stop_breathing(20);
  acknowledge("apnea", "first");
  play(not_breathing(30), 60);
  now = now + 20s;
  restart(bed.state());
  play(not_breathing(30), 29);
  EXPECT_THAT(sounding(), IsEmpty());
  play(not_breathing(30), 1);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  EXPECT_EQ(alert("apnea").earlier_acknowledgements.at(0).actor, "first");
  EXPECT_EQ(alert_events().back().change, AlertChange::resumed);
}

TEST_F(Silencing, AMediumAlertSoundsAgainAfterItsOwnSettingAndALowOneNever) {
  settings.usual.rules.at("medium_reminder").delay_s = 300;
  use_sensors({"a", "b"});
  const Readings racing{{"a", sleeping(140, 14, 0.9)}, {"b", sleeping(70)}};
  play(racing, 40);
  acknowledge("heart_rate_high");
  acknowledge("sensor_disagreement");
  play(racing, 299);
  EXPECT_THAT(sounding(), IsEmpty());
  play(racing, 3600);
  EXPECT_THAT(sounding(), ElementsAre("heart_rate_high medium"));
}

TEST_F(Silencing, EndsAtOnceWhenThingsGetWorseButNotForOneStrayValue) {
  use_sensors({"finger"});
  play(saturated(87), 30);
  acknowledge("spo2_low");
  play(saturated(84), 30);
  play(saturated(80), 2);
  play(saturated(85), 2);
  EXPECT_THAT(sounding(), IsEmpty());
  play(saturated(80), 4);
  EXPECT_THAT(sounding(), ElementsAre("spo2_low medium"));
  bed.pause({1, 2}, "night shift", 900, now);
  play(saturated(78), 11);
  EXPECT_THAT(sounding(), ElementsAre("spo2_low high"));
  acknowledge("spo2_low");
  play(saturated(62), 4);
  EXPECT_THAT(sounding(), ElementsAre("spo2_low high"));
  EXPECT_EQ(ids.last, 1);
}

TEST_F(Silencing, AnAnswerToAnEndedApneaDoesNotSilenceTheNext) {
  stop_breathing(20);
  play(sleeping(), 400);
  const Alert seen = alert("apnea");
  stop_breathing(20);
  const auto refusal = [&](SeenAlert answered) {
    EXPECT_EQ(error_of([&] { bed.pause(answered, "nurse", 60, now); }).field(), "occurrence");
    return error_of([&] { bed.acknowledge(answered, "nurse", now); }).kind();
  };
  EXPECT_EQ(refusal({seen.id}), Error::Kind::conflict) << "too soon to have seen this one";
  play(not_breathing(25), 30);
  EXPECT_EQ(refusal({seen.id, seen.occurrence_count}), Error::Kind::conflict);
  EXPECT_EQ(refusal({seen.id, 3}), Error::Kind::invalid_argument);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  bed.acknowledge({seen.id}, "nurse", now);
  EXPECT_THAT(sounding(), IsEmpty());
}

}  // namespace
}  // namespace vitals::test

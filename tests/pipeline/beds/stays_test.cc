#include "tests/pipeline/beds/care_bench.h"

namespace vitals::test {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

class Stays : public CareBench {
 protected:
  void use_bounds(std::vector<LimitBound> bounds) {
    SiteRules site = *SiteRules::built_in();
    site.bounds = std::move(bounds);
    settings.usual.site = std::make_shared<SiteRules>(site);
    bed.watch(settings, now);
  }
};

TEST_F(Stays, TheNextPatientInheritsNothing) {
  admit({.name = "First", .patient_id = "1", .profile = Profile::infant});
  set_limits({{"apnea", {.enabled = false}}, {"heart_rate", {.high = 147}}});
  play(sleeping(120, 30), 700);
  stop_breathing(15);
  play(departed(), 5);
  stand_by(600);
  discharge();

  EXPECT_EQ(bed.rules(), default_alert_rules());
  EXPECT_FALSE(care().stay || care().standby);
  EXPECT_EQ(bed.view().apnea_events_per_hour, 0);
  EXPECT_THAT(bed.state().baselines[heart_rate_vital].periods, IsEmpty());
  const Stay ended = take<Stay>().back();
  EXPECT_EQ(ended.places.back().end, now.wall);
  EXPECT_EQ(ended.last_limits.at("heart_rate").high, 147);

  admit();
  EXPECT_EQ(care().stay->name, "");
  play(sleeping(), 5);
  stop_breathing(25);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  EXPECT_EQ(alert("apnea").stay_id, "stay-2");
}

TEST_F(Stays, AnAdmissionEndsWhatWasSetForNobody) {
  set_limits({{"apnea", {.enabled = false}}});
  stand_by(600);
  admit();
  EXPECT_EQ(bed.rules(), default_alert_rules());
  EXPECT_FALSE(care().standby);
}

TEST_F(Stays, ADischargeNeverEmptiesTheBedOrQuietensAnApnea) {
  admit();
  play(sleeping(), 5);
  stop_breathing(25);
  const uint64_t first = alert("apnea").id;
  EXPECT_THAT(refusal_of([&] { discharge(); }).what(), HasSubstr("'Apnea' is active"));

  discharge({.is_forced = true});
  EXPECT_EQ(bed.view().occupancy, Occupancy::occupied);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  EXPECT_NE(alert("apnea").id, first);
  EXPECT_EQ(alert("apnea").stay_id, "");
}

TEST_F(Stays, ADischargeMaySayThatTheBedIsEmptyToo) {
  admit();
  play(sleeping(), 5);
  stop_breathing(25);
  discharge({.is_forced = true, .bed_is_empty = true});
  EXPECT_EQ(take<Action>().back().detail, "despite an active alert");
  EXPECT_EQ(bed.view().occupancy, Occupancy::vacant);
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
}

TEST_F(Stays, AnEndedAlertStaysWithItsOwnPatient) {
  admit();
  play(sleeping(), 5);
  stop_breathing(25);
  play(sleeping(), 400);
  const Alert latched = alert("apnea");
  discharge();
  EXPECT_EQ(alert("apnea"), latched);

  bed.take_events();
  stop_breathing(25);
  const std::vector<AlertEvent> events = alert_events();
  ASSERT_EQ(events.size(), 2);
  EXPECT_EQ(events[0].change, AlertChange::cleared);
  EXPECT_EQ(events[0].alert.stay_id, "stay-1");
  EXPECT_NE(events[1].alert.id, latched.id);
  EXPECT_EQ(events[1].alert.stay_id, "");
}

TEST_F(Stays, ATransferTakesThePatientsLimitsAndLeavesTheEquipments) {
  Bed other(BedState{}, ids, now);
  const auto transfer = [&] { bed.transfer_to(other, {.transferred_to = "other"}, "porter", now); };
  admit({.name = "Only", .profile = Profile::child});
  set_limits({{"heart_rate", {.high = 147}}, {"no_signal", {.delay_s = 600}}});
  EXPECT_THAT(refusal_of(transfer).what(), HasSubstr("no sensor watches"));

  other.watch(settings, now);
  transfer();
  EXPECT_EQ(bed.rules(), default_alert_rules());
  const Stay& stay = *other.state().care.stay;
  EXPECT_EQ(stay.id, "stay-1");
  EXPECT_EQ(stay.name, "Only");
  EXPECT_THAT(stay.places,
              ElementsAre(Stay::Place{"bed", now.wall, now.wall}, Stay::Place{"other", now.wall}));
  AlertRules expected = default_alert_rules(Profile::child);
  expected.at("heart_rate").high = 147;
  EXPECT_EQ(other.rules(), expected);

  admit();
  EXPECT_EQ(refusal_of(transfer).kind(), Error::Kind::already_exists);
  EXPECT_EQ(refusal_of([&] { admit(); }).kind(), Error::Kind::already_exists);
}

TEST_F(Stays, AnAdultsLimitsOfRatesNeverHoldForAnInfant) {
  settings.usual.rules.at("heart_rate").low = 45;
  settings.usual.rules.at("spo2").low = 92;
  bed.watch(settings, now);
  admit();
  set_limits({{"respiration_rate", {.low = 6}}, {"apnea", {.delay_s = 15}}});
  bed.correct({.profile = Profile::infant}, "night shift", now);
  EXPECT_EQ(rule("heart_rate").low, 90);
  EXPECT_EQ(rule("respiration_rate").low, 20);
  EXPECT_EQ(rule("spo2").low, 92);
  EXPECT_EQ(rule("apnea").delay_s, 15);
}

TEST_F(Stays, LimitsStayWithinTheSitesBounds) {
  use_bounds({{"heart_rate", "high_bpm", 100, 150},
              {.key = "heart_rate", .number = "low_bpm", .least = 80, .profile = Profile::infant},
              {.key = "spo2", .always_on = true}});
  const auto refused_field = [&](const GivenRules& limits) {
    return refusal_of([&] { set_limits(limits); }).field();
  };
  EXPECT_EQ(refused_field({{"heart_rate", {.high = 151}}}), "limits.heart_rate.high_bpm");
  EXPECT_EQ(refused_field({{"heart_rate", {.low = 140}}}), "limits.heart_rate.low_bpm");
  EXPECT_EQ(refused_field({{"spo2", {.enabled = false}}}), "limits.spo2");
  EXPECT_EQ(refused_field({{"spo2", {.low = 0}}}), "limits.spo2");
  EXPECT_EQ(refused_field({{"apnea", {.hours = DailyHours::parse("22:00-06:00", "")}}}),
            "limits.apnea.hours");

  set_limits({{"heart_rate", {.low = 50, .high = 150}}});
  EXPECT_THAT(take<Action>(), ElementsAre(Field(&Action::detail,
                                                "heart_rate.low_bpm from 40 to 50; "
                                                "heart_rate.high_bpm from 130 to 150")));
  // Bounds that have become narrower do not stand in the way of another change.
  use_bounds({{"heart_rate", "high_bpm", 100, 140}});
  set_limits({{"heart_rate", {.low = 45, .high = 150}}});
  EXPECT_EQ(rule("heart_rate").low, 45);
}

TEST_F(Stays, ALimitThatTheBedsSettingsComeToClashWithStaysInForce) {
  set_limits({{"heart_rate", {.high = 55}}});
  settings.usual.rules.at("heart_rate").low = 60;
  bed.watch(settings, now);
  EXPECT_EQ(std::pair(rule("heart_rate").low, rule("heart_rate").high), std::pair(40.0, 55.0));
}

TEST_F(Stays, AnotherProfileBringsItsOwnBounds) {
  use_bounds({{.key = "apnea", .always_on = true, .profile = Profile::infant}});
  admit();
  set_limits({{"apnea", {.enabled = false}}});
  bed.correct({.profile = Profile::infant}, "night shift", now);
  EXPECT_TRUE(rule("apnea").enabled);
  EXPECT_EQ(take<Action>().back().detail,
            "profile from adult to infant; apnea back to its default");
}

TEST_F(Stays, AnAdmissionClearsTheAlertsOfTheLastPatient) {
  settings.usual.rules.at("bed_exit").enabled = true;
  bed.watch(settings, now);
  admit();
  play(sleeping(), 5);
  stop_breathing(25);
  play(sleeping(), 5);
  discharge();
  play(departed(), 5);
  ASSERT_EQ(bed.state().open_alerts().size(), 2);
  admit();
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
}

TEST_F(Stays, AnAlertThatIsOffIsNamedEvenIfTheWholeSiteHasItOff) {
  AlertRules site = default_alert_rules();
  site.at("apnea").enabled = false;
  site.at("bed_exit").enabled = true;
  AlertRules rules = site;
  rules.at("bed_exit").enabled = false;
  rules.at("spo2").low = 0;
  EXPECT_THAT(rules_switched_off(rules, site), ElementsAre("apnea", "bed_exit", "spo2"));
  EXPECT_THAT(rules_switched_off(default_alert_rules(), default_alert_rules()), IsEmpty());
}

TEST_F(Stays, EachAnswerToAnAlertIsOneAction) {
  play(sleeping(), 5);
  stop_breathing(25);
  const uint64_t id = alert("apnea").id;
  bed.pause({id}, "first", 60, now);
  EXPECT_THAT(sounding(), IsEmpty());
  for (int twice = 0; twice < 2; ++twice) bed.end_pause(id, "second", now);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));
  for (int twice = 0; twice < 2; ++twice) acknowledge("apnea", "third");
  const auto by = [&](ActionKind kind, const char* actor) {
    return Action{kind, actor, "Apnea", "", id, "", now.wall};
  };
  EXPECT_THAT(take<Action>(), ElementsAre(by(ActionKind::alert_paused, "first"),
                                          by(ActionKind::alert_resumed, "second"),
                                          by(ActionKind::alert_acknowledged, "third")));
}

TEST_F(Stays, ATestAlarmSoundsInStandbyAndCanBeRepeated) {
  const auto raise = [&] { bed.raise_test_alarm(AlertPriority::high, "night shift", now); };
  for (int round = 0; round < 2; ++round) {
    raise();
    stand_by(600);
    play(sleeping(), 200);
    EXPECT_THAT(sounding(), ElementsAre("test_alarm high"));
    EXPECT_EQ(refusal_of(raise).kind(), Error::Kind::already_exists);
    acknowledge("test_alarm");
    EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
  }
}

}  // namespace
}  // namespace vitals::test

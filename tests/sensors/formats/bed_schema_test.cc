#include <random>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/bed_state_schema.h"
#include "sensors/formats/schema/rules_schema.h"
#include "sensors/formats/schema/vital_schema.h"
#include "tests/pipeline/beds/bed_bench.h"
#include "tests/sensors/expect_error.h"
#include "vitals/v1/vitals_service.pb.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;

TEST(AlertTable, HasARowForEachType) {
  EXPECT_EQ(alert_table().size(), v1::AlertType_MAX);
  for (const AlertDefinition& row : alert_table()) {
    EXPECT_EQ(find_alert(alert_type_of(row)), &row);
  }
}

TEST(AlertTable, HasARuleForEachSetting) {
  const AlertRules rules = default_alert_rules();
  EXPECT_EQ(rules.size(), v1::AlertSettings::descriptor()->field_count());
  EXPECT_EQ(to_rules({}), rules);
  EXPECT_EQ(to_rules(to_message(rules)), rules);
  EXPECT_EQ(to_message(rules).spo2().low_percent(), 88);
  EXPECT_FALSE(to_message(rules).bed_exit().enabled());
}

TEST(VitalTable, EachRowHasFieldsOfItsOwnInAReadingAndInTheMessages) {
  Reading reading;
  BedView view;
  v1::TrendPoint point;
  double value = 0;
  for (const VitalDefinition& row : vital_table) {
    row.in(reading) = Vital::measured(++value, 1);
    view.vitals[row] = {Vital::measured(value, 1)};
    EXPECT_EQ(summary_in(point, row), nullptr);
    mutable_summary_in(point, row).set_mean(value);
  }
  value = 0;
  for (const VitalDefinition& row : vital_table) {
    EXPECT_EQ(row.of(reading).value, ++value);
    EXPECT_EQ(vital_in(to_message(view), row).value(), value);
    EXPECT_EQ(summary_in(point, row)->mean(), value);
  }
}

TEST(BedMessages, SayWhoIsAtTheBedAndCountPeopleOnlyWhereASensorDoes) {
  const v1::BedVitals bed =
      to_message(BedView{.phase = BedPhase::attended, .others_in_view = 2, .is_masked = true});
  EXPECT_EQ(bed.phase(), v1::BED_PHASE_ATTENDED);
  EXPECT_EQ(bed.others_in_view(), 2);
  EXPECT_TRUE(bed.breathing().masked());
  EXPECT_FALSE(to_message(BedView{}).has_others_in_view());

  const v1::SensorVitals sensor = to_message(choking(), "a");
  EXPECT_EQ(sensor.presence().phase(), v1::BED_PHASE_IN_BED);
  EXPECT_TRUE(sensor.presence().has_others_in_view());
  EXPECT_TRUE(sensor.breathing().paradoxical());
  EXPECT_EQ(to_message(knocked_aside(), "a").heart_rate_bpm().status(),
            v1::VITAL_STATUS_SENSOR_MOVED);
}

TEST(VitalMessages, TellAnIrregularPulseFromAnUnknownOne) {
  const v1::SensorVitals sensor = to_message(racing_unevenly(), "a");
  EXPECT_EQ(sensor.heart_rate_bpm().status(), v1::VITAL_STATUS_ABOVE_RANGE);
  EXPECT_TRUE(sensor.pulse().irregular());
  EXPECT_FALSE(to_message(saturated(97), "a").pulse().has_irregular());
  EXPECT_TRUE(to_message(BedView{.is_pulse_irregular = false}).has_irregular_pulse());
  EXPECT_FALSE(to_message(BedView{}).has_irregular_pulse());
}

class StoredBed : public BedBench {
 protected:
  // One thing that can happen to a bed, chosen by `dice`.
  void disturb(Bed& target, std::mt19937 dice, const Reading& usual) const {
    const std::string sensor =
        std::next(settings.sensors.begin(), static_cast<int>(dice() % 3))->first;
    const std::vector<Alert> open = target.state().open_alerts();
    const Alert one = open.empty() ? Alert() : open[dice() % open.size()];
    const SeenAlert seen{one.id, one.occurrence_count};
    const auto choice = dice() % 100;
    if (choice < 85) target.on_reading(sensor, usual, now, now);
    if (choice == 85) target.on_failed(sensor, "unplugged", now);
    if (choice == 86) target.on_connected(sensor, Provenance::simulation);
    if (choice == 87 && one.id != 0) target.acknowledge(seen, "night shift", now);
    if (choice == 88 && one.id != 0) target.pause(seen, "night shift", 20, now);
    if (choice == 89 && dice() % 4 == 0) target.declare_empty("night shift", now);
    if (choice == 90 && dice() % 4 == 0) {
      target.begin_standby({"washing", 10, dice() % 2 == 0}, "night shift", now);
    }
    if (choice == 91 && target.state().care.stay) {
      target.discharge({.is_forced = true}, "night shift", now);
    } else if (choice == 91) {
      const GivenRule at_night{.enabled = true, .hours = DailyHours::parse("16:00-16:20", "")};
      target.admit({"stay", "bed", "name", "id", Profile::adult, {{"out_of_bed", at_night}}},
                   "night shift", now);
    }
    target.tick(now);
  }
};

// The last minutes, from which some episodes are found, are not stored. The other episodes are
// compared as part of the state.
BedState without_hindsight(BedState state) {
  for (const EpisodeKind kind : Hindsight::lasting_kinds) state.episodes.erase(kind);
  return state;
}

BedEvents without_hindsight(BedEvents events) {
  std::erase_if(events, [](const auto& event) { return std::holds_alternative<Episode>(event); });
  return events;
}

TEST_F(StoredBed, DecidesAsTheOriginalDoesWheneverItIsStoredAndRestored) {
  const std::array readings{sleeping(),        sleeping(150, 5),
                            not_breathing(25), moving(),
                            warming_up(),      departed(),
                            saturated(70),     pulseless(),
                            probe_is_off(),    masked(),
                            knocked_aside(),   choking(),
                            racing_unevenly(), in(BedPhase::maybe_gone, not_breathing(25), 2)};
  settings.usual.rules.at("bed_exit").enabled = true;
  bed.watch(settings, now);
  bed.take_events();
  std::mt19937 random(1);
  Reading usual;
  std::set<AlertChange> changes;
  for (int step = 0; step < 4000; ++step) {
    if (step % 50 == 0) usual = readings.at(random() % readings.size());
    const BedSnapshot snapshot{bed.state(), *bed.rules()};
    v1::BedSnapshot stored;
    ASSERT_TRUE(stored.ParseFromString(to_message(snapshot).SerializeAsString()));
    ASSERT_EQ(from_message(stored), snapshot) << step;
    AlertIds same_ids = ids;
    Bed restored(from_message(stored), same_ids, now);
    restored.watch(settings, now);

    now = now + 500ms;
    usual.time += 500ms;
    const std::mt19937 dice(random());
    disturb(bed, dice, usual);
    disturb(restored, dice, usual);
    ASSERT_EQ(without_hindsight(restored.state()), without_hindsight(bed.state())) << step;
    const BedEvents events = without_hindsight(bed.take_events());
    ASSERT_EQ(without_hindsight(restored.take_events()), events) << step;
    for (const BedEvent& event : events) {
      if (const auto* alert = std::get_if<AlertEvent>(&event)) changes.insert(alert->change);
    }
  }
  EXPECT_EQ(changes.size(), v1::AlertChange_MAX) << "every kind of change must have been tried";
}

TEST_F(StoredBed, KeepsTheHoursThatAWorseningIsJudgedAgainst) {
  Reading reading = sleeping();
  reading.breathing.depth_share = 0.8;
  for (; reading.time < 25min; reading.time += 1s, now = now + 1s) see("a", reading);
  EXPECT_EQ(bed.state().baselines[heart_rate_vital].periods.size(), 2);
  EXPECT_EQ(from_message(to_message(bed.state())), bed.state());
}

TEST_F(StoredBed, KeepsAVisitAndOpensFromAVersionWithoutPhases) {
  see("a", in(BedPhase::attended, sleeping(), 2));
  v1::BedState message = to_message(bed.state());
  const auto memory = [&] { return from_message(message).sensors.at("a").known.memory; };
  EXPECT_EQ(memory().phase, BedPhase::attended);
  EXPECT_EQ(memory().others_in_view, 2);
  message.mutable_sensors()->at("a").clear_phase();
  message.mutable_sensors()->at("a").mutable_latest()->clear_phase();
  EXPECT_EQ(memory().phase, BedPhase::unknown);
  EXPECT_EQ(memory().occupancy, Occupancy::occupied);
}

TEST_F(StoredBed, IsRefusedIfItMakesNoSenseAndOpensIfItKnowsMore) {
  see("a", not_breathing(20));
  v1::BedState message = to_message(bed.state());
  message.add_alerts()->set_type(static_cast<v1::AlertType>(999));
  (*message.mutable_sensors()->at("a").mutable_latest()->mutable_vitals())["later"].set_value(1);
  EXPECT_EQ(from_message(message), bed.state());
  message.mutable_clock()->set_real_ns(std::numeric_limits<int64_t>::max());
  EXPECT_EQ(error_of([&] { from_message(message); }).kind(), Error::Kind::bad_data);
  EXPECT_EQ(error_of([&] { from_message(v1::BedState()); }).kind(), Error::Kind::bad_data);
}

}  // namespace
}  // namespace vitals::test

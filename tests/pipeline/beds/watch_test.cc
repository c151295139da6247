#include "tests/pipeline/beds/night_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::IsEmpty;

class KeepingWatch : public NightBench {
 protected:
  void leave_with_the_probe_on() {
    settings.usual.rules.at("bed_exit").enabled = true;
    use_sensors({"a", "finger"});
    play({{"a", sleeping()}, {"finger", rates_only()}}, 10);
    play({{"a", departed()}, {"finger", rates_only()}}, 10);
  }
};

TEST_F(KeepingWatch, AnOximeterCostsNoBedExitAndGoesWithThePatient) {
  leave_with_the_probe_on();
  EXPECT_THAT(sounding(), ElementsAre("bed_exit medium"));
  EXPECT_EQ(bed.view().vitals[heart_rate_vital].value, 70);
  play({{"a", departed()}, {"finger", probe_is_off()}}, 300);
  EXPECT_EQ(bed.view().occupancy, Occupancy::vacant);
  EXPECT_THAT(sounding(), ElementsAre("bed_exit medium"));
}

TEST_F(KeepingWatch, APulseThatStopsAfterSomebodyLeftIsNoEmptyBed) {
  leave_with_the_probe_on();
  play({{"a", departed()}, {"finger", pulseless()}}, 100);
  play({{"a", departed()}, {"finger", probe_is_off()}}, 20);
  EXPECT_EQ(bed.view().occupancy, Occupancy::occupied);
  EXPECT_THAT(sounding(), ElementsAre("bed_exit medium", "probe_off medium", "pulse_lost high"));
}

TEST_F(KeepingWatch, AProbeThatIsOffIsReportedWhileARadarMeasures) {
  use_sensors({"a", "finger"});
  play({{"a", sleeping()}, {"finger", probe_is_off()}}, 12);
  EXPECT_THAT(sounding(), ElementsAre("probe_off medium"));
  EXPECT_EQ(alert("probe_off").subject.sensor_id, "finger");
  play({{"a", sleeping()}, {"finger", rates_only()}}, 1);
  play({{"a", sleeping()}, {"finger", probe_is_off()}}, 1);
  EXPECT_EQ(bed.state().sensors.at("finger").known.memory.occupancy, Occupancy::unknown)
      << "a new graph must not expect a pulse";
}

TEST_F(KeepingWatch, SoIsOneThatGivesNothingOrKeepsFallingOffOrNeverWarmsUp) {
  use_sensors({"a", "finger"});
  for (const Reading& between : {moving(), probe_is_off(), warming_up()}) {
    restart({});
    for (int spell = 0; spell < 6; ++spell) {
      play({{"a", sleeping()}, {"finger", between}}, 4);
      play({{"a", sleeping()}, {"finger", without_rates(Status::weak_signal, {})}}, 3);
    }
    EXPECT_THAT(sounding(), ElementsAre("probe_no_signal medium"));
  }
}

TEST_F(KeepingWatch, ABedThatStaysUnknownIsReportedUntilSomebodyLooks) {
  play(warming_up(), 122);
  EXPECT_THAT(sounding(), ElementsAre("occupancy_unknown medium"));
  use_sensors({"finger"});
  bed.declare_empty("night shift", now);
  play(probe_is_off(), 600);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(KeepingWatch, ASensorThatKeepsDroppingOutIsReportedThoughNoGapIsLong) {
  for (int dropout = 0; dropout < 3; ++dropout) {
    EXPECT_THAT(sounding(), IsEmpty());
    play(sleeping(), 4);
    play(Readings{}, 4);
  }
  EXPECT_THAT(sounding(), ElementsAre("sensor_unstable medium"));
  play(sleeping(), 4);
  play(Readings{}, 20);
  EXPECT_THAT(sounding(), ElementsAre("sensor_unstable medium")) << "and no alert for each gap";
  play(sleeping(), 125);
  EXPECT_THAT(sounding(), IsEmpty());
}

TEST_F(KeepingWatch, ABedThatLosesItsLastSensorSoundsUntilEachAlertIsAnswered) {
  stop_breathing(25);
  acknowledge("apnea");
  bed.stop_watching(now);
  play(Readings{}, 120);
  EXPECT_THAT(sounding(), ElementsAre("apnea high", "bed_unwatched medium"));
  EXPECT_THAT(alert("apnea").detail,
              testing::StartsWith("no longer watched; last seen: no breath"));
  acknowledge("apnea");
  acknowledge("bed_unwatched");
  bed.stop_watching(now);
  EXPECT_THAT(bed.state().open_alerts(), IsEmpty());
  use_sensors({"a"});
  play(nobody_seen(), 32);
  EXPECT_THAT(sounding(), ElementsAre("no_signal medium")) << "the old apnea is not the next one's";
}

TEST_F(KeepingWatch, AnOximeterFromAnotherBedBringsItsLostPulse) {
  use_sensors({"finger"});
  play(rates_only(), 5);
  play(pulseless(), 2);
  settings.sensors.at("finger").from_other_bed = bed.state().sensors.at("finger").known;
  restart({});
  EXPECT_EQ(bed.state().occupancy, Occupancy::occupied);
  EXPECT_EQ(bed.state().sensors.at("finger").known.memory.occupancy, Occupancy::occupied);
}

TEST_F(KeepingWatch, ASensorFromAnotherBedBringsItsApneaOrElseADoubt) {
  SensorMemory earlier{SensorKind::uwb, {Occupancy::occupied, 1.5, 2, 14}, true};
  settings.sensors = {{"moved", {SensorKind::uwb, {}, earlier}}};
  restart({});
  EXPECT_EQ(bed.state().sensors.at("moved").known, earlier);
  play(nobody_seen(), 15);
  EXPECT_THAT(sounding(), ElementsAre("apnea high"));

  settings.sensors.at("moved").from_other_bed->saw_apnea = false;
  restart({.occupancy = Occupancy::vacant});
  play(nobody_seen(), 32);
  EXPECT_EQ(bed.view().occupancy, Occupancy::unknown);
  EXPECT_THAT(sounding(), ElementsAre("no_signal medium"));
}

}  // namespace
}  // namespace vitals::test

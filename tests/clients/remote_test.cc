#include <gmock/gmock.h>

#include "clients/ctl/remote/bed_limits.h"
#include "clients/ctl/remote/times.h"
#include "clients/ctl/remote/views.h"
#include "tests/sensors/expect_error.h"

namespace vitals::remote {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Times, AreReadAsPeopleTypeThem) {
  EXPECT_EQ(parse_span_s("7d", "--step"), 604'800);
  EXPECT_EQ(parse_time_s("90s", "--from", 1000), 910);
  EXPECT_EQ(parse_time_s("1970-01-02T01:00:00+01:00", "--from", 0), 86'400);
  EXPECT_EQ(utc_time(parse_time_s("2026-03-01T21:00:00Z", "--from", 0)), "2026-03-01T21:00:00Z");
  EXPECT_EQ(local_time(parse_time_s("2026-03-01 22:00", "--from", 0)), "2026-03-01 22:00:00");
  for (const char* wrong : {"5", "-5m", "1.5h", "01/02/2026", "2026-02-30", ""}) {
    EXPECT_THAT(test::error_of([&] { parse_time_s(wrong, "--from", 0); }).what(),
                HasSubstr("--from"));
  }
}

TEST(Tables, AlignWideTextAndPassNoEscapes) {
  EXPECT_EQ(render({{{"病室"}, {"a"}}, {{"é"}, {"\033[2J"}}}, false), "病室  a\né     ?[2J\n");
}

TEST(Tables, WithdrawStaleValuesAndSayWhatIsSimulated) {
  v1::BedVitals bed;
  bed.set_provenance(v1::PROVENANCE_SIMULATION);
  bed.set_occupancy(v1::OCCUPANCY_OCCUPIED);
  bed.mutable_heart_rate_bpm()->set_value(71.2);
  bed.mutable_respiration_rate_bpm()->set_status(v1::VITAL_STATUS_WEAK_SIGNAL);
  EXPECT_THAT(render(bed_table({{bed, false}}, {}), false),
              AllOf(HasSubstr("71"), HasSubstr("weak signal"), HasSubstr("simulation")));
  EXPECT_THAT(render(bed_table({{bed, true}}, {}), false),
              AllOf(HasSubstr("NO DATA"), Not(HasSubstr("71")), Not(HasSubstr("occupied"))));
}

TEST(Tables, SayWhoIsAtTheBed) {
  v1::BedVitals bed;
  bed.set_occupancy(v1::OCCUPANCY_OCCUPIED);
  const auto table = [&] { return render(bed_table({{bed, false}}, {}), false); };
  bed.set_phase(v1::BED_PHASE_IN_BED);
  EXPECT_THAT(table(), HasSubstr("occupied"));
  bed.set_phase(v1::BED_PHASE_ATTENDED);
  bed.set_others_in_view(2);
  EXPECT_THAT(table(), HasSubstr("attended +2"));
  bed.mutable_breathing()->set_paradoxical(true);
  EXPECT_THAT(table(), HasSubstr("NO AIR"));
}

TEST(Tables, SayWhatIsPastTheRangeOrIrregular) {
  v1::BedVitals bed;
  bed.mutable_heart_rate_bpm()->set_value(96);
  bed.set_irregular_pulse(true);
  bed.mutable_respiration_rate_bpm()->set_status(v1::VITAL_STATUS_ABOVE_RANGE);
  EXPECT_THAT(render(bed_table({{bed, false}}, {}), false),
              AllOf(HasSubstr("%), irregular"), HasSubstr("above range")));
  EXPECT_EQ(value_cell(bed.respiration_rate_bpm(), respiration_rate_vital).tone, Tone::danger);
}

TEST(Tables, ShowNoPatientOrStandbyThatMayBeOver) {
  v1::Bed bed;
  bed.set_id("bed-1");
  bed.set_care_etag("1");
  bed.mutable_stay()->set_name("Test Patient");
  bed.add_changed_alerts("heart_rate");
  bed.add_changed_alerts("apnea");
  bed.add_alerts_off("apnea");
  bed.mutable_vitals()->mutable_standby()->set_reason("Washing");
  bed.mutable_vitals()->mutable_standby()->mutable_remaining()->set_seconds(75);
  Aged<v1::BedVitals> update = update_of(bed);
  const auto table = [&] { return render(bed_table({update}, {bed}), false); };
  EXPECT_THAT(table(), AllOf(HasSubstr("STANDBY 1:15 left"), HasSubstr("Test Patient"),
                             HasSubstr("OFF: apnea; changed: heart_rate; standby by")));
  update.stale = true;
  EXPECT_THAT(table(), AllOf(HasSubstr("Test Patient"), Not(HasSubstr("STANDBY")),
                             Not(HasSubstr("Washing"))));
  update.stale = false;
  update.vitals.set_care_etag("2");
  EXPECT_THAT(table(), Not(HasSubstr("Test Patient")));
}

TEST(Limits, AreReadAsPeopleTypeThem) {
  v1::AlertSettings changed;
  for (const char* assignment : {"heart_rate.high_bpm=147", "heart_rate.low_bpm=default",
                                 "apnea.enabled=false", "bed_exit.hours=22:00-06:00"}) {
    EXPECT_THAT(assignment, testing::StartsWith(assign_limit(assignment, changed) + "="));
  }
  EXPECT_EQ(
      changed.ShortDebugString(),
      R"(apnea { enabled: false } heart_rate { high_bpm: 147 } bed_exit { hours: "22:00-06:00" })");
  for (const auto& [wrong, hint] : {std::pair{"heart_rate.hihg_bpm=1", "'heart_rate.high_bpm'?"},
                                    {"hart_rate.high_bpm=default", "'heart_rate'?"},
                                    {"heart_rate.high_bpm=fast", "heart_rate.high_bpm: "},
                                    {"147", "SETTING=VALUE"}}) {
    const std::string assignment = wrong;
    EXPECT_THAT(test::error_of([&] { assign_limit(assignment, changed); }).what(), HasSubstr(hint));
  }
}

TEST(Tables, ShowAsManyDecimalsAsAVitalsRowAsksFor) {
  v1::Vital vital;
  vital.set_value(34.62);
  VitalDefinition row = heart_rate_vital;
  EXPECT_EQ(value_cell(vital, row).text, " 35");
  row.live_decimals = 1;
  EXPECT_EQ(value_cell(vital, row).text, "34.6");
}

TEST(Trends, LeaveUnknownRatesEmpty) {
  v1::TrendPoint point;
  point.set_bed_id("bed-1");
  point.set_provenance(v1::PROVENANCE_DEVICE);
  point.set_vacant_ratio(1);
  const std::string row = trend_csv_row(point);
  EXPECT_EQ(row,
            "1970-01-01T00:00:00Z,bed-1,device,,,,0.00,,,,0.00,0.00,1.00,0.00,0,,,,0.00,0.00,0.00,"
            "0.00,0.00\n");
  EXPECT_EQ(std::ranges::count(row, ','), std::ranges::count(trend_csv_header(), ','));
  point.mutable_spo2_percent()->set_mean(96);
  (*point.mutable_past_range())["respiration_rate"].set_below_ratio(0.5);
  EXPECT_THAT(trend_csv_row(point),
              testing::EndsWith(",0,96.0,0.0,0.0,0.00,0.00,0.00,0.50,0.00\n"));
  EXPECT_THAT(trend_csv_header(), HasSubstr("apnea_events,spo2_percent,spo2_min_percent,"));
}

}  // namespace
}  // namespace vitals::remote

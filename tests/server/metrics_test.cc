#include <gmock/gmock.h>
#include <prometheus/text_serializer.h>

#include "server/sinks/prometheus/families.h"

namespace vitals::test {
namespace {

using testing::HasSubstr;

v1::Alert open_alert_of(const std::string& bed_id, v1::AlertPriority priority) {
  v1::Alert alert;
  alert.set_bed_id(bed_id);
  alert.set_type(v1::ALERT_TYPE_SENSOR_OFFLINE);
  alert.set_provenance(v1::PROVENANCE_DEVICE);
  alert.set_priority(priority);
  return alert;
}

testing::Matcher<std::string> shows(const std::string& metric, const std::string& bed, int value) {
  return HasSubstr("\nvitals_alert_" + metric + R"({bed=")" + bed +
                   R"(",provenance="device",type="sensor_offline"} )" + std::to_string(value));
}

TEST(AlertMetrics, GiveThePriorityOfWhatSoundsAndCoverABedWithNoSensor) {
  DaemonStatus status;
  for (const char* id : {"calm", "two"}) {
    status.beds.emplace_back().set_bed_id(id);
    status.beds.back().set_provenance(v1::PROVENANCE_DEVICE);
  }
  status.open_alerts = {open_alert_of("two", v1::ALERT_PRIORITY_HIGH),
                        open_alert_of("two", v1::ALERT_PRIORITY_LOW),
                        open_alert_of("unwatched", v1::ALERT_PRIORITY_HIGH)};
  status.open_alerts[0].mutable_acknowledgement()->set_actor("night shift");
  EXPECT_THAT(
      prometheus::TextSerializer().Serialize(metric_families(status)),
      AllOf(shows("priority", "calm", 0), shows("priority", "two", 1), shows("silenced", "two", 0),
            shows("active", "unwatched", 1), shows("priority", "unwatched", 3)));
}

TEST(BedMetrics, SayWhoIsAtTheBedAndCountPeopleOnlyWhereASensorDoes) {
  DaemonStatus status;
  v1::BedVitals& bed = status.beds.emplace_back();
  bed.set_bed_id("b");
  bed.set_provenance(v1::PROVENANCE_DEVICE);
  const auto page = [&] { return prometheus::TextSerializer().Serialize(metric_families(status)); };
  EXPECT_THAT(page(), Not(HasSubstr("vitals_bed_others_in_view")));
  bed.set_phase(v1::BED_PHASE_ATTENDED);
  bed.set_others_in_view(2);
  bed.mutable_breathing()->set_masked(true);
  EXPECT_THAT(
      page(),
      AllOf(HasSubstr(R"(vitals_bed_phase_info{bed="b",provenance="device",phase="attended"} 1)"),
            HasSubstr(R"(vitals_bed_others_in_view{bed="b",provenance="device"} 2)"),
            HasSubstr(R"(vitals_breathing_masked{bed="b",provenance="device"} 1)"),
            HasSubstr(R"(vitals_breathing_paradoxical{bed="b",provenance="device"} 0)")));
}

TEST(BedMetrics, SayWhatIsPastTheRangeAndOnlyAKnownIrregularity) {
  DaemonStatus status;
  v1::BedVitals& bed = status.beds.emplace_back();
  bed.set_bed_id("b");
  bed.set_provenance(v1::PROVENANCE_DEVICE);
  const auto page = [&] { return prometheus::TextSerializer().Serialize(metric_families(status)); };
  EXPECT_THAT(page(), Not(HasSubstr("vitals_pulse_irregular")));
  bed.set_irregular_pulse(true);
  bed.mutable_heart_rate_bpm()->set_status(v1::VITAL_STATUS_BELOW_RANGE);
  EXPECT_THAT(page(), AllOf(HasSubstr(R"(vitals_pulse_irregular{bed="b",provenance="device"} 1)"),
                            HasSubstr(R"(vital="heart_rate",status="below_range"} 1)")));
}

}  // namespace
}  // namespace vitals::test

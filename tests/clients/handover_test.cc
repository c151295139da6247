#include <gmock/gmock.h>

#include "clients/report/handover_rows.h"
#include "pipeline/core/error.h"
#include "tests/clients/made_up_night.h"

namespace vitals::report {
namespace {

std::vector<std::string> first_reasons(const Handover& handover) {
  std::vector<std::string> lines;
  for (const HandoverRow& row : handover_rows(handover)) {
    lines.push_back(row.place + ": " + row.reasons.front().text);
  }
  return lines;
}

v1::Alert open_alert_at(const std::string& bed_id, const std::string& title) {
  v1::Alert alert;
  alert.set_bed_id(bed_id);
  alert.set_title(title);
  alert.set_priority(v1::ALERT_PRIORITY_HIGH);
  return alert;
}

TEST(Handover, PutsWhatIsNotKnownBelowOnlyTheUrgent) {
  Handover handover;
  for (int number = 0; number < 8; ++number) handover.beds.push_back(test::handover_bed(number));
  handover.beds[0].bed.clear_stay();
  handover.beds[0].report->clear_stay();
  handover.beds[0].report->mutable_figures()->set_in_bed_s(0);
  *handover.beds[2].report->mutable_end_time() = handover.beds[2].report->start_time();
  handover.beds[3].bed.add_alerts_off("bed_exit");
  handover.beds[4].bed.mutable_vitals()->mutable_standby();
  handover.beds[5].report.reset();
  handover.beds[5].why_not_known = "its daemon is unreachable";
  test::add_concern(*handover.beds[6].report, v1::ALERT_PRIORITY_HIGH, "An apnea of 48 s");
  handover.beds[7].open_alerts.push_back(open_alert_at("bed-7", "Apnea"));
  EXPECT_THAT(first_reasons(handover),
              testing::ElementsAre("Room 7: Open now: Apnea", "Room 6: An apnea of 48 s",
                                   "Room 5: Not known: its daemon is unreachable",
                                   "Room 4: Alarms are off now (standby)",
                                   "Room 3: Alerts turned off: bed exit",
                                   "Room 2: Not here that night, so nothing is known of it",
                                   "Room 1: Nothing stood out", "Room 0: Nobody was seen in bed"));
}

TEST(Handover, AsksByStayAndPutsAFailureOnTheSheet) {
  std::vector<v1::Bed> beds{test::handover_bed(1).bed, test::handover_bed(2).bed};
  beds[1].clear_stay();
  v1::Alert test_alarm = open_alert_at("bed-1", "Test alarm");
  test_alarm.set_test(true);
  Handover handover{.beds =
                        handover_beds(beds, {test_alarm, open_alert_at("", "Storage failure")})};
  std::vector<std::string> asked;
  add_reports(handover.beds, "2026-10-24", [&](const v1::GetNightReportRequest& request) {
    asked.push_back(request.bed_id() + "," + request.stay_id() + "," + request.night());
    if (request.stay_id().empty()) throw Error(Error::Kind::failed_precondition, "too old");
    return test::quiet_night();
  });
  EXPECT_THAT(asked, testing::ElementsAre(",stay-1,2026-10-24", "bed-2,,2026-10-24"));
  EXPECT_THAT(first_reasons(handover),
              testing::ElementsAre("Daemon: Open now: Storage failure",
                                   "Room 2: Not known: too old", "Room 1: Nothing stood out"));
}

TEST(Handover, GivesNobodyTheNightOfThePatientWhoLeft) {
  Handover handover{.beds = {test::handover_bed(1)}};
  handover.beds[0].bed.clear_stay();
  test::add_concern(*handover.beds[0].report, v1::ALERT_PRIORITY_HIGH, "An apnea of 48 s");
  EXPECT_THAT(first_reasons(handover),
              testing::ElementsAre("Room 1: That night's patient has left this bed"));
  EXPECT_THAT(to_json(handover), testing::AllOf(testing::HasSubstr(R"("apneas":null)"),
                                                testing::Not(testing::HasSubstr("48 s"))));
}

TEST(Handover, TellsBedsOfOneNameApart) {
  Handover handover{.beds = {test::handover_bed(1), test::handover_bed(1)}};
  handover.beds[0].daemon = "North";
  handover.beds[1].daemon = "South";
  EXPECT_THAT(first_reasons(handover), testing::ElementsAre("Room 1 · North: Nothing stood out",
                                                            "Room 1 · South: Nothing stood out"));
}

TEST(Handover, KeepsANameAsTextInASpreadsheetAndAPage) {
  Handover handover{.beds = {test::handover_bed(1)}};
  handover.beds[0].bed.mutable_stay()->set_name(" =A1;+\"<b>\"\n");
  EXPECT_THAT(to_csv(handover), testing::HasSubstr(R"(,"' =A1;'+""<b>""?",)"));
  EXPECT_THAT(to_html(handover), testing::HasSubstr("&#60;b&#62;"));
  EXPECT_THAT(to_csv(Handover()), testing::StartsWith("daemon,bed_id,"));
}

}  // namespace
}  // namespace vitals::report

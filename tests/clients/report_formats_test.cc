#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "clients/report/formats.h"
#include "clients/report/night_clock.h"
#include "tests/clients/made_up_night.h"

namespace vitals::report {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::Not;

std::vector<std::string> axis_of(const v1::NightReport& night) {
  std::vector<std::string> labels;
  for (const auto& tick : NightClock(night).ticks()) labels.push_back(tick.label + tick.note);
  return labels;
}

size_t count_in(const std::string& text, const std::string& part) {
  size_t count = 0;
  for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

TEST(NightClock, TellsTheRepeatedHourApart) {
  const NightClock clock(test::quiet_night());
  EXPECT_EQ(clock.minute(test::clocks_go_back_s - 3601), "01:59");
  EXPECT_EQ(clock.minute(test::clocks_go_back_s - 1800), "02:30 (UTC+2)");
  EXPECT_EQ(clock.minute(test::clocks_go_back_s + 1800), "02:30 (UTC+1)");
  EXPECT_EQ(clock.second(test::clocks_go_back_s + 3600), "03:00:00");
  EXPECT_EQ(clock.iso(test::clocks_go_back_s - 0.25), "2026-10-25T02:59:59.750+02:00");
  EXPECT_EQ(clock.iso(test::clocks_go_back_s), "2026-10-25T02:00:00.000+01:00");
  EXPECT_EQ(clock.span(), "Sat 24 Oct 2026 20:00 to Sun 25 Oct 08:00, 13 h.");
  EXPECT_EQ(clock.changes(), "The clocks went back from 03:00 to 02:00.");
  EXPECT_THAT(axis_of(test::quiet_night()),
              IsSupersetOf({"20:00", "00:00", "02:00UTC+2", "02:00UTC+1", "08:00"}));
}

TEST(NightClock, SkipsAnHourInAZoneOfHalfHours) {
  v1::NightReport night = test::quiet_night();
  night.mutable_utc_offsets(0)->set_offset_s(-12'600);
  night.mutable_utc_offsets(1)->set_offset_s(-9000);
  const NightClock clock(night);
  EXPECT_EQ(clock.iso(0), "2026-10-24T14:30:00.000-03:30");
  EXPECT_EQ(clock.changes(), "The clocks went forward from 21:30 to 22:30.");
  EXPECT_EQ(clock.ticks().front().at_s, 1800);
  EXPECT_THAT(axis_of(night),
              AllOf(IsSupersetOf({"21:00", "23:00"}), Not(IsSupersetOf({"22:00"}))));
}

TEST(NightClock, NamesTheDayOfAnAlertFromBeforeTheNight) {
  const NightClock clock(test::quiet_night());
  EXPECT_EQ(clock.minute(-600), "19:50");
  EXPECT_EQ(clock.minute(-20 * 3600), "Sat 24 Oct 00:00");
}

TEST(NightClock, CountsFromTheStartOfARecordingWithNoDate) {
  v1::NightReport night;
  night.mutable_start_time()->set_seconds(7);
  night.mutable_end_time()->set_seconds(27);
  EXPECT_THAT(axis_of(night), ElementsAre("0:00:00", "0:00:05", "0:00:10", "0:00:15", "0:00:20"));
  EXPECT_THAT(to_html(night) + to_text(night) + to_json(night), Not(HasSubstr("1970")));
}

TEST(ReportJson, IsOneFlatLineWithNullForWhatIsNotKnown) {
  v1::NightReport night = test::quiet_night();
  night.mutable_figures()->clear_events_per_hour();
  night.mutable_figures()->set_why_no_index("Too little sleep.");
  v1::Episode& episode = test::add_episode(night, v1::EPISODE_KIND_HYPOPNEA, 100, 15);
  episode.set_depth_share(0.4);
  episode.add_waves()->add_samples(-7);
  test::add_alert(night, "Apnea", v1::ALERT_PRIORITY_HIGH, 200, "night-nurse");
  night.set_recording("broken \xff name");

  EXPECT_THAT(to_json(night), Not(HasSubstr("\n")));
  const auto json = nlohmann::json::parse(to_json(night));
  EXPECT_TRUE(json.at("events_per_hour").is_null());
  EXPECT_TRUE(json.at("lowest_spo2_percent").is_null());
  EXPECT_EQ(json.at("why_no_index"), "Too little sleep.");
  EXPECT_EQ(json.at("heart_rate_median_bpm"), 64);
  EXPECT_EQ(json["episodes"][0]["kind"], "hypopnea");
  EXPECT_EQ(json["episodes"][0]["end_s"], 115);
  EXPECT_EQ(json["episodes"][0]["waves"][0]["samples"][0], -7);
  EXPECT_EQ(json["alerts"][0]["answered_after_s"], 45);
  EXPECT_EQ(to_csv(night),
            "kind,start_s,end_s,length_s,counted,start_time,end_time,depth_share,"
            "lowest_spo2_percent,spo2_fall_percent,provenance\n"
            "hypopnea,100.0,115.0,15.0,true,2026-10-24T20:01:40.000+02:00,"
            "2026-10-24T20:01:55.000+02:00,0.4,,,\n");
}

TEST(ReportText, GivesNoZeroForWhatWasNotWatched) {
  v1::NightReport night = test::quiet_night();
  night.mutable_figures()->Clear();
  night.mutable_figures()->set_unwatched_s(13 * 3600);
  night.mutable_figures()->set_why_no_index("Nothing was watched.");
  const std::string text = to_text(night);
  for (const char* label : {"Asleep", "Bed exits", "Events an hour", "Longest apnea", "Turns"}) {
    EXPECT_THAT(text, ContainsRegex(std::string(label) + " +Not known"));
  }
  EXPECT_THAT(text, AllOf(HasSubstr("Nothing was watched."), HasSubstr("Simulated\n")));
}

TEST(ReportText, GivesTheLongestApneaInTheUnitsOfItsEpisode) {
  v1::NightReport night = test::quiet_night();
  night.mutable_figures()->set_longest_apnea_s(2096.4);
  EXPECT_THAT(to_text(night), ContainsRegex("Longest apnea +34 min"));
  night.mutable_figures()->set_longest_apnea_s(70.6);
  EXPECT_THAT(to_text(night), ContainsRegex("Longest apnea +70 s"));
}

TEST(ReportText, HasNoFiguresOfAPatientWhoWasNotThere) {
  v1::NightReport night = test::quiet_night();
  *night.mutable_end_time() = night.start_time();
  for (const std::string& shown : {to_text(night), to_html(night)}) {
    EXPECT_THAT(shown, AllOf(HasSubstr("was not here"), Not(HasSubstr("Nothing stood out"))));
  }
}

TEST(ReportText, SaysWhoAnsweredFirstAndKeepsTheUrgentAlerts) {
  v1::NightReport night = test::quiet_night();
  for (int i = 0; i < 20; ++i) test::add_alert(night, "Probe off", v1::ALERT_PRIORITY_LOW, i);
  v1::Alert& alert = test::add_alert(night, "Apnea", v1::ALERT_PRIORITY_HIGH, 600, "first");
  *alert.add_earlier_acknowledgements() = alert.acknowledgement();
  alert.mutable_acknowledgement()->set_actor("second");
  alert.mutable_acknowledgement()->mutable_time()->set_seconds(test::evening_unix_s + 900);
  EXPECT_THAT(to_text(night),
              AllOf(ContainsRegex("20:10 +!!! +Apnea +70 s +After 45 s by first, then second\n"),
                    HasSubstr("20 not acknowledged"), HasSubstr("9 more: Probe off ×9")));
}

TEST(ReportPage, KeepsTextAsTextAndTheNameOutOfItsTitle) {
  const std::string text = "<script>\"\033[2J";
  v1::NightReport night = test::quiet_night();
  night.mutable_stay()->set_name(text);
  night.mutable_figures()->clear_events_per_hour();
  night.mutable_figures()->set_why_no_index(text);
  night.add_earlier_nights()->set_night(text);
  test::add_concern(night, v1::ALERT_PRIORITY_LOW, text);
  test::add_alert(night, text, v1::ALERT_PRIORITY_LOW, 0, text).set_detail(text);
  EXPECT_THAT(to_html(night), AllOf(Not(HasSubstr("<script")),
                                    HasSubstr("<title>Night report bed-1 2026-10-24</title>")));
  EXPECT_EQ(count_in(to_html(night), "&#60;script&#62;&#34;?[2J"), 7);
  EXPECT_THAT(to_text(night), Not(HasSubstr("\033")));
}

TEST(ReportPage, LeavesAGapWhereAStepHasNoValue) {
  v1::NightReport night = test::quiet_night();
  for (const int start_s : {0, 60, 180, 240, 300}) {
    v1::TrendPoint& point = *night.add_trend_points();
    point.mutable_start_time()->set_seconds(test::evening_unix_s + start_s);
    if (start_s != 240) point.mutable_heart_rate_bpm()->set_mean(60);
  }
  EXPECT_EQ(count_in(to_html(night), R"(<path class="trace")"), 3);
}

TEST(ReportPage, ShowsAnEpisodeOfAKindThatItDoesNotKnow) {
  v1::NightReport night = test::quiet_night();
  test::add_episode(night, static_cast<v1::EpisodeKind>(15), 60, 20);
  EXPECT_THAT(to_html(night), HasSubstr("Other episode at 20:01:00"));
}

}  // namespace
}  // namespace vitals::report

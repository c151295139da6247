#include <gmock/gmock.h>

#include "pipeline/beds/night/concerns.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class NightSummary : public testing::Test {
 protected:
  static WallTime at(Span time) { return WallTime(1000h) + time; }

  void see(Span from, Span to, Occupancy occupancy, double breath_bpm = 14, double spo2 = 96) {
    BedUpdate update{{.occupancy = occupancy}};
    if (occupancy == Occupancy::occupied) {
      update.view.vitals[respiration_rate_vital] = {Vital::measured(breath_bpm, 1)};
      update.view.vitals[spo2_vital] = {Vital::measured(spo2, 1)};
    }
    for (Span time = from; time < to; time += 1s) {
      record.rows[at(time).time_since_epoch() / 10s * 10].add(TrendRow::of(update));
    }
  }
  void add(EpisodeKind kind, Span from, Span to) {
    record.episodes.push_back({kind, at(from), at(to)});
  }
  void sleep(Span from, Span to, double breath_bpm = 14) {
    see(from, to, Occupancy::occupied, breath_bpm);
    add(EpisodeKind::asleep, from, to);
  }

  NightFigures figures() const { return sum_up(record).figures; }
  std::vector<std::string> concerns(const std::vector<NightFigures>& earlier = {},
                                    const std::vector<Concern>& alerts = {}) const {
    std::vector<std::string> lines;
    for (const auto& [priority, text] : concerns_of(figures(), earlier, alerts)) {
      lines.push_back(std::string(to_string(priority)) + ": " + text);
    }
    return lines;
  }

  NightRecord record{{at(0h), at(8h)}, 8h};
};

TEST_F(NightSummary, AccountsForEverySecond) {
  sleep(0h, 5h);
  see(5h, 5h + 10min, Occupancy::vacant);
  add(EpisodeKind::out_of_bed, 5h, 5h + 4min);
  add(EpisodeKind::out_of_bed, 5h + 4min, 5h + 10min);  // as a restart splits it
  see(5h + 10min, 7h, Occupancy::occupied);
  see(7h, 7h + 20min, Occupancy::unknown);
  EXPECT_EQ(figures().in_bed, 6h + 50min);
  EXPECT_EQ(figures().out_of_bed, 10min);
  EXPECT_EQ(figures().unwatched, 1h);
  EXPECT_EQ(figures().asleep, 5h);
  EXPECT_EQ(figures().exits, 1);
  EXPECT_THAT(concerns(), ElementsAre("medium: Not watched for 1 h"));
}

TEST_F(NightSummary, CountsOnlyTheEventsOfSleepButKnowsTheLongestOfAll) {
  sleep(0h, 4h);
  see(4h, 8h, Occupancy::occupied);
  add(EpisodeKind::apnea, -5s, 10s);
  add(EpisodeKind::apnea, 1h, 1h + 12s);
  for (int minute = 0; minute < 9; ++minute)
    add(EpisodeKind::hypopnea, 2h + minute * 1min, 2h + minute * 1min + 20s);
  add(EpisodeKind::apnea, 6h, 6h + 70s);
  EXPECT_EQ(figures().apneas, 1);
  EXPECT_EQ(figures().hypopneas, 9);
  EXPECT_EQ(figures().events_per_hour, 2.5);
  EXPECT_EQ(figures().longest_apnea, 70s);
  EXPECT_EQ(sum_up(record).entries.front().episode.start, at(0h));
}

TEST_F(NightSummary, GivesNoIndexThatItCannotStandBehind) {
  EXPECT_THAT(figures().why_no_index, HasSubstr("Nobody was seen"));
  sleep(0h, 1h);
  EXPECT_EQ(figures().why_no_index, "Breathing was watched for only 1 h of 8 h.");
  EXPECT_EQ(figures().asleep, std::nullopt);
  see(1h, 8h, Occupancy::occupied);
  EXPECT_EQ(figures().why_no_index, "Sleep was seen for 1 h, and the estimate needs 2 h.");
  add(EpisodeKind::asleep, 2h, 3h);
  EXPECT_EQ(figures().events_per_hour, 0);
  record.profile = Profile::infant;
  EXPECT_EQ(figures().events_per_hour, std::nullopt);
  record.profile = Profile::adult;
  add(EpisodeKind::breathing_unwatched, 3h, 8h);
  EXPECT_EQ(figures().events_per_hour, std::nullopt);
}

TEST_F(NightSummary, SleepBeginsOnceBreathingHasSlowedUnlessItNeverDoesInTime) {
  sleep(0h, 2h, 18);
  sleep(2h, 8h, 14);
  EXPECT_EQ(figures().asleep, 6h);
  record = {record.span, 8h};
  sleep(0h, 5h, 24);
  sleep(5h, 8h, 14);
  EXPECT_EQ(figures().asleep, 8h);
}

TEST_F(NightSummary, HoursWithoutABreathAreNoSleepToDiluteTheIndex) {
  sleep(0h, 8h);
  add(EpisodeKind::hypopnea, 1h, 1h + 20s);
  add(EpisodeKind::apnea, 2h, 6h);
  EXPECT_EQ(figures().asleep, 4h);
  EXPECT_EQ(figures().events_per_hour, 0.25);
  EXPECT_THAT(concerns(), ElementsAre("high: An apnea of 4 h"));
}

TEST_F(NightSummary, AnOximeterThatFellOffIsAConcern) {
  sleep(0h, 8h);
  for (auto& [time_s, row] : record.rows) {
    if (WallTime(std::chrono::seconds(time_s)) >= at(10min)) row.vitals[spo2_vital] = {};
  }
  EXPECT_THAT(concerns(), ElementsAre("medium: No SpO₂ for 7 h 50 min"));
}

TEST_F(NightSummary, TimesLowSaturationToTheSecond) {
  see(0s, 1h + 3s, Occupancy::occupied);
  see(1h + 3s, 1h + 7s, Occupancy::occupied, 14, 84);
  see(1h + 7s, 8h, Occupancy::occupied, 14, 90);
  ASSERT_TRUE(figures().oxygen);
  EXPECT_EQ(figures().oxygen->lowest_percent, 84);
  EXPECT_EQ(figures().oxygen->low, 4s);
}

TEST_F(NightSummary, RanksItsConcernsAndHasNoneForAQuietNight) {
  sleep(0h, 8h, 22);
  EXPECT_THAT(concerns({figures()}), IsEmpty());
  NightFigures earlier = figures();
  earlier.vitals[respiration_rate_vital]->median = 15;
  add(EpisodeKind::restless, 1h, 3h);
  add(EpisodeKind::apnea, 4h, 4h + 65s);
  const Concern racing{AlertPriority::medium, "Heart rate high"};
  EXPECT_THAT(concerns({earlier}, {racing, racing}),
              ElementsAre("high: An apnea of 65 s",
                          "medium: Breathing rate 22 a minute, up from 15 on earlier nights",
                          "medium: Heart rate high alert, 2 times", "low: Restless for 2 h"));
}

}  // namespace
}  // namespace vitals

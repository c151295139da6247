#include <fmt/core.h>

#include "tests/pipeline/beds/care_bench.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

class Episodes : public CareBench {
 protected:
  // Those of this kind that have ended, such as "10-25" in seconds, with any stay after it.
  std::vector<std::string> ended(EpisodeKind kind) {
    for (const Episode& news : take<Episode>()) all_[{news.start, news.kind}] = news;
    std::vector<std::string> spans;
    for (const auto& [key, episode] : all_) {
      if (episode.kind != kind || !episode.end) continue;
      spans.push_back(fmt::format("{}-{}{}", (episode.start - start_) / 1s,
                                  (*episode.end - start_) / 1s,
                                  episode.stay_id.empty() ? "" : " " + episode.stay_id));
    }
    return spans;
  }

 private:
  WallTime start_ = now.wall;
  std::map<std::pair<WallTime, EpisodeKind>, Episode> all_;  // as the store keeps them
};

TEST_F(Episodes, ApneasUnderOneAlertEachKeepTheirOwnLength) {
  for (const int pause_s : {12, 31, 9, 22}) {
    play(sleeping(), 10);
    stop_breathing(pause_s);
  }
  play(sleeping(), 10);
  EXPECT_THAT(ended(EpisodeKind::apnea), ElementsAre("10-22", "32-63", "92-114"));
}

TEST_F(Episodes, AnApneaThatOutlastsAStayIsStillOne) {
  admit();
  play(sleeping(), 10);
  stop_breathing(25);
  discharge({.is_forced = true});
  play(not_breathing(26), 1);
  play(sleeping(), 1);
  EXPECT_THAT(ended(EpisodeKind::apnea), ElementsAre("10-36 stay-1"));
}

TEST_F(Episodes, AStepOfTheWallClockChangesNoLength) {
  play(sleeping(), 10);
  play(departed(), 30);
  now.wall += 1h;
  play(departed(), 30);
  play(sleeping(), 1);
  EXPECT_THAT(ended(EpisodeKind::out_of_bed), ElementsAre("11-71"));
}

TEST_F(Episodes, TimeInWhichTheDaemonDidNotRunIsUnwatchedAndNotOutOfBed) {
  play(sleeping(), 10);
  play(departed(), 30);
  EXPECT_THAT(ended(EpisodeKind::unwatched), ElementsAre("0-1"));
  now = now + 600s;
  restart(bed.state());
  play(sleeping(), 1);
  EXPECT_THAT(ended(EpisodeKind::out_of_bed), ElementsAre("11-40"));
  EXPECT_THAT(ended(EpisodeKind::unwatched), ElementsAre("0-1", "40-641"));
}

TEST_F(Episodes, OneThatOutlastsAStayIsSplitThere) {
  admit();
  play(sleeping(), 10);
  stand_by(20);
  play(departed(), 30);
  discharge();
  play(departed(), 30);
  admit();
  play(sleeping(), 1);
  EXPECT_THAT(ended(EpisodeKind::standby), ElementsAre("10-30 stay-1"));
  EXPECT_THAT(ended(EpisodeKind::out_of_bed), ElementsAre("11-40 stay-1", "40-70", "70-71 stay-2"));
}

}  // namespace
}  // namespace vitals::test

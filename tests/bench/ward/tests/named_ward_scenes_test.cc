#include "sensors/sim/ward/named_ward_scenes.h"

#include <gmock/gmock.h>

#include "tests/bench/ward/bed_watch.h"

namespace vitals {
namespace {

// The first minutes of a bed of deploy/demo.yaml.
std::vector<BedSecond> watch_demo_bed(std::string_view scene, double heart_rate_bpm) {
  Trial trial{.script = sim::ward::find_ward_scene(scene)->make_script(
                  {.seed = 1, .heart_rate_bpm = heart_rate_bpm})};
  trial.script.duration_s = 600;
  trial.chosen_zone = RangeSpan{.near_m = 0.35, .far_m = 3};  // the default
  return watch_bed(trial);
}

size_t count_of(BedPhase phase, const std::vector<BedSecond>& seconds) {
  return static_cast<size_t>(std::ranges::count(seconds, phase, &BedSecond::phase));
}

bool has_apnea_alert(const BedSecond& second) { return second.alerts.contains("apnea"); }

TEST(DemoWard, ShowsAVisit) {
  const auto seconds = watch_demo_bed("ward-visit", 72);
  EXPECT_GT(count_of(BedPhase::attended, seconds), 60);
  EXPECT_GT(count_of(BedPhase::in_bed, seconds), 60);
  EXPECT_EQ(count_of(BedPhase::empty, seconds), 0);
  EXPECT_EQ(std::ranges::count_if(seconds, has_apnea_alert), 0);
}

TEST(DemoWard, ShowsAnEscortedExit) {
  const auto seconds = watch_demo_bed("ward-escort", 78);
  EXPECT_GT(count_of(BedPhase::empty, seconds), 60);
  EXPECT_GT(count_of(BedPhase::in_bed, seconds), 60);
  EXPECT_EQ(std::ranges::count_if(seconds, has_apnea_alert), 0);
}

}  // namespace
}  // namespace vitals

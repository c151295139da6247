#include <gtest/gtest.h>

#include "sensors/drivers/camera/stamp_watch.h"
#include "sensors/formats/video/picture_clock.h"

namespace vitals::video {
namespace {

TEST(PictureClock, TimesLivePicturesWithoutStampsByTheirArrival) {
  for (const double stuck_stamp_s : {0, 7}) {
    PictureClock clock(30);
    for (int picture = 0; picture < 100; ++picture) {
      ASSERT_NEAR(clock.time_s(stuck_stamp_s, 500 + picture / 23.0), picture / 23.0, 1e-9);
    }
  }
}

TEST(PictureClock, GoesOnAtThePaceOfTheStampsWhereAFileHasNone) {
  PictureClock clock(30);
  for (int picture = 0; picture < 20; ++picture) {
    const bool has_stamp = picture < 10 || picture > 15;
    ASSERT_NEAR(clock.time_s(has_stamp ? picture / 10.0 : 0, {}), picture / 10.0, 1e-9);
  }
}

// When the watch first objects to 20 pictures a second, or else 0.
template <class ArrivalOf>
double stamps_doubted_at_s(ArrivalOf arrival_of) {
  StampWatch watch;
  for (int picture = 0; picture < 2000; ++picture) {
    const double stamp_s = picture / 20.0;
    watch.note(stamp_s, arrival_of(stamp_s) + 0.01 * (picture % 4));
    if (!watch.keeps_time()) return arrival_of(stamp_s);
  }
  return 0;
}

TEST(StampWatch, ObjectsToStampsThatRunSlowOrFast) {
  EXPECT_NEAR(stamps_doubted_at_s([](double stamp_s) { return stamp_s * 30 / 23; }), 10, 1);
  EXPECT_NEAR(stamps_doubted_at_s([](double stamp_s) { return stamp_s / 2; }), 15, 1);
}

TEST(StampWatch, BearsWithABacklogAStallAndADriftingCrystal) {
  EXPECT_EQ(stamps_doubted_at_s([](double at_s) { return std::max(at_s / 2, at_s - 5); }), 0);
  EXPECT_EQ(stamps_doubted_at_s([](double at_s) { return at_s < 30 ? at_s : at_s + 4; }), 0);
  EXPECT_EQ(stamps_doubted_at_s([](double at_s) { return at_s * 1.01; }), 0);
}

}  // namespace
}  // namespace vitals::video

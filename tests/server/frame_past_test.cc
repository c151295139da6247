#include "server/frames/frame_past.h"

#include <gmock/gmock.h>

#include "sensors/sim/scene/uwb_radar.h"
#include "server/frames/bed_past.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

// Gives the frames that went in and are recent, and those that come out.
std::pair<std::vector<TappedFrame>, std::vector<TappedFrame>> past_of_a_radar(bool rounds) {
  FramePast past;
  past.set_rounding(rounds);
  sim::UwbScene scene{sim::Script()};
  const auto origin = std::make_shared<const v1::FrameOrigin>();
  std::vector<TappedFrame> given;
  for (uint64_t count = 0; count < 1500; ++count) {
    Frame frame = *scene.next();
    frame.lost_before = count % 100 == 0 ? count : 0;
    frame.restarted = count == 1008;
    given.push_back({frame, origin, WallTime() + 1h + 2 * frame.time});
    past.add(given.back());
  }
  std::erase_if(given, [&](const TappedFrame& each) {
    return *past.last_time() - each.frame.time > evidence_span_before;
  });
  std::vector<TappedFrame> kept;
  past.for_each([&](const TappedFrame& each) { kept.push_back(each); });
  return {given, kept};
}

TEST(FramePast, KeepsTheLastMinuteExactlyUnlessItIsToldToRound) {
  const auto [given, kept] = past_of_a_radar(false);
  ASSERT_EQ(kept.size(), given.size());
  for (size_t k = 0; k < kept.size(); ++k) EXPECT_EQ(kept[k].frame.values, given[k].frame.values);
}

TEST(FramePast, RoundedFramesSaySoAndKeepTheirTimesAndGapsAndStayWithinTheNoise) {
  constexpr float noise = 2e-5F;
  const auto [given, kept] = past_of_a_radar(true);
  ASSERT_EQ(kept.size(), given.size());
  const auto stamp = [](const TappedFrame& each) {
    return std::tuple(each.frame.time, each.received, each.frame.lost_before, each.frame.restarted);
  };
  size_t rounded = 0;
  for (size_t k = 0; k < kept.size(); ++k) {
    EXPECT_EQ(stamp(kept[k]), stamp(given[k]));
    const bool says_so = kept[k].origin->description().find("rounded") != std::string::npos;
    rounded += says_so ? 1 : 0;
    EXPECT_THAT(kept[k].frame.values,
                testing::Pointwise(testing::FloatNear(says_so ? noise : 0), given[k].frame.values));
  }
  EXPECT_GT(rounded, kept.size() * 3 / 4);
}

}  // namespace
}  // namespace vitals

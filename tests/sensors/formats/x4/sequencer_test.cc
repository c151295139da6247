#include "sensors/formats/x4/sequencer.h"

#include <cmath>

#include <gmock/gmock.h>

#include "sensors/formats/x4/radar.h"

namespace vitals::x4 {
namespace {

using namespace std::chrono_literals;

class X4Sequencer : public testing::Test {
 protected:
  X4Sequencer() { sequencer.begin(frame_format(Layout::iq, 2, 0, 10, low_carrier_hz), 0s); }

  std::optional<Frame> accept(uint32_t counter) {
    return sequencer.accept({counter, {level += 0.01F, 0.2F, 0.3F, 0.4F}});
  }

  Sequencer sequencer{{.longest_gap_s = 60, .largest_value = 1, .remembered_frames = 4}};
  float level = 0;
};

TEST_F(X4Sequencer, PairsEachIValueWithItsQValue) {
  const Record record{7, {0.1F, 0.2F, 0.3F, 0.4F}};
  const auto frame = sequencer.accept(record);
  EXPECT_THAT(frame.value().values, testing::ElementsAre(0.1F, 0.3F, 0.2F, 0.4F));
  EXPECT_EQ(record_of(*frame, 7), record);
}

TEST_F(X4Sequencer, TakesTimeFromTheCounterAcrossItsWrap) {
  accept(0xFFFFFFFE);
  const Frame frame = accept(1).value();
  EXPECT_EQ(frame.time, 300ms);
  EXPECT_EQ(frame.lost_before, 2);
  EXPECT_FALSE(frame.restarted);
}

TEST_F(X4Sequencer, ACounterThatGoesBackIsARestart) {
  accept(500);
  const Frame frame = accept(1).value();
  EXPECT_EQ(frame.time, 100ms);
  EXPECT_TRUE(frame.restarted);
}

TEST_F(X4Sequencer, AFrameDeliveredTwiceIsNoLoss) {
  accept(1);
  EXPECT_FALSE(accept(1));
  EXPECT_EQ(accept(2).value().lost_before, 0);
}

TEST_F(X4Sequencer, WhatCannotBeAMeasurementCountsAsLost) {
  const std::vector<float> old{0.5F, 0, 0, 0};
  sequencer.accept({1, old});
  accept(2);
  EXPECT_FALSE(sequencer.accept({3, old}));
  EXPECT_FALSE(sequencer.accept({4, {0, 0, 0, 0}}));
  EXPECT_FALSE(sequencer.accept({5, {0.1F, NAN, 0, 0}}));
  EXPECT_FALSE(sequencer.accept({6, {0.1F, 2, 0, 0}}));
  EXPECT_FALSE(sequencer.accept({7, {0.1F, 0.2F}}));
  EXPECT_EQ(accept(8).value().lost_before, 5);
}

}  // namespace
}  // namespace vitals::x4

#include "pipeline/stages/occupancy/departure_watch.h"

#include <gtest/gtest.h>

namespace vitals {
namespace {

constexpr dsp::Index bins = 40;
constexpr dsp::Index chest_bin = 20;
constexpr double chest_m = 1;

RangeActivity still_room(int block, double chest_echo) {
  RangeActivity room{from_seconds(block * RangeActivity::period_s), {0, 0.05}, {0, bins}};
  room.echo = dsp::ComplexSignal::Zero(bins);
  room.echo[chest_bin] = chest_echo;
  room.strength = dsp::Signal::Ones(bins);
  room.movement = room.sway = room.slow_sway = dsp::Signal::Zero(bins);
  room.settled.setConstant(bins, true);
  room.sway_noise = 1e-6;
  return room;
}

// For 3 s the bed moves in every `stride`th block. Then a walk leads away from it, its echo has
// changed, and all is still.
bool is_taken_for_an_exit(int stride) {
  constexpr int walk_block = 12;
  DepartureWatch watch;
  for (int block = 0; block < 60; ++block) {
    RangeActivity room = still_room(block, block < walk_block ? 1 : -1);
    if (block < walk_block && block % stride == 0) room.movement[chest_bin] = 1;
    if (block == walk_block) watch.add({room.time, {}, chest_m, chest_m + 0.8}, chest_m, 0.6);
    if (watch.has_left(SignsOfLife(room, 10), chest_m)) return true;
  }
  return false;
}

TEST(DepartureWatch, BelievesAWalkOnlyOfSomeoneWhoGotUp) {
  EXPECT_TRUE(is_taken_for_an_exit(1));
  EXPECT_FALSE(is_taken_for_an_exit(3));
}

}  // namespace
}  // namespace vitals

#include "pipeline/stages/occupancy/bed_observer.h"

#include <functional>

#include <gtest/gtest.h>

#include "pipeline/stages/ranging/sway_meter.h"

namespace vitals {
namespace {

// A room drawn bin by bin, for cases that must be exact or that last for hours.
class DrawnRoom {
 public:
  static constexpr double chest_m = 1;
  static constexpr double belly_m = 1.2;
  static constexpr double bedside_m = 1.5;

  // The turn of each echo in radians, by time. A body that has none is not there.
  std::function<double(double)> chest = breath(15);
  std::function<double(double)> belly = breath(15);
  std::function<double(double)> visitor;

  static std::function<double(double)> breath(double bpm, double depth_rad = 0.4) {
    return [=](double time_s) { return depth_rad * std::sin(dsp::two_pi * time_s * bpm / 60); };
  }
  void stop_breathing() { chest = belly = breath(15, 0); }

  // The bed moves in every `stride`th block, or never.
  Subject play(double seconds, int stride = 0) {
    for (int block = 0; block < seconds * RangeActivity::per_second; ++block) {
      time_s_ += RangeActivity::period_s;
      RangeActivity room{from_seconds(time_s_), {0, 0.05}, {7, 22}};
      room.echo = dsp::ComplexSignal::Zero(bins);
      for (const auto& [body, distance_m] :
           {std::pair{chest, chest_m}, {belly, belly_m}, {visitor, bedside_m}}) {
        if (body) room.echo += std::polar(1.0, body(time_s_)) * echo_from(distance_m);
      }
      room.strength = dsp::Signal::Ones(bins);
      room.movement = dsp::Signal::Zero(bins);
      if (stride > 0 && block % stride == 0) room.movement[20] = 1;
      room.noise = room.sway_noise = 1e-6;
      sway_.measure(room);
      observer_.add(room, settings);
    }
    return observer_.subject(settings);
  }

  void walk(double from_m, double to_m) {
    observer_.add(Walk{from_seconds(time_s_), from_seconds(time_s_), from_m, to_m, true}, settings);
  }

 private:
  static constexpr dsp::Index bins = 60;
  static constexpr ObserverSettings settings{10, 8, 0.6, 20};

  static dsp::Signal echo_from(double distance_m) {
    return (-(dsp::Signal::LinSpaced(bins, 0, 0.05 * (bins - 1)) - distance_m).square() / 0.005)
        .exp();
  }

  BedObserver observer_;
  SwayMeter sway_;
  double time_s_ = 0;
};

BedPhase phase_after_a_walk_out(int moving_stride) {
  DrawnRoom room;
  room.play(40);
  room.play(3, moving_stride);
  room.chest = room.belly = nullptr;
  room.walk(DrawnRoom::chest_m, 2);
  return room.play(15).presence.phase;
}

TEST(BedObserver, BelievesAWalkOnlyOfSomeoneWhoGotUp) {
  EXPECT_EQ(phase_after_a_walk_out(1), BedPhase::empty);
  EXPECT_EQ(phase_after_a_walk_out(3), BedPhase::in_bed);
}

TEST(BedObserver, IsNeverSureOfAnExitTowardsTheSensor) {
  DrawnRoom room;
  room.play(40);
  room.play(3, 1);
  room.chest = room.belly = nullptr;
  room.walk(DrawnRoom::chest_m, 0.3);
  EXPECT_EQ(room.play(15).presence.phase, BedPhase::maybe_gone);
}

TEST(BedObserver, KnowsALifelessBodyByItsEchoWhenSomeoneUnnoticedLeaves) {
  DrawnRoom room;
  room.play(40);
  room.stop_breathing();
  room.play(3, 1);
  room.walk(DrawnRoom::chest_m, 2);
  EXPECT_EQ(room.play(15).presence.phase, BedPhase::in_bed);
}

TEST(BedObserver, RemembersAVisitorForAsLongAsTheyStay) {
  DrawnRoom room;
  room.play(40);
  room.walk(2.5, DrawnRoom::bedside_m);
  room.visitor = DrawnRoom::breath(11);
  const Subject later = room.play(3 * 3600);
  EXPECT_EQ(later.presence.phase, BedPhase::attended);
  EXPECT_EQ(later.presence.others_in_view, 1);

  room.stop_breathing();
  room.play(20);
  room.play(3, 1);
  room.visitor = nullptr;
  room.walk(DrawnRoom::bedside_m, 2.5);
  const Subject alone = room.play(30);
  EXPECT_EQ(alone.presence.phase, BedPhase::in_bed);
  EXPECT_EQ(alone.presence.others_in_view, 0);
}

TEST(BedObserver, IsUnsureWhenALongVisitEndsWithAChangedAndStillBed) {
  DrawnRoom room;
  room.play(40);
  room.walk(2.5, DrawnRoom::bedside_m);
  room.visitor = DrawnRoom::breath(11);
  room.play(20);
  room.play(70, 1);
  room.chest = room.belly = [](double) { return 2.0; };
  room.visitor = nullptr;
  room.walk(DrawnRoom::chest_m, 2.5);
  EXPECT_EQ(room.play(30).presence.phase, BedPhase::maybe_gone);
}

TEST(BedObserver, KeepsTheBedUnknownWhenABreathTooWeakToOccupyItStops) {
  DrawnRoom room;
  room.chest = room.belly = DrawnRoom::breath(15, 0.02);
  ASSERT_EQ(room.play(60).presence.phase, BedPhase::unknown);
  room.stop_breathing();
  EXPECT_EQ(room.play(120).presence.phase, BedPhase::unknown);
}

bool is_paradoxical_when(double belly_sign, double growth_per_s) {
  DrawnRoom room;
  room.play(60);
  const auto effort = [=](double time_s) {
    return (1 + growth_per_s * (time_s - 60)) * DrawnRoom::breath(15, 0.3)(time_s);
  };
  room.chest = effort;
  room.belly = [=](double time_s) { return belly_sign * effort(time_s); };
  return room.play(60).whose.is_paradoxical;
}

TEST(BedObserver, TakesOnlyOpposedAndGrowingEffortForAClosedAirway) {
  EXPECT_TRUE(is_paradoxical_when(-1, 0.015));
  EXPECT_FALSE(is_paradoxical_when(1, 0.015));
  EXPECT_FALSE(is_paradoxical_when(-1, 0));
}

}  // namespace
}  // namespace vitals

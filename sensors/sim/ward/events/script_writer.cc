#include "sensors/sim/ward/events/script_writer.h"

#include <algorithm>
#include <utility>

#include "sensors/sim/ward/events/furniture.h"

namespace vitals::sim::ward {

ScriptWriter::ScriptWriter(uint64_t seed, MountKind mount, bool starts_empty)
    : random_(seed, Random::Stream::script) {
  script_.seed = seed;
  script_.layout = Layout::draw(random_);
  script_.mount = Mount::draw(mount, layout(), random_);
  script_.things = draw_furniture(layout(), script_.mount, random_);
  const Pose outside = standing(layout().corridor_m(), 180, 1);
  const bool is_propped_up = random_.chance(0.4);
  const Pose asleep =
      is_propped_up ? in_bed(0, between(55, 80)) : in_bed(random_.one_of({0.0, 0.0, -80.0, 80.0}));
  script_.patient = draw_person(starts_empty ? outside : asleep);
  for (size_t index = 0; index < visitor_count; ++index) {
    script_.visitors.push_back(draw_person(outside));
  }
  expect_occupancy(starts_empty ? Expectation::vacant : Expectation::occupied, 0);
}

Person ScriptWriter::draw_person(const Pose& first_pose) {
  return {.physiology = {.seed = random_.bits(),
                         .sleeper = {.heart_rate_bpm = between(56, 100),
                                     .respiration_rate_bpm = between(11, 21),
                                     .breath_depth_mm = between(3.5, 8),
                                     .heartbeat_mm = between(0.12, 0.35)}},
          .size = between(0.88, 1.06),
          .chest_share = between(0.45, 1),
          .belly_share = between(0.6, 1.3),
          .first_pose = first_pose};
}

Vector ScriptWriter::bedside_m(double side) {
  return {side * layout().open_side * between(0.65, 0.9), between(0.8, 1.5), 0};
}

Pose ScriptWriter::in_bed(double roll_deg, double recline_deg) {
  const Vector off_centre_m{between(-0.12, 0.12), between(-0.06, 0.1), 0};
  Pose pose = lying(layout().hips_m() + off_centre_m, roll_deg + between(-10, 10), recline_deg);
  pose.heading_deg = between(-6, 6);
  return pose;
}

void ScriptWriter::rearrange_bedding(Span span) {
  for (Thing& thing : script_.things) {
    if (thing.is_bedding) thing.shifts.push_back({span, draw_bedding_place(layout(), random_)});
  }
}

void ScriptWriter::expect_occupancy(std::optional<Expectation> occupancy, double from_s) {
  if (occupancy_ && from_s > occupancy_->start_s)
    expect(occupancy_->what, {occupancy_->start_s, from_s - occupancy_->start_s});
  occupancy_.reset();
  if (occupancy) occupancy_ = {{from_s, 0}, *occupancy};
}

WardScript ScriptWriter::finish() && {
  script_.duration_s = now_s_;
  expect_occupancy(std::nullopt, now_s_);
  for (Expected& expected : script_.expected) {
    expected.duration_s = std::min(expected.duration_s, now_s_ - expected.start_s);
  }
  add_fidgets(script_.patient);
  for (Person& visitor : script_.visitors) add_fidgets(visitor);
  if (script_.neighbour) add_fidgets(*script_.neighbour);
  return std::move(script_);
}

void ScriptWriter::add_fidgets(Person& person) {
  const double longest_gap_s = between(150, 600);
  for (double start_s = between(20, longest_gap_s); start_s < now_s_;) {
    const Shake fidget{{start_s, between(0.8, 3)},
                       random_.one_of({Shake::Of::arm, Shake::Of::leg}),
                       between(0.01, 0.06)};
    const auto is_near = [&](const Span& other) {
      return other.start_s < fidget.end_s() + 5 && fidget.start_s < other.end_s() + 5;
    };
    if (std::ranges::none_of(person.shakes, is_near) &&
        std::ranges::none_of(person.physiology.pauses, is_near)) {
      person.shakes.insert(std::ranges::upper_bound(person.shakes, start_s, {}, &Shake::start_s),
                           fidget);
    }
    start_s += between(10, longest_gap_s);
  }
}

}  // namespace vitals::sim::ward

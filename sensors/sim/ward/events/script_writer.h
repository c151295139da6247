#pragma once

#include "sensors/sim/ward/events/actor.h"
#include "sensors/sim/ward/room/ward_script.h"

namespace vitals::sim::ward {

// Draws a furnished room and its people, to which events are then added in order of time.
class ScriptWriter {
 public:
  static constexpr size_t visitor_count = 3;

  ScriptWriter(uint64_t seed, MountKind mount, bool starts_empty);

  WardScript& script() { return script_; }
  const Layout& layout() const { return script_.layout; }
  Random& random() { return random_; }
  double between(double low, double high) { return random_.uniform(low, high); }
  Person draw_person(const Pose& first_pose);
  // On the floor, on the open side of the bed (1) or on the other (-1).
  Vector bedside_m(double side);
  // Lying in the bed, more or less in its middle.
  Pose in_bed(double roll_deg, double recline_deg = 90);

  // The time at which the next event starts.
  double now_s() const { return now_s_; }
  void wait(double duration_s) { now_s_ += duration_s; }
  void wait_until(double time_s) { now_s_ = std::max(now_s_, time_s); }
  Actor patient() { return {script_.patient, script_.layout, now_s_}; }
  Actor visitor(size_t index) { return {script_.visitors[index], script_.layout, now_s_}; }

  void rearrange_bedding(Span span);
  void expect(Expectation what, Span span) { script_.expected.push_back({span, what}); }
  // Ends the occupancy that was expected until then. Empty while either answer will do.
  void expect_occupancy(std::optional<Expectation> occupancy, double from_s);

  // Ends the script now, and fills the quiet times with fidgets.
  WardScript finish() &&;

 private:
  void add_fidgets(Person& person);

  Random random_;
  WardScript script_;
  double now_s_ = 0;
  std::optional<Expected> occupancy_;
};

}  // namespace vitals::sim::ward

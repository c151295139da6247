#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "sensors/sim/ward/room/mount.h"
#include "sensors/sim/ward/room/person.h"
#include "sensors/sim/ward/room/thing.h"

// A ward room in three dimensions. A WardScript says who and what is where, a WardRoom turns that
// into scatterers, and the sensor models of sensors/sim/scene turn those into frames.
namespace vitals::sim::ward {

// Its cells fill and empty in turn, which lifts the body and lets it down.
struct AirMattress {
  double lift_m = 0.01;
  double period_s = 300;
  double stroke_s = 30;  // to fill, or to empty
};

// The sensor is pushed, and stays as it is left.
struct Knock : Span {
  Vector shift_m = Vector::Zero();
  Vector aim = Vector::UnitY();
};

// Something that lets little through is put just in front of the sensor.
struct Cover : Span {};

// What a monitor must make of a stretch of time.
enum class Expectation {
  occupied,
  vacant,
  unseen,        // the patient is there but out of view: anything but vacant
  apnea,         // no breath, and nothing else moves
  masked_apnea,  // no breath, but something else moves
  pulseless,
  emergency,  // a physiological alert of high priority
  danger,     // one of at least medium priority
  doubt,      // any alert
  excused,    // an alert is neither needed nor false
};

struct Expected : Span {
  Expectation what{};
};

struct NamedEvent : Span {
  std::string_view name{};
};

// The events of each list are in order of time.
struct WardScript {
  uint64_t seed = 0;
  double duration_s = 0;  // after which nothing more happens
  Layout layout{};
  Mount mount{};
  Person patient{};
  std::vector<Person> visitors{};  // staff too; they wait in the corridor
  std::optional<Person> neighbour{};
  std::vector<Thing> things{};
  bool has_curtain = false;  // among the things
  std::optional<AirMattress> mattress{};
  std::vector<Knock> knocks{};
  std::vector<Cover> covers{};
  std::vector<Span> outages{};  // in which a UWB radar sends nothing
  double disturbed_share = 0;   // of a UWB radar's frames, by another such radar

  std::vector<std::string_view> conditions{};  // the names of what goes on throughout
  std::vector<NamedEvent> events{};
  std::vector<Expected> expected{};  // all but what follows from the patient's pauses

  double chest_range_m() const { return (layout.breastbone_m() - mount.place_m).norm(); }
};

}  // namespace vitals::sim::ward

#include "sensors/sim/ward/ward_scripts.h"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "sensors/sim/ward/events/event_table.h"

namespace vitals::sim::ward {
namespace {

using Role = WardEvent::Role;

// Long enough after the last event for each alert that it calls for.
constexpr double aftermath_s = 100;

bool needs_empty_bed(Role role) { return role == Role::at_empty_bed || role == Role::arrival; }
bool leaves_empty_bed(Role role) { return role == Role::at_empty_bed || role == Role::exit; }

const WardEvent& draw_event(Role role, Random& random) {
  const WardEvent* drawn = &ward_events().front();
  double total = 0;
  for (const WardEvent& event : ward_events()) {
    if (event.role != role) continue;
    total += event.weight;
    if (random.chance(event.weight / total)) drawn = &event;
  }
  return *drawn;
}

Role draw_role(bool is_empty, Random& random) {
  if (is_empty) return random.chance(0.55) ? Role::arrival : Role::at_empty_bed;
  return random.chance(0.1) ? Role::exit : Role::in_bed;
}

}  // namespace

WardScript script_of_events(std::span<const std::string> names, uint64_t seed, MountKind mount) {
  const auto first = std::ranges::find_if(
      names, [](const std::string& name) { return ward_event(name).role != Role::condition; });
  bool is_empty = first != names.end() && needs_empty_bed(ward_event(*first).role);
  bool is_over = false;
  ScriptWriter writer(seed, mount, is_empty);
  writer.wait(20);
  for (const std::string& name : names) {
    const WardEvent& event = ward_event(name);
    if (event.role != Role::condition) {
      if (is_over || is_empty != needs_empty_bed(event.role)) {
        throw invalid_argument(fmt::format("the event '{}' cannot follow those before it", name));
      }
      is_empty = leaves_empty_bed(event.role);
      is_over = event.role == Role::last;
      writer.wait(writer.between(45, 75));
    }
    add_event(writer, event);
  }
  writer.wait(aftermath_s);
  return std::move(writer).finish();
}

WardScript random_hour(uint64_t seed, MountKind mount, bool has_company) {
  constexpr double hour_s = 3600;
  Random random(seed, Random::Stream::visitor);
  bool is_empty = random.chance(0.15);
  ScriptWriter writer(seed, mount, is_empty);
  for (const WardEvent& event : ward_events()) {
    if (event.role != Role::condition || !random.chance(event.weight / 10)) continue;
    if (has_company || event.name == "mattress") add_event(writer, event);
  }
  // Most hours end badly, so that a run of them holds many arrests.
  const bool ends_badly = random.chance(0.7);
  const double last_start_s = hour_s - random.uniform(300, 600);
  for (writer.wait(random.uniform(90, 300)); writer.now_s() < last_start_s;) {
    const Role role = draw_role(is_empty, random);
    add_event(writer, draw_event(role, random));
    is_empty = leaves_empty_bed(role);
    writer.wait(random.uniform(45, 330));
  }
  if (ends_badly && !is_empty) add_event(writer, draw_event(Role::last, random));
  writer.wait(aftermath_s);
  writer.wait_until(hour_s);
  return std::move(writer).finish();
}

}  // namespace vitals::sim::ward

#include "tests/bench/ward/short_rooms.h"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "sensors/sim/ward/events/event_table.h"
#include "sensors/sim/ward/ward_scripts.h"

namespace vitals {
namespace {

std::vector<std::string> events_in(const std::string& room_name) {
  std::vector<std::string> events;
  std::istringstream text(room_name);
  for (std::string event; std::getline(text, event, '+');) events.push_back(event);
  return events;
}

}  // namespace

std::vector<std::string> usual_room_names(SensorKind kind) {
  std::vector<std::string> names;
  for (const sim::ward::WardEvent& event : sim::ward::ward_events()) {
    if (event.role != sim::ward::WardEvent::Role::condition) {
      names.emplace_back(event.name);
    } else if (kind == SensorKind::uwb) {
      for (const char* then : {"apnea", "exit"})
        names.push_back(fmt::format("{}+{}", event.name, then));
    }
  }
  names.insert(names.end(), {"neighbour+passer_by_empty", "curtain+arrival", "prone+apnea",
                             "escorted_arrival+arrest", "exit+bed_made+arrival"});
  return names;
}

std::vector<ShortRoom> short_rooms(const std::vector<std::string>& names, SensorKind kind,
                                   uint64_t seed, size_t mounts) {
  const auto choices = mounts_for(kind);
  std::vector<ShortRoom> rooms;
  for (size_t index = 0; index < names.size(); ++index) {
    for (size_t turn = 0; turn < std::min(mounts, choices.size()); ++turn) {
      const sim::ward::MountKind mount = choices[(seed * mounts + index + turn) % choices.size()];
      const uint64_t room_seed = 10'000 * seed + rooms.size();
      rooms.push_back({fmt::format("{}_{}", names[index], to_string(mount)),
                       {kind, script_of_events(events_in(names[index]), room_seed, mount)}});
    }
  }
  return rooms;
}

}  // namespace vitals

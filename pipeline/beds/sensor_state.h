#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "pipeline/core/moment.h"
#include "pipeline/core/provenance.h"
#include "pipeline/core/vital_table.h"

// What a bed knows of each of its sensors.
namespace vitals {

// Other kinds see a pulse, but can tell neither a pause in breathing nor a departure.
constexpr bool sees_chest(SensorKind kind) {
  return kind != SensorKind::ppg && kind != SensorKind::camera;
}

constexpr bool says_more_than_occupancy(BedPhase phase) {
  return phase != BedPhase::unknown && phase != BedPhase::empty && phase != BedPhase::in_bed;
}

// Empty where a count of 0 would mean only that nobody is counting.
constexpr std::optional<int> others_counted(BedPhase phase, int others_in_view) {
  const bool counts = phase != BedPhase::unknown && phase != BedPhase::unseen;
  return counts || others_in_view > 0 ? std::optional(others_in_view) : std::nullopt;
}

// What a sensor has learnt of the person, which outlasts its graph.
struct SensorMemory {
  SensorKind kind = SensorKind::uwb;
  Memory memory{};
  bool saw_apnea = false;   // when it could last tell
  bool lost_pulse = false;  // likewise
  // The ordinary breathing that it must yet see before an effort without air is over.
  double breathing_owed_s = 0;

  // Takes in what a reading knows, and keeps what it does not. Above all, not seeing someone is no
  // reason to forget them.
  void update(const Reading& reading);
  bool operator==(const SensorMemory&) const = default;
};

// The part of a reading that a bed decides on.
struct Observation {
  FrameTime time{};
  ByVital<Vital> vitals{};
  Vital motion_level{};
  Occupancy occupancy = Occupancy::unknown;
  std::optional<bool> apnea{};
  double pause_s = 0;
  std::optional<double> depth_share{};
  BedPhase phase = BedPhase::unknown;
  int others_in_view = 0;
  bool is_masked = false;
  bool is_paradoxical = false;
  std::optional<bool> is_pulse_irregular{};

  bool shows_movement() const;
  static Observation of(const Reading& reading);
  bool operator==(const Observation&) const = default;
};

enum class SensorLink { starting, online, offline };

struct SensorState {
  static constexpr size_t dropouts_kept = 3;

  SensorMemory known{};
  Provenance provenance = Provenance::device;
  SensorLink link = SensorLink::starting;
  std::string problem{};         // why it is offline
  Span heard_at{};               // in the bed's real time: its last reading, or else its start
  Observation latest{};          // counts only while it is online
  std::vector<Span> dropouts{};  // the real times at which it last went offline, oldest first

  void note_dropout(Span now);
  bool is_online() const { return link == SensorLink::online; }
  bool is_chest_sensor() const { return sees_chest(known.kind); }
  bool measures_breaths() const;
  // These two are what it remembers while its graph cannot tell yet, or it is not online.
  BedPhase phase() const { return tells_phase() ? latest.phase : known.memory.phase; }
  int others_in_view() const {
    return tells_phase() ? latest.others_in_view : known.memory.others_in_view;
  }
  bool tells_phase() const { return is_online() && latest.phase != BedPhase::unknown; }
  bool operator==(const SensorState&) const = default;
};

using SensorStates = std::map<std::string, SensorState>;  // by id

}  // namespace vitals

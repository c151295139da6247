#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

// Simulated rooms. A Script says what happens, a Room turns that into moving scatterers, and a
// sensor model turns those into frames.
namespace vitals::sim {

inline constexpr double for_ever = std::numeric_limits<double>::infinity();

// Getting up and walking out takes this long, and so does coming in and lying down.
inline constexpr double transit_s = 8;

struct Span {
  double start_s = 0;
  double duration_s = 0;

  double end_s() const { return start_s + duration_s; }
  bool contains(double time_s) const { return time_s >= start_s && time_s < end_s(); }
  double progress(double time_s) const { return (time_s - start_s) / duration_s; }
};

// From starting to get up until lying down again, so it includes both transits.
struct Absence : Span {};

// A change of posture. Afterwards the body reflects differently, from a slightly different place.
struct Turn : Span {};

// One limb moves, and the chest hardly does.
struct Twitch : Span {};

// From the last movement of one breath to the first of the next.
struct Pause : Span {
  enum class Onset {
    quiet,
    deep_breath,  // in and out
    held_in,      // a deep breath in, which is let out when the pause ends
    start,        // the whole body jerks
  };
  Onset onset = Onset::quiet;
  bool pulseless = false;
};

// A stretch of other breathing or pulse, as factors of the usual. It fades in and out.
struct Spell : Span {
  double breath_depth = 1;
  double breath_rate = 1;
  double heart_rate = 1;
  double fade_s = 10;
};

// Someone walks across behind the bed. If there is time to spare, they stand there meanwhile.
struct Visit : Span {
  double behind_m = 1;
};

struct Fan {
  double behind_m = 0.9;
  double blade_hz = 18.3;     // at 17 frames a second this looks like a pulse of 75
  double sweep_period_s = 0;  // 0 if its head does not turn
};

struct Sleeper {
  double distance_m = 1.5;
  double heart_rate_bpm = 68;
  double respiration_rate_bpm = 14;
  double breath_depth_mm = 5;
  double heartbeat_mm = 0.2;
  double exit_travel_m = 3;  // how much farther from the sensor the door is than the bed
};

enum class Whereabouts { in_bed, in_transit, away };

struct Truth {
  Whereabouts whereabouts = Whereabouts::in_bed;
  // What single beats and breaths scatter around. Empty where there are none.
  std::optional<double> heart_rate_bpm{};
  std::optional<double> respiration_rate_bpm{};
  std::optional<Pause> pause{};  // the apnea or arrest that is going on
  bool is_moving = false;        // turning, twitching, starting or in transit
  bool has_visitor = false;
};

// The events of each list are in order of time and do not overlap.
struct Script {
  uint64_t seed = 0;
  Sleeper sleeper{};
  std::optional<Fan> fan{};
  std::vector<Absence> absences{};
  std::vector<Turn> turns{};
  std::vector<Twitch> twitches{};
  std::vector<Pause> pauses{};
  std::vector<Spell> spells{};
  std::vector<Visit> visits{};
  double repeat_s = 0;  // the events come again with this period; 0 for once only

  Truth truth_at(double time_s) const;

  // These ignore pauses and absences.
  double heart_rate_bpm(double time_s) const;
  double respiration_rate_bpm(double time_s) const;
  double breath_depth_mm(double time_s) const;
  // 1 in bed, falling to 0 on the way out.
  double settledness(double time_s) const;
  // The jerk before a pause, if one is going on.
  std::optional<Span> start_at(double time_s) const;

  // The event that is going on, with the times of this repetition.
  template <class Event>
  std::optional<Event> current(const std::vector<Event>& events, double time_s) const {
    const double offset_s = repetition_start_s(time_s);
    const auto after = std::ranges::upper_bound(events, time_s - offset_s, {}, &Event::start_s);
    if (after == events.begin()) return std::nullopt;
    // An event that starts before 0 reaches back into the repetition before.
    Event early = shifted(events.front(), offset_s + repeat_s);
    if (repeat_s > 0 && early.contains(time_s)) return early;
    const Event event = shifted(*(after - 1), offset_s);
    return event.contains(time_s) ? std::optional(event) : std::nullopt;
  }

  // The first event to start after `time_s`, likewise.
  template <class Event>
  std::optional<Event> upcoming(const std::vector<Event>& events, double time_s) const {
    const double offset_s = repetition_start_s(time_s);
    const auto after = std::ranges::upper_bound(events, time_s - offset_s, {}, &Event::start_s);
    if (after != events.end()) return shifted(*after, offset_s);
    if (repeat_s == 0 || events.empty()) return std::nullopt;
    return shifted(events.front(), offset_s + repeat_s);
  }

 private:
  double repetition_start_s(double time_s) const {
    return repeat_s > 0 ? std::floor(time_s / repeat_s) * repeat_s : 0;
  }
  template <class Event>
  static Event shifted(Event event, double by_s) {
    event.start_s += by_s;
    return event;
  }
  double factor(double Spell::* which, double time_s) const;
};

}  // namespace vitals::sim

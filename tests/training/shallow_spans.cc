// Prints each shallow span of a recording with its signs, for hypopneas.py to learn from.
// usage: shallow_spans KIND RATE_HZ FILE [SPO2_FILE]

#include "pipeline/beds/episodes/shallow_spans.h"

#include <cstdio>
#include <span>

#include <fmt/ranges.h>

#include "clients/ctl/analyze/replay.h"
#include "pipeline/beds/episodes/activity.h"

namespace vitals {
namespace {

Second second_in(const Reading& reading) {
  return {.ends_at = reading.time,
          .is_in_bed = reading.presence.occupancy == Occupancy::occupied,
          .is_moving = reading.motion_level.value >= moving_level,
          .is_breathing_watched = reading.breathing.apnea.has_value(),
          .breath_bpm = reading.respiration_rate_bpm.value,
          .spo2_percent = reading.pulse.spo2_percent.value};
}

void print_spans(const analyze::Input& input) {
  RecentSeconds seconds;
  ActivityFinder activity;
  OpenEpisodes open;
  analyze::Replay(input, true, [](const std::string&) {}).run([&](const analyze::Row& row) {
    const Reading& reading = row.reading;
    seconds.add(second_in(reading), reading.breath_wave,
                reading.breathing.apnea == true ? reading.breathing.pause_s : 0);
    const SecondNumber at = seconds.kept().end - RecentSeconds::hindsight_s - 1;
    if (at < 0) return;
    EpisodeLog log{seconds, open};
    activity.judge(at, log);
    for (const ShallowSpan& shallow :
         shallow_spans_ending(at, seconds, activity.stirring_share())) {
      fmt::print("{} {} {:.3f} {:d} {:d} {:.4f}\n", shallow.span.start, shallow.span.end,
                 shallow.depth_share, shallow.has_oximeter, shallow.is_plain,
                 fmt::join(shallow.signs, " "));
    }
  });
}

}  // namespace
}  // namespace vitals

int main(int argc, char** argv) try {
  const std::vector<std::string> words(argv, argv + argc);
  vitals::analyze::Input input{
      words.at(3),
      {.kind = vitals::parse_sensor_kind(words.at(1)), .rate_hz = std::stod(words.at(2))}};
  if (words.size() > 4) input.added.push_back({words[4]});
  vitals::print_spans(input);
} catch (const std::exception& failure) {
  std::fprintf(stderr, "shallow_spans: %s\n", failure.what());
  return 1;
}

#include "pipeline/beds/alert_track.h"

#include <algorithm>

namespace vitals {
namespace {

constexpr std::chrono::seconds longest_doubt{60};

}  // namespace

void HeldTime::note_holding(Span now, Span at_most, bool forgets) {
  const Span since_last = now - last_known.value_or(now);
  if (since_last > longest_doubt) {
    if (forgets) total = {};
  } else if (held_last_time) {
    total += since_last;
  }
  total = std::min(total, at_most);
  last_known = now;
  held_last_time = true;
}

void HeldTime::note_absence(Span now) {
  total -= (now - last_known.value_or(now)) / 2;
  last_known = now;
  held_last_time = false;
  if (total <= Span::zero()) *this = {};
}

const AlertTrack* find_track(const AlertTracks& tracks, const AlertSubject& subject) {
  const auto found = tracks.find(subject);
  return found == tracks.end() ? nullptr : &found->second;
}

bool is_active(const AlertTracks& tracks, const AlertSubject& subject) {
  const AlertTrack* track = find_track(tracks, subject);
  return track != nullptr && track->is_active();
}

}  // namespace vitals

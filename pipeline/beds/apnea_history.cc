#include "pipeline/beds/apnea_history.h"

#include <algorithm>

namespace vitals {
namespace {

constexpr std::chrono::seconds saturation_lag{30};

bool is_in_last_hour(const ApneaEpisode& episode, Span now) {
  return now - episode.noticed_at < std::chrono::hours(1);
}

}  // namespace

void ApneaHistory::begin(Span now) {
  ++total;
  run_count = run_count_at(now) + 1;
  recent.push_back({now, now});
}

void ApneaHistory::extend(Span now, double pause_s) {
  if (recent.empty()) return;
  recent.back().last_seen_at = now;
  recent.back().length_s = std::max(recent.back().length_s, pause_s);
}

void ApneaHistory::note_saturation(Span now, double spo2_percent) {
  if (recent.empty() || now - recent.back().last_seen_at > saturation_lag) return;
  std::optional<double>& lowest = recent.back().lowest_spo2_percent;
  lowest = std::min(lowest.value_or(spo2_percent), spo2_percent);
}

void ApneaHistory::forget_old(Span now) {
  std::erase_if(recent, [&](const ApneaEpisode& old) { return !is_in_last_hour(old, now); });
}

void ApneaHistory::forget_all_but_run(Span now) {
  const auto kept = std::min<ptrdiff_t>(run_count_at(now), std::ssize(recent));
  recent.erase(recent.begin(), recent.end() - kept);
}

size_t ApneaHistory::count_in_last_hour(Span now) const {
  return std::ranges::count_if(
      recent, [&](const ApneaEpisode& episode) { return is_in_last_hour(episode, now); });
}

uint32_t ApneaHistory::run_count_at(Span now) const {
  return !recent.empty() && now - recent.back().last_seen_at < longest_gap ? run_count : 0;
}

std::vector<ApneaEpisode> ApneaHistory::of_last(Span window, Span now) const {
  std::vector<ApneaEpisode> found;
  for (size_t back = 1; back <= std::min<size_t>(run_count, recent.size()); ++back) {
    const ApneaEpisode& episode = recent[recent.size() - back];
    if (now - episode.last_seen_at >= window) break;
    found.push_back(episode);
  }
  return found;
}

}  // namespace vitals

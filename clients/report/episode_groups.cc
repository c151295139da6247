#include "clients/report/episode_groups.h"

#include <algorithm>
#include <array>

namespace vitals::report {
namespace {

constexpr auto episode_looks = std::to_array<EpisodeLook>({
    {v1::EPISODE_KIND_ASLEEP, "Asleep (an estimate)", "Asleep (estimate)", "standby", true},
    {v1::EPISODE_KIND_OUT_OF_BED, "Out of bed", "Out of bed", "text", true},
    {v1::EPISODE_KIND_UNWATCHED, "Unwatched", "Unwatched", "doubt", true},
    {v1::EPISODE_KIND_BREATHING_UNWATCHED, "Breathing unwatched", "Breath unwatched", "doubt"},
    {v1::EPISODE_KIND_STANDBY, "Standby", "Standby", "standby"},
    {v1::EPISODE_KIND_RESTLESS, "Restless", "Restless, turns", "muted", true},
    {v1::EPISODE_KIND_TURN, "Turn", "Restless, turns", "text"},
    {v1::EPISODE_KIND_APNEA, "Apnea", "Apneas", "danger", true, true},
    {v1::EPISODE_KIND_HYPOPNEA, "Hypopnea", "Hypopneas", "breath", true, true},
    {v1::EPISODE_KIND_PERIODIC_BREATHING, "Periodic breathing", "Periodic breathing", "breath"},
    {v1::EPISODE_KIND_DESATURATION, "Desaturation", "Desaturations", "spo2"},
    {v1::EPISODE_KIND_UNSPECIFIED, "Other episode", "Other", "muted"},
});

}  // namespace

std::vector<EpisodeGroup> episode_groups(const v1::NightReport& report, const NightClock& clock) {
  std::vector<EpisodeGroup> groups;
  groups.reserve(episode_looks.size());
  for (const EpisodeLook& look : episode_looks) groups.push_back({look, {}});
  size_t number = 0;
  for (const auto& entry : report.episodes()) {
    const v1::Episode& episode = entry.episode();
    const auto group = std::find_if(groups.begin(), groups.end() - 1, [&](const auto& candidate) {
      return candidate.look.kind == episode.kind();
    });
    group->episodes.push_back({&entry, "e" + std::to_string(++number),
                               clock.at_s(episode.start_time()), clock.at_s(episode.end_time())});
  }
  return groups;
}

}  // namespace vitals::report

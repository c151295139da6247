#pragma once

#include <cmath>
#include <string>

#include <fmt/core.h>

#include "clients/report/handover.h"

// Reports that no daemon had to make.
namespace vitals::test {

inline constexpr int64_t evening_unix_s = 1'792'864'800;  // 2026-10-24 20:00 at UTC+2
inline constexpr int clocks_go_back_s = 7 * 3600;         // from 03:00 to 02:00

inline v1::Episode& add_episode(v1::NightReport& night, v1::EpisodeKind kind, int start_s,
                                int length_s) {
  v1::NightReport::Entry& entry = *night.add_episodes();
  entry.set_counted(kind == v1::EPISODE_KIND_APNEA || kind == v1::EPISODE_KIND_HYPOPNEA);
  v1::Episode& episode = *entry.mutable_episode();
  episode.set_kind(kind);
  episode.mutable_start_time()->set_seconds(night.start_time().seconds() + start_s);
  episode.mutable_end_time()->set_seconds(night.start_time().seconds() + start_s + length_s);
  return episode;
}

// Unanswered if `actor` is empty.
inline v1::Alert& add_alert(v1::NightReport& night, const std::string& title,
                            v1::AlertPriority priority, int start_s,
                            const std::string& actor = "") {
  v1::Alert& alert = *night.add_alerts();
  alert.set_title(title);
  alert.set_priority(priority);
  alert.mutable_raise_time()->set_seconds(evening_unix_s + start_s);
  alert.mutable_end_time()->set_seconds(evening_unix_s + start_s + 70);
  if (actor.empty()) return alert;
  alert.mutable_acknowledgement()->set_actor(actor);
  alert.mutable_acknowledgement()->mutable_time()->set_seconds(evening_unix_s + start_s + 45);
  return alert;
}

inline void add_concern(v1::NightReport& night, v1::AlertPriority priority,
                        const std::string& text) {
  v1::NightReport::Concern& concern = *night.add_concerns();
  concern.set_priority(priority);
  concern.set_text(text);
}

inline void set_spread(v1::NightFigures& figures, const std::string& vital, double median) {
  v1::NightFigures::Spread& spread = (*figures.mutable_vitals())[vital];
  spread.set_median(median);
  spread.set_low(std::round(0.9 * median));
  spread.set_high(std::round(vital == "spo2" ? median + 2 : 1.2 * median));
  spread.set_measured_s(36'000);
}

// It lasts 13 hours, since the clocks go back.
inline v1::NightReport quiet_night() {
  v1::NightReport night;
  night.set_bed_id("bed-1");
  night.mutable_stay()->set_id("stay-1");
  night.mutable_stay()->set_name("Simulated patient 1");
  night.set_provenance(v1::PROVENANCE_SIMULATION);
  night.set_night("2026-10-24");
  night.mutable_start_time()->set_seconds(evening_unix_s);
  night.mutable_end_time()->set_seconds(evening_unix_s + 13L * 3600);
  for (const auto& [from_s, ahead_s] : {std::pair(0, 7200), {clocks_go_back_s, 3600}}) {
    v1::NightReport::UtcOffset& offset = *night.add_utc_offsets();
    offset.mutable_start_time()->set_seconds(evening_unix_s + from_s);
    offset.set_offset_s(ahead_s);
  }
  night.mutable_trend_step()->set_seconds(60);
  v1::NightFigures& figures = *night.mutable_figures();
  figures.set_in_bed_s(13 * 3600);
  figures.set_asleep_s(25'500);
  figures.set_events_per_hour(2.4);
  set_spread(figures, "heart_rate", 64);
  set_spread(figures, "respiration_rate", 14);
  return night;
}

// With a bed's name of "Room N", and a quiet night.
inline report::HandoverBed handover_bed(int number) {
  report::HandoverBed line{.report = quiet_night()};
  line.bed.set_id(fmt::format("bed-{}", number));
  line.bed.mutable_config()->set_display_name(fmt::format("Room {}", number));
  line.bed.mutable_vitals()->set_provenance(v1::PROVENANCE_SIMULATION);
  line.bed.mutable_stay()->set_id(fmt::format("stay-{}", number));
  line.bed.mutable_stay()->set_name(fmt::format("Simulated patient {}", number));
  line.bed.set_utc_offset_s(3600);
  return line;
}

}  // namespace vitals::test

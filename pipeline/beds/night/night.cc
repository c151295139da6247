#include "pipeline/beds/night/night.h"

#include <algorithm>

#include "pipeline/beds/durations.h"
#include "pipeline/beds/night/sleep_onset.h"
#include "pipeline/core/selection.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

Span share_of(Span whole, int64_t part, int64_t of) { return of > 0 ? whole * part / of : Span{}; }

// How much of a row's span the bed was running in. Updates come about once a second.
Span covered_by(const TrendRow& row, Span length) {
  constexpr Span jitter = 2s;
  const Span counted = std::chrono::seconds(row.updates);
  return counted + jitter >= length ? length : counted;
}

std::vector<WallSpan> spans_of(EpisodeKind kind, const std::vector<Night::Entry>& entries) {
  std::vector<WallSpan> spans;
  for (const auto& [episode, is_counted] : entries) {
    if (episode.kind == kind) spans.push_back({episode.start, episode.end.value_or(episode.start)});
  }
  return spans;
}

Span time_shared(const std::vector<WallSpan>& spans, const WallSpan& other) {
  Span shared{};
  for (const WallSpan& span : spans) shared += span.shared_with(other).length();
  return shared;
}

// No sleeper pauses for minutes. It is an arrest or a belt that came off, and as sleep it would
// dilute the index.
std::vector<Episode> without_sleep_in_long_apneas(std::vector<Episode> episodes, WallTime end) {
  constexpr Span longest_in_sleep = 3min;
  std::vector<WallSpan> pauses;
  for (const Episode& episode : episodes) {
    const WallSpan pause{episode.start, episode.end.value_or(end)};
    if (episode.kind == EpisodeKind::apnea && pause.length() > longest_in_sleep)
      pauses.push_back(pause);
  }
  for (const WallSpan& pause : pauses) {
    std::vector<Episode> later;
    for (Episode& sleep : episodes) {
      if (sleep.kind != EpisodeKind::asleep || sleep.start >= pause.end ||
          sleep.end.value_or(end) <= pause.start)
        continue;
      later.emplace_back(sleep).start = pause.end;
      sleep.end = pause.start;
    }
    episodes.insert(episodes.end(), later.begin(), later.end());
  }
  return episodes;
}

std::vector<Night::Entry> entries_of(const NightRecord& record) {
  const WallTime onset = sleep_onset(record);
  std::vector<Night::Entry> entries;
  for (Episode episode : without_sleep_in_long_apneas(record.episodes, record.span.end)) {
    if (episode.kind == EpisodeKind::asleep) episode.start = std::max(episode.start, onset);
    const WallSpan cut = record.span_of(episode);
    if (cut.length() == Span{}) continue;
    // So that an event at the turn of two reports counts in one.
    const bool may_count = is_breathing_event(episode.kind) && cut.start == episode.start;
    episode.start = cut.start;
    episode.end = cut.end;
    entries.push_back({std::move(episode), may_count});
  }
  std::ranges::sort(entries, {}, [](const auto& entry) {
    return std::pair(entry.episode.start, entry.episode.kind);
  });
  const std::vector<WallSpan> sleep = spans_of(EpisodeKind::asleep, entries);
  for (auto& [episode, is_counted] : entries) {
    is_counted = is_counted && time_shared(sleep, {episode.start, *episode.end}) > Span{};
  }
  return entries;
}

// Rows say where the patient was, also in history from before there were episodes. But a probe on
// a long lead keeps a bed occupied.
void add_places(const NightRecord& record, const std::vector<WallSpan>& outings,
                NightFigures& figures) {
  for (const auto& [time_s, row] : record.rows) {
    const WallSpan span = record.span_of_row(time_s);
    const Span covered = covered_by(row, span.length());
    const Span known = share_of(covered, row.occupied + row.vacant, row.updates);
    const Span out =
        std::clamp(time_shared(outings, span), share_of(covered, row.vacant, row.updates), known);
    figures.out_of_bed += out;
    figures.in_bed += known - out;
  }
  figures.unwatched = record.span.length() - figures.in_bed - figures.out_of_bed;
  // Time out of bed begins anew after a restart, and with each stay.
  for (const WallSpan& outing : outings) {
    const int64_t start_s = outing.start.time_since_epoch() / 1s;
    const bool was_in_bed = std::any_of(record.rows.lower_bound(start_s - 3 * trend_row_s),
                                        record.rows.lower_bound(start_s),
                                        [](const auto& row) { return row.second.occupied > 0; });
    figures.exits += was_in_bed && outing.start > record.span.start ? 1 : 0;
  }
}

std::optional<NightFigures::Spread> spread_of(const VitalDefinition& vital,
                                              const NightRecord& record, Span in_bed) {
  std::vector<double> means;
  Span measured{};
  for (const auto& [time_s, row] : record.rows) {
    const VitalSums& sums = row.vitals[vital];
    if (sums.count == 0) continue;
    means.push_back(sums.mean());
    measured +=
        share_of(covered_by(row, record.span_of_row(time_s).length()), sums.count, row.updates);
  }
  // A few minutes say nothing of a night.
  if (measured < std::max<Span>(1min, in_bed / 10)) return std::nullopt;
  const auto at = [&](double share) { return quantile_among(means, share).value_or(0); };
  return NightFigures::Spread{at(0.5), at(0.05), at(0.95), measured};
}

std::optional<NightFigures::Oxygen> oxygen_of(const NightRecord& record, size_t desaturations) {
  VitalSums all;
  Span low{};
  for (const auto& [time_s, row] : record.rows) {
    all.add(row.vitals[spo2_vital]);
    low +=
        share_of(covered_by(row, record.span_of_row(time_s).length()), row.low_spo2, row.updates);
  }
  if (all.count == 0) return std::nullopt;
  return NightFigures::Oxygen{all.min, low, static_cast<int>(desaturations),
                              std::chrono::seconds(all.count)};
}

void add_events(const NightRecord& record, const std::vector<Night::Entry>& entries,
                NightFigures& figures) {
  for (const auto& [episode, is_counted] : entries) {
    if (is_counted) ++(episode.kind == EpisodeKind::apnea ? figures.apneas : figures.hypopneas);
  }
  for (const Episode& episode : record.episodes) {
    if (episode.kind != EpisodeKind::apnea || record.span_of(episode).length() == Span{}) continue;
    const Span whole = episode.end.value_or(record.span.end) - episode.start;
    figures.longest_apnea = std::max(figures.longest_apnea.value_or(whole), whole);
  }
}

// Sets `asleep` and `events_per_hour` as far as the night allows, and says why it does not.
std::string add_index(const NightRecord& record, Span asleep, NightFigures& figures) {
  const Span watched = figures.in_bed - figures.breathing_unwatched;
  const Span may_be_in_bed = figures.in_bed + figures.unwatched;
  if (figures.in_bed == Span{}) return "Nobody was seen in the bed.";
  if (2 * watched < may_be_in_bed) {
    return fmt::format("Breathing was watched for only {} of {}.", duration_in_words(watched),
                       duration_in_words(may_be_in_bed));
  }
  figures.asleep = asleep;
  const Span least_sleep = std::clamp<Span>(record.asked_for / 2, 15min, 2h);
  if (asleep < least_sleep) {
    return fmt::format("Sleep was seen for {}, and the estimate needs {}.",
                       duration_in_words(asleep), duration_in_words(least_sleep));
  }
  if (record.profile != Profile::adult) return "The estimate is made for adults only.";
  figures.events_per_hour = 3600.0 * (figures.apneas + figures.hypopneas) / to_seconds(asleep);
  return "";
}

}  // namespace

Night sum_up(const NightRecord& record) {
  Night night{.entries = entries_of(record)};
  NightFigures& figures = night.figures;
  const auto spans = [&](EpisodeKind kind) { return spans_of(kind, night.entries); };
  const auto total = [&](EpisodeKind kind) { return time_shared(spans(kind), record.span); };
  add_places(record, spans(EpisodeKind::out_of_bed), figures);
  figures.breathing_unwatched = std::min(total(EpisodeKind::breathing_unwatched), figures.in_bed);
  figures.standby = total(EpisodeKind::standby);
  figures.turns = static_cast<int>(spans(EpisodeKind::turn).size());
  figures.restless = total(EpisodeKind::restless);
  figures.periodic_breathing = total(EpisodeKind::periodic_breathing);
  for (const VitalDefinition& vital : vital_table)
    figures.vitals[vital] = spread_of(vital, record, figures.in_bed);
  figures.oxygen = oxygen_of(record, spans(EpisodeKind::desaturation).size());
  add_events(record, night.entries, figures);
  figures.why_no_index =
      add_index(record, std::min(total(EpisodeKind::asleep), figures.in_bed), figures);
  for (const auto& [time_s, row] : record.rows) {
    night.provenance = std::max(night.provenance, row.provenance);
  }
  return night;
}

}  // namespace vitals

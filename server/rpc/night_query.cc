#include "server/rpc/night_query.h"

#include <algorithm>
#include <limits>

#include "pipeline/beds/night/night.h"
#include "sensors/formats/schema/care_schema.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/local_time.h"
#include "sensors/formats/schema/night_schema.h"
#include "server/core/clock.h"
#include "server/rpc/queries.h"

namespace vitals {
namespace {

constexpr std::chrono::days longest_report{7};
constexpr std::chrono::hours longest_day{25};
constexpr int earlier_nights = 7;
constexpr int64_t every_row = std::numeric_limits<int64_t>::max();

struct BedTime {
  std::string bed_id;
  WallSpan span;
};

// Whom a report is about.
struct Sleeper {
  std::optional<v1::Stay> stay{};
  std::vector<BedTime> places{};  // oldest first, and at least one
  std::vector<std::string> other_stay_ids{};
  Profile profile{};

  bool owns(const std::string& stay_id) const {
    return stay_id.empty() || (stay && stay_id == stay->id());
  }
  const std::string& bed_at(WallTime time) const {
    const auto has_begun = [&](const BedTime& place) { return place.span.start <= time; };
    const auto found = std::find_if(places.rbegin(), places.rend(), has_begun);
    return found == places.rend() ? places.front().bed_id : found->bed_id;
  }
};

WallSpan span_asked_for(const v1::GetNightReportRequest& request, WallTime now) {
  if (!request.has_start_time()) {
    if (request.has_end_time()) throw invalid_argument("an end needs a start", "start_time");
    return night_of(request.night().empty() ? local_date(days_before(now, 1)) : request.night(),
                    "night");
  }
  if (!request.night().empty()) throw invalid_argument("give a night or a span, not both", "night");
  checked_seconds(request.start_time(), "start_time");
  checked_seconds(request.end_time(), "end_time");
  const WallSpan span{from_message(request.start_time()),
                      request.has_end_time() ? from_message(request.end_time()) : now};
  if (span.start >= span.end)
    throw invalid_argument("the start must be before the end", "start_time");
  if (span.length() > longest_report + std::chrono::hours(1)) {
    throw invalid_argument("a report covers 7 days at most; ask for a shorter span", "start_time");
  }
  return span;
}

std::vector<BedTime> places_of(const v1::Stay& stay) {
  std::vector<BedTime> places;
  for (const Stay::Place& place : from_message(stay).places) {
    places.push_back(
        {place.bed_id, {place.start, std::max(place.start, place.end.value_or(WallTime::max()))}});
  }
  return places;
}

Sleeper sleeper_of(const v1::Stay& stay) {
  return {stay, places_of(stay), {}, from_message(stay).profile};
}

Profile profile_of_bed(const Backend& backend, const std::string& bed_id) {
  return backend.monitor_thread.call([&] {
    const auto& beds = backend.monitor.listed_beds();
    const auto bed = beds.find(bed_id);
    const bool is_known = bed != beds.end() && !bed->second->resource().has_stay();
    return is_known ? from_message_enum<Profile>(bed->second->resource().effective_profile())
                    : Profile::adult;
  });
}

TrendQuery rows_within(const BedTime& place, const WallSpan& part) {
  const int64_t first_row_s = unix_seconds(part.start) / trend_row_s * trend_row_s;
  return within_place({place.bed_id, first_row_s, unix_seconds(part.end), trend_row_s},
                      unix_seconds(place.span.start), unix_seconds(place.span.end));
}

NightRecord record_of(const HistoryReader& history, const Sleeper& sleeper, const WallSpan& asked,
                      WallTime now) {
  NightRecord record{asked.shared_with({sleeper.places.front().span.start,
                                        std::min(sleeper.places.back().span.end, now)}),
                     asked.length(), sleeper.profile};
  for (const BedTime& place : sleeper.places) {
    const WallSpan part = record.span.shared_with(place.span);
    if (part.length() == Span{}) continue;
    record.rows.merge(history.trend_rows(rows_within(place, part), every_row));
    for (const auto& [key, message] :
         history.episodes({place.bed_id}, unix_seconds(part.start), unix_seconds(part.end) + 1,
                          -every_row, every_row)) {
      Episode episode = from_message(message);
      const bool is_in_place =
          place.span.holds(episode.start) || !sleeper.stay || episode.stay_id == sleeper.stay->id();
      if (sleeper.owns(episode.stay_id) && is_in_place)
        record.episodes.push_back(std::move(episode));
    }
  }
  return record;
}

struct StayInBed {
  WallSpan span;
  v1::Stay stay;
};

// A stay that came back to the bed is there twice.
std::vector<StayInBed> stays_in(const HistoryReader& history, const std::string& bed_id) {
  std::vector<StayInBed> stays;
  for (const auto& [key, stay] : history.stays(bed_id, every_row, every_row)) {
    for (const auto& [bed, time] : places_of(stay)) {
      if (bed == bed_id) stays.push_back({time, stay});
    }
  }
  return stays;
}

// Whoever was in the bed with no stay just before a time, since the last of its `stays` ended.
Sleeper unadmitted_before(const Backend& backend, const std::string& bed_id,
                          const std::vector<StayInBed>& stays, WallTime end) {
  WallTime free_since{};
  for (const auto& [time, stay] : stays) {
    if (time.start < end) free_since = std::clamp(time.end, free_since, end);
  }
  return {.places = {{bed_id, {free_since, end}}}, .profile = profile_of_bed(backend, bed_id)};
}

Sleeper last_sleeper_in(const Backend& backend, const std::string& bed_id, const WallSpan& span,
                        WallTime now) {
  const std::vector<StayInBed> stays = stays_in(backend.history, bed_id);
  std::map<WallTime, v1::Stay> met;  // by when they came
  for (const auto& [time, stay] : stays) {
    if (span.shared_with(time).length() > Span{}) met[time.start] = stay;
  }
  Sleeper sleeper = unadmitted_before(backend, bed_id, stays, span.end);
  if (met.empty()) return sleeper;
  const NightFigures since = sum_up(record_of(backend.history, sleeper, span, now)).figures;
  if (since.in_bed < least_use_of_bed && !since.longest_apnea)
    sleeper = sleeper_of(met.rbegin()->second);
  for (const auto& [start, stay] : met) {
    if (!sleeper.owns(stay.id()) && std::ranges::count(sleeper.other_stay_ids, stay.id()) == 0) {
      sleeper.other_stay_ids.push_back(stay.id());
    }
  }
  return sleeper;
}

std::vector<v1::Alert> alerts_of(const Backend& backend, const Sleeper& sleeper,
                                 const WallSpan& span) {
  std::map<uint64_t, v1::Alert> known =
      backend.monitor_thread.call([&] { return backend.monitor.alerts().open_and_recent(); });
  for (const BedTime& place : sleeper.places) {
    for (v1::Alert& stored : backend.history.alerts_since(place.bed_id, unix_seconds(span.start))) {
      known.try_emplace(stored.id(), std::move(stored));
    }
  }
  std::vector<v1::Alert> alerts;
  for (auto& [id, alert] : known) {
    const WallSpan open{from_message(alert.raise_time()), alert.has_clear_time()
                                                              ? from_message(alert.clear_time())
                                                              : WallTime::max()};
    const auto was_open_in = [&, &bed_id = alert.bed_id()](const BedTime& place) {
      const WallSpan part = span.shared_with(place.span);
      return place.bed_id == bed_id && part.length() > Span{} && open.start < part.end &&
             open.end > part.start;
    };
    const bool ended_before =
        alert.has_end_time() && from_message(alert.end_time()) <= sleeper.places.front().span.start;
    if (!ended_before && sleeper.owns(alert.stay_id()) &&
        std::ranges::any_of(sleeper.places, was_open_in)) {
      alerts.push_back(std::move(alert));
    }
  }
  return alerts;
}

void name_sleeper(const Sleeper& sleeper, v1::NightReport& report) {
  report.set_bed_id(sleeper.bed_at(from_message(report.end_time())));
  if (sleeper.stay) *report.mutable_stay() = *sleeper.stay;
  for (const std::string& id : sleeper.other_stay_ids) report.add_other_stay_ids(id);
  for (v1::NightReport::Entry& entry : *report.mutable_episodes()) {
    entry.mutable_episode()->set_bed_id(sleeper.bed_at(from_message(entry.episode().start_time())));
  }
  for (v1::TrendPoint& point : *report.mutable_trend_points()) {
    point.set_bed_id(sleeper.bed_at(from_message(point.start_time())));
  }
}

}  // namespace

v1::NightReport get_night_report(const Backend& backend, const v1::GetNightReportRequest& request,
                                 WallTime now) {
  const WallSpan asked = span_asked_for(request, now);
  if (asked.start > now) {
    throw invalid_argument("that time has not come yet; ask for an earlier night",
                           request.has_start_time() ? "start_time" : "night");
  }
  if (request.stay_id().empty()) check_id(request.bed_id(), "bed_id");
  const Sleeper sleeper =
      request.stay_id().empty()
          ? last_sleeper_in(backend, checked_scope(backend, {request.bed_id()}).bed_id, asked, now)
          : sleeper_of(find_stay(backend, request.stay_id(), "stay_id"));

  NightSources sources{.night = record_of(backend.history, sleeper, asked, now),
                       .keeps_waves = request.include_waves()};
  sources.alerts = alerts_of(backend, sleeper, sources.night.span);
  if (const BedTime& first = sleeper.places.front();
      sleeper.stay && first.span.start > asked.start) {
    const Sleeper before = unadmitted_before(
        backend, first.bed_id, stays_in(backend.history, first.bed_id), first.span.start);
    sources.before_admission = record_of(backend.history, before, asked, now);
  }
  for (int days = earlier_nights; days > 0 && asked.length() <= longest_day; --days) {
    const WallSpan earlier{days_before(asked.start, days), days_before(asked.end, days)};
    if (earlier.start >= earlier.end) continue;  // the clock skipped that hour
    sources.earlier.emplace_back(night_holding(earlier.start),
                                 record_of(backend.history, sleeper, earlier, now));
  }
  v1::NightReport report = report_of(sources);
  report.set_night(night_holding(asked.start));
  add_local_offsets(report);
  name_sleeper(sleeper, report);
  return report;
}

}  // namespace vitals

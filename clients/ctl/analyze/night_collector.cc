#include "clients/ctl/analyze/night_collector.h"

#include <fmt/chrono.h>

#include "sensors/formats/schema/alert_schema.h"
#include "sensors/formats/schema/local_time.h"

namespace vitals::analyze {

using namespace std::chrono_literals;

namespace {

// A ward has empty beds, but nobody records one for a report.
void add_nobody_seen(SensorKind kind, v1::NightReport& report) {
  v1::NightReport::Concern& concern = *report.add_concerns();
  concern.set_priority(v1::ALERT_PRIORITY_LOW);
  concern.set_text(kind == SensorKind::chest
                       ? "Nobody was seen. If the trace is not in millimetres, name its unit, as "
                         "in chest_m or chest_uV"
                       : "Nobody was seen in this recording");
}

}  // namespace

void NightCollector::add(const Row& row) {
  const WallTime now = replay_.bed()->wall_time();
  span_ = {span_ ? span_->start : now - row.reading.time, now};
  keep(row.events, now);
  follow_alerts(row.active_alerts, now);
}

v1::NightReport NightCollector::finish(const std::string& recording, bool keeps_waves) {
  const WallSpan span = span_.value_or(WallSpan{});
  keep(replay_.bed()->last_events(), span.end);
  NightSources sources{.night = {span, span.length(), profile_, {}, std::move(rows_)},
                       .keeps_waves = keeps_waves};
  for (auto& [key, episode] : episodes_) sources.night.episodes.push_back(std::move(episode));
  for (const Alert& alert : alerts_) sources.alerts.push_back(to_message(alert, ""));
  v1::NightReport report = report_of(sources);
  report.set_recording(recording);
  if (report.figures().in_bed_s() == 0) add_nobody_seen(replay_.playback().kind(), report);
  // Evidence has the daemon's clock. Other files have a time with no zone, which is shown as it is.
  if (replay_.playback().recording().bed()) {
    report.set_night(night_holding(span.start));
    add_local_offsets(report);
  } else {
    if (span.start != WallTime{}) {
      report.set_night(fmt::format("{:%F}", fmt::gmtime(WallTime(span.start - night_ends_at))));
    }
    *report.add_utc_offsets()->mutable_start_time() = report.start_time();
  }
  return report;
}

void NightCollector::keep(const BedEvents& events, WallTime now) {
  // An update tells of the second that ends with it.
  const int64_t row_s = (now - 1s).time_since_epoch() / 1s / trend_row_s * trend_row_s;
  for (const BedEvent& event : events) {
    if (const auto* update = std::get_if<BedUpdate>(&event)) {
      rows_[row_s].add(TrendRow::of(*update));
    } else if (const auto* episode = std::get_if<Episode>(&event)) {
      episodes_[{episode->start, episode->kind}] = *episode;
    }
  }
}

// With nobody to acknowledge it, one latched alert would cover the whole night. So each time that
// it is active is listed as an alert of its own.
void NightCollector::follow_alerts(const std::vector<Alert>& active, WallTime now) {
  std::map<uint64_t, size_t> before = std::exchange(active_, {});
  for (const Alert& alert : active) {
    const auto known = before.extract(alert.id);
    if (!known)
      alerts_.push_back({.id = alerts_.size() + 1,
                         .subject = alert.subject,
                         .provenance = alert.provenance,
                         .raise_time = now,
                         .occurrence_count = 1});
    Alert& kept = alerts_[active_[alert.id] = known ? known.mapped() : alerts_.size() - 1];
    kept.priority = std::max(kept.priority, alert.priority);
    kept.detail = alert.detail;
  }
  for (const auto& [id, index] : before) {
    alerts_[index].state = AlertState::cleared;
    alerts_[index].end_time = alerts_[index].clear_time = now;
  }
}

v1::NightReport report_on(const Input& input, bool keeps_waves, const WarningHandler& warn,
                          const ProgressHandler& on_progress) {
  Replay replay(input, true, warn);
  NightCollector night(replay, input.graph.profile);
  replay.run([&](const Row& row) {
    night.add(row);
    on_progress(replay.playback().recording());
  });
  return night.finish(input.path, keeps_waves);
}

}  // namespace vitals::analyze

#include "sensors/formats/schema/night_schema.h"

#include <algorithm>

#include "pipeline/beds/night/concerns.h"
#include "pipeline/core/greatest_first.h"
#include "sensors/formats/schema/care_schema.h"
#include "sensors/formats/schema/enum_schema.h"
#include "sensors/formats/schema/time_schema.h"
#include "sensors/formats/schema/trend_schema.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals {
namespace {

v1::NightFigures figures_message(const NightFigures& figures) {
  v1::NightFigures message;
  message.set_in_bed_s(to_seconds(figures.in_bed));
  message.set_out_of_bed_s(to_seconds(figures.out_of_bed));
  message.set_unwatched_s(to_seconds(figures.unwatched));
  message.set_breathing_unwatched_s(to_seconds(figures.breathing_unwatched));
  if (figures.asleep) message.set_asleep_s(to_seconds(*figures.asleep));
  message.set_standby_s(to_seconds(figures.standby));
  message.set_exits(figures.exits);
  message.set_turns(figures.turns);
  message.set_restless_s(to_seconds(figures.restless));
  message.set_periodic_breathing_s(to_seconds(figures.periodic_breathing));
  message.set_apneas(figures.apneas);
  message.set_hypopneas(figures.hypopneas);
  if (figures.events_per_hour) message.set_events_per_hour(*figures.events_per_hour);
  message.set_why_no_index(figures.why_no_index);
  if (figures.longest_apnea) message.set_longest_apnea_s(to_seconds(*figures.longest_apnea));
  for (const VitalDefinition& vital : vital_table) {
    const std::optional<NightFigures::Spread>& spread = figures.vitals[vital];
    if (!spread) continue;
    v1::NightFigures::Spread& added = (*message.mutable_vitals())[std::string(vital.name)];
    added.set_median(spread->median);
    added.set_low(spread->low);
    added.set_high(spread->high);
    added.set_measured_s(to_seconds(spread->measured));
  }
  if (figures.oxygen) {
    message.mutable_oxygen()->set_lowest_percent(figures.oxygen->lowest_percent);
    message.mutable_oxygen()->set_under_90_s(to_seconds(figures.oxygen->low));
    message.mutable_oxygen()->set_desaturations(figures.oxygen->desaturations);
  }
  return message;
}

// So that a week of a very sick patient still fits in a message.
void keep_waves_of_longest(size_t most, std::vector<Night::Entry>& entries) {
  std::vector<Episode*> with_waves;
  for (Night::Entry& entry : entries) {
    if (!entry.episode.waves.empty()) with_waves.push_back(&entry.episode);
  }
  std::ranges::sort(with_waves, std::greater(), [](const Episode* episode) {
    return episode->end.value_or(episode->start) - episode->start;
  });
  for (size_t rank = most; rank < with_waves.size(); ++rank) with_waves[rank]->waves.clear();
}

// A fault of the equipment matters most if it was still there in the morning.
std::optional<Concern> concern_in(const v1::Alert& alert, WallTime end) {
  const auto priority = from_message_enum<AlertPriority>(alert.priority());
  if (priority == AlertPriority::low) return std::nullopt;
  if (alert.category() == v1::ALERT_CATEGORY_PHYSIOLOGICAL) return Concern{priority, alert.title()};
  const bool is_over = alert.has_end_time() && from_message(alert.end_time()) <= end;
  return Concern{is_over ? AlertPriority::low : priority, alert.title()};
}

void add_trend_points(const NightRecord& night, v1::NightReport& report) {
  constexpr int64_t most_steps = 999;  // and one more, as they begin at whole steps since 1970
  constexpr int64_t minute_s = 60;
  const int64_t length_s = night.span.length() / std::chrono::seconds(1);
  const int64_t unit_s = length_s <= most_steps * trend_row_s ? trend_row_s : minute_s;
  const int64_t step_s = (length_s / (most_steps * unit_s) + 1) * unit_s;
  report.mutable_trend_step()->set_seconds(step_s);
  std::map<int64_t, TrendRow> steps;
  for (const auto& [time_s, row] : night.rows) steps[time_s / step_s * step_s].add(row);
  for (const auto& [start_s, row] : steps) *report.add_trend_points() = to_point("", start_s, row);
}

}  // namespace

v1::NightReport report_of(const NightSources& sources) {
  constexpr size_t most_waves = 1000;
  Night night = sum_up(sources.night);
  v1::NightReport report;
  report.set_provenance(to_message(night.provenance));
  *report.mutable_start_time() = to_message(sources.night.span.start);
  *report.mutable_end_time() = to_message(sources.night.span.end);
  *report.mutable_figures() = figures_message(night.figures);
  keep_waves_of_longest(sources.keeps_waves ? most_waves : 0, night.entries);
  for (const auto& [episode, is_counted] : night.entries) {
    v1::NightReport::Entry& entry = *report.add_episodes();
    *entry.mutable_episode() = to_message(episode, "");
    entry.set_counted(is_counted);
  }
  add_trend_points(sources.night, report);

  std::vector<NightFigures> earlier;
  for (const auto& [date, record] : sources.earlier) {
    const NightFigures figures = sum_up(record).figures;
    if (figures.in_bed == Span{}) continue;
    v1::NightReport::EarlierNight& added = *report.add_earlier_nights();
    added.set_night(date);
    *added.mutable_figures() = figures_message(figures);
    earlier.push_back(figures);
  }
  std::vector<Concern> alerts;
  for (const v1::Alert& alert : sources.alerts) {
    if (alert.test()) continue;
    *report.add_alerts() = alert;
    if (const auto concern = concern_in(alert, sources.night.span.end)) alerts.push_back(*concern);
  }
  std::vector<Concern> concerns = concerns_of(night.figures, earlier, alerts);
  if (const auto concern = concern_before_admission(sources.before_admission))
    concerns.push_back(*concern);
  sort_greatest_first(concerns, &Concern::priority);
  for (const auto& [priority, text] : concerns) {
    v1::NightReport::Concern& added = *report.add_concerns();
    added.set_priority(to_message_enum<v1::AlertPriority>(priority));
    added.set_text(text);
  }
  return report;
}

}  // namespace vitals

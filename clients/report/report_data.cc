#include "clients/report/facts.h"
#include "clients/report/formats.h"
#include "clients/report/records.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals::report {
namespace {

Record waves_of(const v1::Episode& episode, const NightClock& clock) {
  Record waves = Record::array();
  for (const v1::Episode::Wave& wave : episode.waves()) {
    waves.push_back({{"start_s", number(clock.at_s(wave.start_time()))},
                     {"rate_hz", wave.rate_hz()},
                     {"samples", std::vector(wave.samples().begin(), wave.samples().end())}});
  }
  return waves;
}

Record alert_record(const v1::Alert& alert, const NightClock& clock) {
  const double raise_s = clock.at_s(alert.raise_time());
  const v1::Acknowledgement* answer = first_answer(alert);
  return {{"id", alert.id()},
          {"type", enum_word(alert.type())},
          {"title", alert.title()},
          {"detail", alert.detail()},
          {"category", word_or_null(alert.category())},
          {"priority", word_or_null(alert.priority())},
          {"state", word_or_null(alert.state())},
          {"start_s", number(raise_s)},
          {"end_s", number_if(alert.has_end_time(), clock.at_s(alert.end_time()))},
          {"start_time", text_or_null(clock.iso(raise_s))},
          {"answered_by", answer != nullptr ? Record(answer->actor()) : Record()},
          {"answered_after_s",
           answer != nullptr ? number(clock.at_s(answer->time()) - raise_s) : Record()}};
}

Record point_record(const v1::TrendPoint& point, const NightClock& clock) {
  const double start_s = clock.at_s(point.start_time());
  Record record{{"start_s", number(start_s)},
                {"start_time", text_or_null(clock.iso(start_s))},
                {"occupied_ratio", number(point.occupied_ratio())},
                {"vacant_ratio", number(point.vacant_ratio())}};
  for (const VitalDefinition& vital : vital_table) {
    const v1::VitalSummary* found = summary_in(point, vital);
    const v1::VitalSummary summary = found != nullptr ? *found : v1::VitalSummary();
    const std::string name(vital.name);
    record[vital.field()] = number_if(found != nullptr, summary.mean());
    record[key_of(vital, "min")] = number_if(found != nullptr, summary.min());
    record[key_of(vital, "max")] = number_if(found != nullptr, summary.max());
    record[name + "_coverage_ratio"] = number(summary.coverage_ratio());
  }
  return record;
}

template <class Items, class Describe>
Record list_of(const Items& items, const Describe& describe) {
  Record list = Record::array();
  for (const auto& item : items) list.push_back(describe(item));
  return list;
}

}  // namespace

std::string to_json(const v1::NightReport& report) {
  const NightClock clock(report);
  Record whole{{"bed_id", text_or_null(report.bed_id())},
               {"stay_id", text_or_null(report.stay().id())},
               {"name", text_or_null(report.stay().name())},
               {"patient_id", text_or_null(report.stay().patient_id())},
               {"recording", text_or_null(report.recording())},
               {"provenance", word_or_null(report.provenance())},
               {"night", text_or_null(report.night())},
               {"start_time", text_or_null(clock.iso(0))},
               {"end_time", text_or_null(clock.iso(clock.length_s()))},
               {"length_s", number(clock.length_s())}};
  whole.update(record_of(report.figures()));
  whole["concerns"] = list_of(report.concerns(), [](const auto& concern) {
    return Record{{"priority", word_or_null(concern.priority())}, {"text", concern.text()}};
  });
  whole["other_stay_ids"] = list_of(report.other_stay_ids(), [](const auto& id) { return id; });
  whole["earlier_nights"] = list_of(report.earlier_nights(), [](const auto& earlier) {
    Record record{{"night", earlier.night()}};
    record.update(record_of(earlier.figures()));
    return record;
  });
  whole["alerts"] =
      list_of(report.alerts(), [&](const auto& alert) { return alert_record(alert, clock); });
  whole["episodes"] = list_of(report.episodes(), [&](const auto& entry) {
    Record record = record_of(entry, clock);
    if (!entry.episode().waves().empty()) record["waves"] = waves_of(entry.episode(), clock);
    return record;
  });
  whole["trend_step_s"] = number_if(report.has_trend_step(), trend_step_s(report));
  whole["trend_points"] =
      list_of(report.trend_points(), [&](const auto& point) { return point_record(point, clock); });
  return json_line(whole);
}

std::string to_csv(const v1::NightReport& report) {
  const NightClock clock(report);
  std::vector<Record> rows;
  for (const auto& entry : report.episodes()) rows.push_back(record_of(entry, clock));
  return csv_table(record_of({}, clock), rows);
}

}  // namespace vitals::report

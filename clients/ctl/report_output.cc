#include "clients/ctl/report_output.h"

#include <algorithm>

#include "clients/report/formats.h"
#include "clients/report/night_clock.h"
#include "sensors/formats/edf/annotations.h"
#include "sensors/formats/schema/enum_word.h"

namespace vitals {

std::string report_text(const v1::NightReport& night, const std::string& format) {
  if (format == "json") return report::to_json(night) + '\n';
  if (format == "csv") return report::to_csv(night);
  return format == "html" ? report::to_html(night) : report::to_text(night);
}

StartTime local_start_of(const v1::NightReport& night) {
  const int32_t offset_s = night.utc_offsets().empty() ? 0 : night.utc_offsets(0).offset_s();
  return {night.start_time().seconds() + offset_s + night.start_time().nanos() / 1e9L, true};
}

void write_episodes_as_edf(const std::string& path, const v1::NightReport& night,
                           std::optional<StartTime> start) {
  const report::NightClock clock(night);
  std::vector<Annotation> annotations;
  for (const v1::NightReport::Entry& entry : night.episodes()) {
    const v1::Episode& episode = entry.episode();
    const double onset_s = clock.at_s(episode.start_time());
    annotations.push_back(
        {onset_s, clock.at_s(episode.end_time()) - onset_s, enum_word(episode.kind())});
  }
  write_edf_annotations(path, start, clock.length_s(), std::move(annotations));
}

std::vector<batch::Column> night_columns() {
  return {{"in_bed_h", "IN BED H", 1},
          {"asleep_h", "ASLEEP H", 1},
          {"unwatched_h", "UNWATCHED H", 1},
          {"breathing_unwatched_h", "", 1},
          {"exits", "EXITS"},
          {"events_per_hour", "EVENTS/H", 1},
          {"longest_apnea_s", "LONGEST APNEA S"},
          {"lowest_spo2_percent", "LOWEST SPO2 %"},
          {"spo2_under_90_s", "UNDER 90 S"},
          {"alerts", "ALERTS"},
          {"why_no_index", ""},
          {"first_concern", "FIRST CONCERN"}};
}

std::vector<batch::Cell> night_cells(const v1::NightReport& night) {
  constexpr double hour_s = 3600;
  const v1::NightFigures& figures = night.figures();
  const auto only_if = [](bool is_known, double value) {
    return is_known ? std::optional(value) : std::nullopt;
  };
  return {figures.in_bed_s() / hour_s,
          only_if(figures.has_asleep_s(), figures.asleep_s() / hour_s),
          figures.unwatched_s() / hour_s,
          figures.breathing_unwatched_s() / hour_s,
          static_cast<double>(figures.exits()),
          only_if(figures.has_events_per_hour(), figures.events_per_hour()),
          only_if(figures.has_longest_apnea_s(), figures.longest_apnea_s()),
          only_if(figures.has_oxygen(), figures.oxygen().lowest_percent()),
          only_if(figures.has_oxygen(), figures.oxygen().under_90_s()),
          static_cast<double>(night.alerts_size()),
          figures.why_no_index(),
          night.concerns().empty() ? figures.why_no_index() : night.concerns(0).text()};
}

}  // namespace vitals

#include "clients/report/handover_rows.h"

#include <algorithm>
#include <array>
#include <tuple>

#include <fmt/core.h>

#include "clients/report/bed_names.h"
#include "clients/report/night_clock.h"
#include "clients/report/summary.h"
#include "clients/report/words.h"
#include "pipeline/core/greatest_first.h"

namespace vitals::report {
namespace {

Standing standing_of(v1::AlertPriority priority) {
  constexpr std::array by_rank{Standing::low, Standing::low, Standing::medium, Standing::high};
  return by_rank.at(static_cast<size_t>(rank_of(priority)));
}

void add_present_reasons(const HandoverBed& line, std::vector<Reason>& reasons) {
  for (const v1::Alert& alert : line.open_alerts) {
    const bool has_ended = alert.state() == v1::ALERT_STATE_LATCHED;
    const char* state = has_ended ? "Ended, not acknowledged" : "Open now";
    reasons.push_back({standing_of(alert.priority()),
                       fmt::format("{}: {}", line.is_out_of_date ? "Open when last heard" : state,
                                   alert.title())});
  }
  if (line.bed.vitals().has_standby()) {
    reasons.push_back({Standing::medium, "Alarms are off now (standby)"});
  }
  if (line.bed.has_stay() && line.bed.vitals().occupancy() == v1::OCCUPANCY_VACANT) {
    reasons.push_back({Standing::low, "Out of bed now"});
  }
  if (line.bed.alerts_off().empty()) return;
  std::string names = joined({line.bed.alerts_off().begin(), line.bed.alerts_off().end()}, ", ");
  std::ranges::replace(names, '_', ' ');
  reasons.push_back({Standing::low, "Alerts turned off: " + names});
}

// Returns the figures, unless they would be taken for those of somebody else.
const v1::NightFigures* add_night_reasons(const HandoverBed& line, const v1::NightReport& report,
                                          std::vector<Reason>& reasons) {
  if (report.has_stay() && !line.bed.has_stay()) {
    const bool is_empty = line.bed.vitals().occupancy() == v1::OCCUPANCY_VACANT;
    reasons.push_back({is_empty ? Standing::empty : Standing::not_here,
                       "That night's patient has left this bed"});
    return nullptr;
  }
  for (const auto& concern : report.concerns()) {
    reasons.push_back({standing_of(concern.priority()), concern.text()});
  }
  if (NightClock(report).length_s() == 0) {
    reasons.push_back({Standing::not_here, "Not here that night, so nothing is known of it"});
    return nullptr;
  }
  if (!reasons.empty()) return &report.figures();
  if (report.figures().in_bed_s() > 0) {
    reasons.push_back({Standing::quiet, "Nothing stood out"});
  } else {
    reasons.push_back(
        {line.bed.has_stay() ? Standing::not_here : Standing::empty, "Nobody was seen in bed"});
  }
  return &report.figures();
}

HandoverRow row_of(const HandoverBed& line, const std::string& place, const std::string& night) {
  const v1::Bed& bed = line.bed;
  HandoverRow row{.source = &line,
                  .place = place,
                  .patient = bed.has_stay() ? patient_words(bed.stay()) : "Not admitted",
                  .provenance = bed.vitals().provenance(),
                  .reasons = {},
                  .figures = nullptr};
  if (bed.id().empty()) {
    row.place = joined({"Daemon", line.daemon}, " ");
    row.patient = "All its beds";
  }
  if (!line.why_not_known.empty()) {
    row.reasons.push_back({Standing::not_known, "Not known: " + line.why_not_known});
  }
  add_present_reasons(line, row.reasons);
  if (line.report) {
    row.provenance = std::max(row.provenance, line.report->provenance());
    row.figures = add_night_reasons(line, *line.report, row.reasons);
    if (row.figures != nullptr && line.report->night() != night) {
      row.reasons.push_back(
          {Standing::empty, "Of the night of " + date_words(line.report->night())});
    }
  }
  if (row.reasons.empty()) row.reasons.push_back({Standing::not_known, "Not known"});
  sort_greatest_first(row.reasons, &Reason::standing);
  return row;
}

// Among equals, what is open now comes first, and then more reasons, and more events.
auto worry_of(const HandoverRow& row) {
  const bool is_open_now = std::ranges::any_of(row.source->open_alerts, [&](const auto& alert) {
    return standing_of(alert.priority()) == row.standing();
  });
  std::vector<Standing> standings(row.reasons.size());
  std::ranges::transform(row.reasons, standings.begin(), &Reason::standing);
  const bool has_events = row.figures != nullptr && row.standing() >= Standing::low;
  return std::tuple(row.standing(), is_open_now, standings,
                    has_events ? row.figures->events_per_hour() : 0);
}

}  // namespace

std::vector<HandoverRow> handover_rows(const Handover& handover) {
  const std::string night = night_of(handover);
  std::vector<NamedBed> names;
  names.reserve(handover.beds.size());
  for (const HandoverBed& line : handover.beds) {
    names.push_back({line.daemon, line.bed.id(), line.bed.config().display_name()});
  }
  std::vector<HandoverRow> rows;
  rows.reserve(names.size());
  for (size_t i = 0; i < names.size(); ++i) {
    rows.push_back(row_of(handover.beds[i], name_among(names[i], names), night));
  }
  sort_greatest_first(rows, worry_of);
  return rows;
}

std::string night_of(const Handover& handover) {
  if (!handover.night.empty()) return handover.night;
  for (const HandoverBed& line : handover.beds) {
    if (line.report) return line.report->night();
  }
  return "";
}

std::string marks_of(Standing standing) {
  constexpr std::array marks{"", "", "", "!", "!!", "?", "!!!"};
  return marks.at(static_cast<size_t>(standing));
}

std::string word_of(Standing standing) {
  constexpr std::array words{"empty", "quiet", "not_here", "low", "medium", "not_known", "high"};
  return words.at(static_cast<size_t>(standing));
}

std::vector<std::string> figure_headings() {
  std::vector<std::string> headings{"Asleep h:min", "Exits", "Events an hour"};
  for (const VitalDefinition& vital : vital_table) {
    if (!vital.is_always_shown()) continue;
    headings.push_back(fmt::format("{} {}", vital.labels.tile, vital.unit.symbol));
  }
  headings.push_back(fmt::format("Lowest {}", spo2_vital.labels.tile));
  return headings;
}

std::vector<std::string> figure_cells(const HandoverRow& row) {
  const auto& figures =
      row.figures != nullptr ? *row.figures : v1::NightFigures::default_instance();
  std::vector<std::string> cells{
      hours_cell(figures.has_asleep_s(), figures.asleep_s()),
      figures.in_bed_s() > 0 ? std::to_string(figures.exits()) : no_value, index_cell(figures)};
  for (const VitalDefinition& vital : vital_table) {
    if (vital.is_always_shown()) cells.push_back(median_cell(figures, vital));
  }
  cells.push_back(lowest_spo2_cell(figures));
  return cells;
}

}  // namespace vitals::report

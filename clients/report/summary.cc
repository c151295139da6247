#include "clients/report/summary.h"

#include <cmath>

#include <fmt/core.h>

#include "clients/report/night_clock.h"
#include "clients/report/words.h"

namespace vitals::report {
namespace {

constexpr double worth_telling_s = 60;

Figure not_known(const std::string& label, const std::string& why) {
  return {label, "Not known", why, true};
}

std::string length_if_any(double length_s, std::string_view what) {
  return length_s > 0 ? fmt::format("{} {}", length_words(length_s), what) : "";
}

double breathing_watched_s(const v1::NightFigures& figures) {
  return figures.in_bed_s() - figures.breathing_unwatched_s();
}

Figure asleep_figure(const v1::NightFigures& figures) {
  if (!figures.has_asleep_s()) return not_known("Asleep", "Breathing was watched too little");
  return {"Asleep", length_words(figures.asleep_s()), "An estimate"};
}

Figure unwatched_figure(const v1::NightFigures& figures) {
  return {"Unwatched", length_words(figures.unwatched_s()),
          joined({length_if_any(figures.breathing_unwatched_s(), "more with breathing unwatched"),
                  length_if_any(figures.standby_s(), "in standby")},
                 "; "),
          figures.unwatched_s() + figures.breathing_unwatched_s() >= 10 * worth_telling_s};
}

Figure exits_figure(const v1::NightFigures& figures) {
  if (figures.in_bed_s() + figures.out_of_bed_s() < 1) {
    return not_known("Bed exits", "The bed was not watched");
  }
  return {"Bed exits", std::to_string(figures.exits()),
          length_if_any(figures.out_of_bed_s(), "out of bed")};
}

Figure index_figure(const v1::NightFigures& figures) {
  if (!figures.has_events_per_hour()) return not_known("Events an hour", figures.why_no_index());
  return {
      "Events an hour", index_cell(figures),
      fmt::format("An estimate, not a diagnosis: {} and {} while asleep",
                  counted(figures.apneas(), "apnea"), counted(figures.hypopneas(), "hypopnea"))};
}

Figure apnea_figure(const v1::NightFigures& figures) {
  const std::string periodic =
      length_if_any(figures.periodic_breathing_s(), "of periodic breathing");
  if (figures.has_longest_apnea_s()) {
    return {"Longest apnea", length_words(figures.longest_apnea_s()), periodic};
  }
  if (breathing_watched_s(figures) < worth_telling_s) {
    return not_known("Longest apnea", "Breathing was not watched");
  }
  return {"Longest apnea", "None seen",
          joined({"In " + length_if_any(breathing_watched_s(figures), "watched"), periodic}, "; ")};
}

Figure oxygen_figure(const v1::NightFigures& figures) {
  const std::string label = fmt::format("Lowest {}", spo2_vital.labels.tile);
  if (!figures.has_oxygen()) return {label, "Not measured"};
  const auto spread = figures.vitals().find(std::string(spo2_vital.name));
  return {label, lowest_spo2_cell(figures) + " %",
          fmt::format("{} under 90 %{}; {}", length_words(figures.oxygen().under_90_s()),
                      spread == figures.vitals().end()
                          ? ""
                          : ", of " + length_words(spread->second.measured_s()) + " measured",
                      counted(figures.oxygen().desaturations(), "desaturation"))};
}

Figure turns_figure(const v1::NightFigures& figures) {
  if (figures.in_bed_s() < 1) return not_known("Turns", "Nobody was seen in bed");
  return {"Turns", std::to_string(figures.turns()),
          length_if_any(figures.restless_s(), "restless")};
}

std::string spread_cell(const v1::NightFigures& figures, const VitalDefinition& vital) {
  const auto found = figures.vitals().find(std::string(vital.name));
  if (found == figures.vitals().end()) return no_value;
  return fmt::format("{0} ({1:.{3}f}–{2:.{3}f})", median_cell(figures, vital), found->second.low(),
                     found->second.high(), vital.live_decimals);
}

std::string other_beds_of(const v1::NightReport& report, const NightClock& clock) {
  std::vector<std::string> beds;
  for (const v1::Stay::Place& place : report.stay().places()) {
    if (!place.has_end_time() || place.bed_id() == report.bed_id()) continue;
    const double left_s = clock.at_s(place.end_time());
    if (left_s <= 0 || left_s >= clock.length_s()) continue;
    beds.push_back(fmt::format("{} until {}", place.bed_id(), clock.minute(left_s)));
  }
  return beds.empty() ? "" : "In " + joined(beds, ", and ") + ".";
}

}  // namespace

std::string subject_of(const v1::NightReport& report) {
  if (report.has_stay()) return patient_words(report.stay());
  return report.recording().empty() ? "Not admitted" : report.recording();
}

std::string circumstances_of(const v1::NightReport& report) {
  const NightClock clock(report);
  const size_t others = report.other_stay_ids().size();
  return joined({clock.span(), clock.changes(), other_beds_of(report, clock),
                 others == 0 ? ""
                             : fmt::format("The bed also had {}, left out here.",
                                           counted(others, "other stay"))},
                " ");
}

std::vector<Figure> headline_figures(const v1::NightFigures& figures) {
  return {{"Seen in bed", length_words(figures.in_bed_s())},
          asleep_figure(figures),
          unwatched_figure(figures),
          exits_figure(figures),
          index_figure(figures),
          apnea_figure(figures),
          oxygen_figure(figures),
          turns_figure(figures)};
}

std::string index_cell(const v1::NightFigures& figures) {
  if (!figures.has_events_per_hour()) return no_value;
  const double index = figures.events_per_hour();
  return index > 0 && index < 1 ? "<1" : fmt::format("{:.0f}", index);
}

std::string lowest_spo2_cell(const v1::NightFigures& figures) {
  if (!figures.has_oxygen()) return no_value;
  return saturation_words(figures.oxygen().lowest_percent());
}

std::string median_cell(const v1::NightFigures& figures, const VitalDefinition& vital) {
  const auto found = figures.vitals().find(std::string(vital.name));
  if (found == figures.vitals().end()) return no_value;
  return fmt::format("{:.{}f}", found->second.median(), vital.live_decimals);
}

std::string hours_cell(bool is_known, double length_s) {
  const auto minutes = static_cast<int64_t>(length_s / 60);
  return is_known ? fmt::format("{}:{:02}", minutes / 60, minutes % 60) : no_value;
}

std::vector<std::vector<std::string>> nights_table(const v1::NightReport& report) {
  std::vector<std::vector<std::string>> table{{""}};
  std::vector<const v1::NightFigures*> nights;
  for (const auto& earlier : report.earlier_nights()) {
    table[0].push_back(date_words(earlier.night()));
    nights.push_back(&earlier.figures());
  }
  table[0].emplace_back("This night");
  nights.push_back(&report.figures());
  const auto add_row = [&](const std::string& name, bool is_always_shown, const auto& cell_of) {
    std::vector<std::string> row{name};
    for (const v1::NightFigures* night : nights) row.push_back(cell_of(*night));
    if (is_always_shown || std::ranges::count(row, no_value) < std::ssize(nights)) {
      table.push_back(std::move(row));
    }
  };
  for (const VitalDefinition& vital : vital_table) {
    add_row(fmt::format("{} {}", vital.labels.tile, vital.unit.symbol), vital.is_always_shown(),
            [&](const auto& night) { return spread_cell(night, vital); });
  }
  add_row("Events an hour", true, index_cell);
  add_row("Asleep, h:min", true,
          [](const auto& night) { return hours_cell(night.has_asleep_s(), night.asleep_s()); });
  add_row("In bed, h:min", true,
          [](const auto& night) { return hours_cell(true, night.in_bed_s()); });
  return table;
}

}  // namespace vitals::report

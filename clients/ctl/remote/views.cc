#include "clients/ctl/remote/views.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "clients/ctl/remote/times.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals::remote {
namespace {

const Cell dash{"-", Tone::faint};

template <class Enum>
std::string words(Enum value) {
  std::string text = enum_word(value);
  std::ranges::replace(text, '_', ' ');
  return text;
}

Table with_headings(std::initializer_list<const char*> names) {
  Row row;
  for (const char* name : names) row.push_back({name, Tone::heading});
  return {row};
}

// Leaves only the id.
void withdraw(Row& row) {
  std::fill(row.begin() + 1, row.end(), dash);
  row.at(1) = {"NO DATA", Tone::caution};
}

Cell with_confidence(const v1::Vital& vital, const VitalDefinition& definition,
                     bool is_irregular = false) {
  Cell cell = value_cell(vital, definition);
  if (vital.has_value()) cell.text += fmt::format(" ({:.0f} %)", 100 * vital.confidence());
  if (is_irregular) cell.text += ", irregular";
  return cell;
}

Cell number(const v1::Vital& vital, std::string_view unit = "") {
  return vital.has_value() ? Cell{fmt::format("{:.2f}{}", vital.value(), unit)} : dash;
}

Cell origin(v1::Provenance provenance) {
  if (provenance == v1::PROVENANCE_UNSPECIFIED) return dash;
  return {words(provenance), provenance == v1::PROVENANCE_DEVICE ? Tone::plain : Tone::caution};
}

// `Sight` is a bed's vitals or a sensor's presence.
template <class Sight>
Cell state(const Sight& sight, const v1::Breathing& breathing) {
  if (breathing.apnea()) return {fmt::format("APNEA {:.0f} s", breathing.pause_s()), Tone::danger};
  if (breathing.paradoxical()) return {"NO AIR", Tone::danger};
  const v1::BedPhase phase = sight.phase();
  const bool says_more = phase > v1::BED_PHASE_IN_BED && v1::BedPhase_IsValid(phase);
  const bool is_in_doubt = sight.occupancy() == v1::OCCUPANCY_UNKNOWN ||
                           phase == v1::BED_PHASE_MAYBE_GONE || phase == v1::BED_PHASE_UNSEEN;
  Cell cell{says_more ? words(phase) : words(sight.occupancy()),
            is_in_doubt ? Tone::caution : Tone::plain};
  if (sight.others_in_view() > 0) cell.text += fmt::format(" +{}", sight.others_in_view());
  return cell;
}

Cell state(const v1::BedVitals& bed) {
  Cell cell = state(bed, bed.breathing());
  if (bed.occupancy() == v1::OCCUPANCY_UNKNOWN &&
      bed.last_known_occupancy() == v1::OCCUPANCY_OCCUPIED) {
    cell.text += ", was occupied";
  }
  return cell;
}

Cell state(const v1::Alert& alert) {
  std::string text = words(alert.state());
  if (alert.has_acknowledgement()) text += ", seen by " + alert.acknowledgement().actor();
  if (alert.has_pause()) text += ", paused by " + alert.pause().actor();
  return {text};
}

Cell title(const v1::Alert& alert) {
  Cell cell{alert.title()};
  if (alert.occurrence_count() > 1) cell.text += fmt::format(" x{}", alert.occurrence_count());
  if (alert.state() == v1::ALERT_STATE_CLEARED) return cell;
  cell.tone = alert.priority() >= v1::ALERT_PRIORITY_HIGH ? Tone::danger : Tone::caution;
  return cell;
}

Cell place(const v1::Alert& alert) {
  if (alert.bed_id().empty()) return dash;
  return {alert.sensor_id().empty() ? alert.bed_id() : alert.bed_id() + "/" + alert.sensor_id()};
}

Cell heading_of(const VitalDefinition& vital) {
  return {fmt::format("{} {}", vital.labels.terminal, vital.unit.symbol), Tone::heading};
}

// Those that are always shown come first. The others follow the bed's own columns, which so keep
// their places whatever vital is added.
std::vector<const VitalDefinition*> vitals_shown_always(bool always) {
  std::vector<const VitalDefinition*> rows;
  for (const VitalDefinition& vital : vital_table) {
    if (vital.is_always_shown() == always) rows.push_back(&vital);
  }
  return rows;
}

std::string csv_headings(bool always) {
  std::string text;
  for (const VitalDefinition* vital : vitals_shown_always(always)) {
    text += fmt::format(",{0}_{1},{0}_min_{1},{0}_max_{1},{0}_coverage_ratio", vital->name,
                        vital->unit.suffix);
  }
  return text;
}

std::string csv_cells(const v1::TrendPoint& point, bool always) {
  std::string text;
  for (const VitalDefinition* vital : vitals_shown_always(always)) {
    const v1::VitalSummary* summary = summary_in(point, *vital);
    text += summary == nullptr
                ? ",,,,0.00"
                : fmt::format(",{:.1f},{:.1f},{:.1f},{:.2f}", summary->mean(), summary->min(),
                              summary->max(), summary->coverage_ratio());
  }
  return text;
}

std::string past_range_headings() {
  std::string text;
  for (const VitalDefinition* vital : vitals_shown_always(true)) {
    text += fmt::format(",{0}_below_range_ratio,{0}_above_range_ratio", vital->name);
  }
  return text;
}

std::string past_range_cells(const v1::TrendPoint& point) {
  std::string text;
  for (const VitalDefinition* vital : vitals_shown_always(true)) {
    const v1::PastRange past = past_range_in(point, *vital);
    text += fmt::format(",{:.2f},{:.2f}", past.below_ratio(), past.above_ratio());
  }
  return text;
}

}  // namespace

NamesById display_names(const std::vector<v1::Bed>& beds) {
  NamesById names;
  for (const v1::Bed& bed : beds) {
    if (!bed.config().display_name().empty()) names[bed.id()] = bed.config().display_name();
  }
  return names;
}

Cell value_cell(const v1::Vital& vital, const VitalDefinition& definition) {
  if (!vital.has_value()) {
    const bool is_danger = vital.status() == v1::VITAL_STATUS_BELOW_RANGE ||
                           vital.status() == v1::VITAL_STATUS_ABOVE_RANGE;
    return {words(vital.status()), is_danger ? Tone::danger : Tone::faint};
  }
  return {fmt::format("{:3.{}f}", vital.value(), definition.live_decimals)};
}

Table bed_table(const std::vector<Aged<v1::BedVitals>>& beds, const NamesById& names) {
  const auto first = vitals_shown_always(true);
  auto others = vitals_shown_always(false);
  std::erase_if(others, [&](const VitalDefinition* vital) {
    return std::ranges::none_of(beds,
                                [&](const auto& bed) { return is_shown_for(bed.vitals, *vital); });
  });
  Table table = with_headings({"BED", "STATE"});
  Row& headings = table.front();
  for (const VitalDefinition* vital : first) headings.push_back(heading_of(*vital));
  headings.insert(headings.end(), {{"MOTION", Tone::heading}, {"APNEAS/h", Tone::heading}});
  for (const VitalDefinition* vital : others) headings.push_back(heading_of(*vital));
  headings.push_back({"DATA", Tone::heading});
  if (!names.empty()) headings.push_back({"NAME", Tone::heading});
  for (const auto& [bed, stale] : beds) {
    Row row{{bed.bed_id()}, state(bed)};
    for (const VitalDefinition* vital : first) {
      const bool is_irregular = vital == &heart_rate_vital && bed.irregular_pulse();
      row.push_back(with_confidence(vital_in(bed, *vital), *vital, is_irregular));
    }
    row.push_back(number(bed.motion_level()));
    row.push_back({std::to_string(bed.apnea_events_per_hour())});
    for (const VitalDefinition* vital : others) {
      row.push_back(is_shown_for(bed, *vital) ? value_cell(vital_in(bed, *vital), *vital) : dash);
    }
    if (stale) withdraw(row);
    row.push_back(origin(bed.provenance()));
    if (names.contains(bed.bed_id())) row.push_back({names.at(bed.bed_id())});
    table.push_back(row);
  }
  return table;
}

Table sight_table(const std::vector<Aged<v1::SensorVitals>>& sensors) {
  Table table = with_headings(
      {"SENSOR", "SEES", "SCORE", "THRESHOLD", "DISTANCE", "HEART /min", "BREATH /min", "DATA"});
  for (const auto& [sensor, stale] : sensors) {
    const v1::Presence& presence = sensor.presence();
    const auto level = [&](double db) {
      return presence.has_score_db() ? Cell{fmt::format("{:.1f} dB", db)} : dash;
    };
    Row row{{sensor.sensor_id()},
            state(presence, sensor.breathing()),
            level(presence.score_db()),
            level(presence.threshold_db()),
            number(sensor.distance_m(), " m"),
            with_confidence(sensor.heart_rate_bpm(), heart_rate_vital, sensor.pulse().irregular()),
            with_confidence(sensor.respiration_rate_bpm(), respiration_rate_vital)};
    if (stale) withdraw(row);
    row.push_back(origin(sensor.provenance()));
    table.push_back(row);
  }
  return table;
}

Table sensor_table(const std::vector<v1::Sensor>& sensors) {
  Table table = with_headings({"SENSOR", "BED", "KIND", "STATE", "FRAMES", "LOST", "NOTE"});
  for (const v1::Sensor& sensor : sensors) {
    const bool offline = sensor.state() == v1::SENSOR_STATE_OFFLINE;
    table.push_back({{sensor.id()},
                     {sensor.config().bed()},
                     {words(sensor.kind())},
                     {words(sensor.state()), offline ? Tone::caution : Tone::plain},
                     {std::to_string(sensor.counters().frames())},
                     {std::to_string(sensor.counters().frames_lost())},
                     {offline ? sensor.problem() : sensor.description()}});
  }
  return table;
}

Table alert_table(const std::vector<v1::Alert>& alerts) {
  Table table =
      with_headings({"ID", "ALERT", "BED", "PRIORITY", "STATE", "DATA", "RAISED", "DETAIL"});
  for (const v1::Alert& alert : alerts) {
    table.push_back({{std::to_string(alert.id())},
                     title(alert),
                     place(alert),
                     {words(alert.priority())},
                     state(alert),
                     origin(alert.provenance()),
                     {local_time(alert.raise_time().seconds())},
                     {alert.detail()}});
  }
  return table;
}

Row event_row(const v1::AlertEvent& event) {
  const v1::Alert& alert = event.alert();
  return {{local_time(event.time().seconds())},
          {fmt::format("#{}", event.sequence()), Tone::faint},
          {fmt::format("alert {} {}", alert.id(), words(event.change()))},
          title(alert),
          place(alert),
          origin(alert.provenance()),
          event.change() == v1::ALERT_CHANGE_RAISED ? Cell{alert.detail()} : state(alert)};
}

void sort_by_urgency(std::vector<v1::Alert>& alerts) {
  std::ranges::sort(alerts, std::greater(), [](const v1::Alert& alert) {
    return std::tuple(alert.priority(), !alert.has_acknowledgement(), alert.id());
  });
}

std::string trend_csv_header() {
  return fmt::format(
      "time,bed,provenance{},occupied_ratio,vacant_ratio,apnea_ratio,apnea_events{}{}\n",
      csv_headings(true), csv_headings(false), past_range_headings());
}

// An id starts with a letter or a digit and holds no comma, so no cell can be read as a formula.
std::string trend_csv_row(const v1::TrendPoint& point) {
  return fmt::format("{},{},{}{},{:.2f},{:.2f},{:.2f},{}{}{}\n",
                     utc_time(point.start_time().seconds()), point.bed_id(),
                     enum_word(point.provenance()), csv_cells(point, true), point.occupied_ratio(),
                     point.vacant_ratio(), point.apnea_ratio(), point.apnea_events(),
                     csv_cells(point, false), past_range_cells(point));
}

}  // namespace vitals::remote

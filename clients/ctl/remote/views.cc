#include "clients/ctl/remote/views.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "clients/ctl/remote/care_views.h"
#include "clients/ctl/remote/times.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/schema/vital_schema.h"

namespace vitals::remote {
namespace {

// Leaves only the id.
void withdraw(Row& row, const char* why = "NO DATA") {
  std::fill(row.begin() + 1, row.end(), dash());
  row.at(1) = {why, Tone::caution};
}

Cell with_confidence(const v1::Vital& vital, const VitalDefinition& definition,
                     bool is_irregular = false) {
  Cell cell = value_cell(vital, definition);
  if (vital.has_value()) cell.text += fmt::format(" ({:.0f} %)", 100 * vital.confidence());
  if (is_irregular) cell.text += ", irregular";
  return cell;
}

Cell number(const v1::Vital& vital, std::string_view unit = "") {
  return vital.has_value() ? Cell{fmt::format("{:.2f}{}", vital.value(), unit)} : dash();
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
  if (bed.has_standby()) {
    cell.text += ", " + standby_left(bed.standby());
    cell.tone = std::max(cell.tone, Tone::caution);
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
  Cell cell{alert.test() ? "TEST: " + alert.title() : alert.title()};
  if (alert.occurrence_count() > 1) cell.text += fmt::format(" x{}", alert.occurrence_count());
  if (alert.state() == v1::ALERT_STATE_CLEARED) return cell;
  cell.tone = alert.priority() >= v1::ALERT_PRIORITY_HIGH ? Tone::danger : Tone::caution;
  return cell;
}

Cell place(const v1::Alert& alert) {
  if (alert.bed_id().empty()) return dash();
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

// The bed's name, its patient and its notes.
Row labels_of(const Aged<v1::BedVitals>& update, const v1::Bed& bed) {
  const auto& [vitals, stale] = update;
  const Cell name{bed.config().display_name()};
  // Until the bed has been read again, its patient may be the last one.
  if (!stale && vitals.care_etag() != bed.care_etag()) return {name, {}, {}};
  return {name,
          {bed.has_stay() ? patient_of(bed.stay()) : ""},
          care_notes(bed, !stale && vitals.has_standby() ? &vitals.standby() : nullptr)};
}

// `columns` has a row for each of the table's, the headings too.
void add_unless_empty(const Table& columns, Table& table) {
  for (size_t column = 0; column < columns.front().size(); ++column) {
    const auto is_empty = [&](const Row& row) { return row[column].text.empty(); };
    if (std::all_of(columns.begin() + 1, columns.end(), is_empty)) continue;
    for (size_t row = 0; row < table.size(); ++row) table[row].push_back(columns[row][column]);
  }
}

}  // namespace

Cell value_cell(const v1::Vital& vital, const VitalDefinition& definition) {
  if (!vital.has_value()) {
    const bool is_danger = vital.status() == v1::VITAL_STATUS_BELOW_RANGE ||
                           vital.status() == v1::VITAL_STATUS_ABOVE_RANGE;
    return {words(vital.status()), is_danger ? Tone::danger : Tone::faint};
  }
  return {fmt::format("{:3.{}f}", vital.value(), definition.live_decimals)};
}

Table bed_table(const std::vector<Aged<v1::BedVitals>>& updates, const std::vector<v1::Bed>& beds) {
  const auto first = vitals_shown_always(true);
  auto others = vitals_shown_always(false);
  std::erase_if(others, [&](const VitalDefinition* vital) {
    return std::ranges::none_of(updates,
                                [&](const auto& bed) { return is_shown_for(bed.vitals, *vital); });
  });
  Table table = with_headings({"BED", "STATE"});
  Row& headings = table.front();
  for (const VitalDefinition* vital : first) headings.push_back(heading_of(*vital));
  headings.insert(headings.end(), {{"MOTION", Tone::heading}, {"APNEAS/h", Tone::heading}});
  for (const VitalDefinition* vital : others) headings.push_back(heading_of(*vital));
  headings.push_back({"DATA", Tone::heading});
  Table labels = with_headings({"NAME", "PATIENT", "NOTES"});
  for (const Aged<v1::BedVitals>& update : updates) {
    const v1::BedVitals& bed = update.vitals;
    const auto found = std::ranges::find(beds, bed.bed_id(), &v1::Bed::id);
    const v1::Bed& listed = found != beds.end() ? *found : v1::Bed::default_instance();
    Row row{{bed.bed_id()}, state(bed)};
    for (const VitalDefinition* vital : first) {
      const bool is_irregular = vital == &heart_rate_vital && bed.irregular_pulse();
      row.push_back(with_confidence(vital_in(bed, *vital), *vital, is_irregular));
    }
    row.push_back(number(bed.motion_level()));
    row.push_back({std::to_string(bed.apnea_events_per_hour())});
    for (const VitalDefinition* vital : others) {
      row.push_back(is_shown_for(bed, *vital) ? value_cell(vital_in(bed, *vital), *vital) : dash());
    }
    if (update.stale) withdraw(row);
    if (listed.unwatched()) withdraw(row, "UNWATCHED");
    row.push_back(origin(bed.provenance()));
    table.push_back(row);
    labels.push_back(labels_of(update, listed));
  }
  add_unless_empty(labels, table);
  return table;
}

Aged<v1::BedVitals> update_of(const v1::Bed& bed) {
  Aged<v1::BedVitals> update{bed.vitals(), bed.unwatched()};
  update.vitals.set_bed_id(bed.id());
  update.vitals.set_care_etag(bed.care_etag());
  return update;
}

Table sight_table(const std::vector<Aged<v1::SensorVitals>>& sensors) {
  Table table = with_headings(
      {"SENSOR", "SEES", "SCORE", "THRESHOLD", "DISTANCE", "HEART /min", "BREATH /min", "DATA"});
  for (const auto& [sensor, stale] : sensors) {
    const v1::Presence& presence = sensor.presence();
    const auto level = [&](double db) {
      return presence.has_score_db() ? Cell{fmt::format("{:.1f} dB", db)} : dash();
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

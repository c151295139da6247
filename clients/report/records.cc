#include "clients/report/records.h"

#include <cmath>

#include <fmt/core.h>

#include "pipeline/core/printable.h"

namespace vitals::report {
namespace {

// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that
// splits rows at semicolons sees a new cell after each.
std::string csv_text(const std::string& given) {
  const std::string text = printable(given, given.size());
  std::string cell;
  for (size_t i = 0; i < text.size(); ++i) {
    if (i == 0 || text[i - 1] == ';') {
      const size_t first = text.find_first_not_of(" \"", i);
      if (first != std::string::npos && text.find_first_of("=+-@", i) == first) cell += '\'';
    }
    cell.append(text[i] == '"' ? 2 : 1, text[i]);
  }
  return cell.find_first_of(",;\"") == std::string::npos ? cell : '"' + cell + '"';
}

std::string csv_cell(const Record& value) {
  if (value.is_null()) return "";
  return value.is_string() ? csv_text(value.get<std::string>()) : value.dump();
}

}  // namespace

std::string key_of(const VitalDefinition& vital, std::string_view figure) {
  return fmt::format("{}_{}_{}", vital.name, figure, vital.unit.suffix);
}

Record text_or_null(const std::string& text) { return text.empty() ? Record() : Record(text); }

Record number_if(bool is_known, double number) {
  return is_known && std::isfinite(number) ? Record(std::round(number * 1000) / 1000) : Record();
}

Record record_of(const v1::NightFigures& figures) {
  const bool has_oxygen = figures.has_oxygen();
  Record record{
      {"events_per_hour", number_if(figures.has_events_per_hour(), figures.events_per_hour())},
      {"why_no_index", text_or_null(figures.why_no_index())},
      {"apneas", figures.apneas()},
      {"hypopneas", figures.hypopneas()},
      {"longest_apnea_s", number_if(figures.has_longest_apnea_s(), figures.longest_apnea_s())},
      {"in_bed_s", number(figures.in_bed_s())},
      {"asleep_s", number_if(figures.has_asleep_s(), figures.asleep_s())},
      {"out_of_bed_s", number(figures.out_of_bed_s())},
      {"unwatched_s", number(figures.unwatched_s())},
      {"breathing_unwatched_s", number(figures.breathing_unwatched_s())},
      {"standby_s", number(figures.standby_s())},
      {"exits", figures.exits()},
      {"turns", figures.turns()},
      {"restless_s", number(figures.restless_s())},
      {"periodic_breathing_s", number(figures.periodic_breathing_s())},
      {"lowest_spo2_percent", number_if(has_oxygen, figures.oxygen().lowest_percent())},
      {"spo2_under_90_s", number_if(has_oxygen, figures.oxygen().under_90_s())},
      {"desaturations", has_oxygen ? Record(figures.oxygen().desaturations()) : Record()}};
  for (const VitalDefinition& vital : vital_table) {
    const std::string name(vital.name);
    const bool is_known = figures.vitals().contains(name);
    const auto spread = is_known ? figures.vitals().at(name) : v1::NightFigures::Spread();
    record[key_of(vital, "median")] = number_if(is_known, spread.median());
    record[key_of(vital, "low")] = number_if(is_known, spread.low());
    record[key_of(vital, "high")] = number_if(is_known, spread.high());
    record[name + "_measured_s"] = number_if(is_known, spread.measured_s());
  }
  return record;
}

Record record_of(const v1::NightReport::Entry& entry, const NightClock& clock) {
  const v1::Episode& episode = entry.episode();
  const double start_s = clock.at_s(episode.start_time());
  const double end_s = clock.at_s(episode.end_time());
  return {{"kind", enum_word(episode.kind())},
          {"start_s", number(start_s)},
          {"end_s", number(end_s)},
          {"length_s", number(end_s - start_s)},
          {"counted", entry.counted()},
          {"start_time", text_or_null(clock.iso(start_s))},
          {"end_time", text_or_null(clock.iso(end_s))},
          {"depth_share", number_if(episode.has_depth_share(), episode.depth_share())},
          {"lowest_spo2_percent",
           number_if(episode.has_lowest_spo2_percent(), episode.lowest_spo2_percent())},
          {"spo2_fall_percent",
           number_if(episode.has_spo2_fall_percent(), episode.spo2_fall_percent())},
          {"provenance", word_or_null(episode.provenance())}};
}

std::string json_line(const Record& record) {
  return record.dump(-1, ' ', false, Record::error_handler_t::replace);
}

std::string csv_table(const Record& columns, const std::vector<Record>& rows) {
  std::string table;
  for (const auto& column : columns.items()) table += column.key() + ',';
  table.back() = '\n';
  for (const Record& row : rows) {
    for (const auto& column : columns.items()) table += csv_cell(row.at(column.key())) + ',';
    table.back() = '\n';
  }
  return table;
}

}  // namespace vitals::report

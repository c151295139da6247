#include <fmt/chrono.h>

#include "clients/report/handover_rows.h"
#include "clients/report/records.h"
#include "clients/report/words.h"

namespace vitals::report {
namespace {

Record handover_record(const HandoverRow& row) {
  const HandoverBed& line = *row.source;
  std::vector<std::string> reasons;
  reasons.reserve(row.reasons.size());
  for (const Reason& reason : row.reasons) reasons.push_back(reason.text);
  Record record{{"daemon", text_or_null(line.daemon)},
                {"bed_id", text_or_null(line.bed.id())},
                {"display_name", text_or_null(line.bed.config().display_name())},
                {"stay_id", text_or_null(line.bed.stay().id())},
                {"name", text_or_null(line.bed.stay().name())},
                {"patient_id", text_or_null(line.bed.stay().patient_id())},
                {"provenance", word_or_null(row.provenance)},
                {"night", text_or_null(line.report ? line.report->night() : "")},
                {"standing", word_of(row.standing())},
                {"reasons", reasons}};
  const Record figures = record_of(row.figures != nullptr ? *row.figures : v1::NightFigures());
  for (const auto& figure : figures.items()) {
    record[figure.key()] = row.figures != nullptr ? figure.value() : Record();
  }
  return record;
}

}  // namespace

std::string to_json(const Handover& handover) {
  Record beds = Record::array();
  for (const HandoverRow& row : handover_rows(handover)) beds.push_back(handover_record(row));
  return json_line(
      {{"night", text_or_null(night_of(handover))},
       {"made_time", fmt::format("{:%Y-%m-%dT%H:%M:%SZ}", fmt::gmtime(handover.made_unix_s))},
       {"beds", beds}});
}

std::string to_csv(const Handover& handover) {
  std::vector<Record> records;
  for (const HandoverRow& row : handover_rows(handover)) {
    Record& record = records.emplace_back(handover_record(row));
    record["reasons"] = joined(record["reasons"].get<std::vector<std::string>>(), " | ");
  }
  const Handover blank{.beds = {{}}};
  return csv_table(handover_record(handover_rows(blank).front()), records);
}

}  // namespace vitals::report

#pragma once

#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "clients/report/night_clock.h"
#include "pipeline/core/vital_table.h"
#include "sensors/formats/schema/enum_word.h"

// Flat records, from which both JSON and CSV are written. Those of one kind have the same keys, and
// what is not known is null.
namespace vitals::report {

using Record = nlohmann::ordered_json;

// Such as "heart_rate_median_bpm".
std::string key_of(const VitalDefinition& vital, std::string_view figure);

Record text_or_null(const std::string& text);
// To three decimals.
Record number_if(bool is_known, double number);
inline Record number(double value) { return number_if(true, value); }
template <class Enum>
Record word_or_null(Enum value) {
  return value == 0 ? Record() : Record(enum_word(value));
}

Record record_of(const v1::NightFigures& figures);
Record record_of(const v1::NightReport::Entry& entry, const NightClock& clock);

// On one line. Broken UTF-8, as a file's name may have, is replaced.
std::string json_line(const Record& record);
// `columns` is any record of the kind. No cell can be taken for a formula.
std::string csv_table(const Record& columns, const std::vector<Record>& rows);

}  // namespace vitals::report

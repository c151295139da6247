#pragma once

#include <string>
#include <vector>

#include "pipeline/core/vital_table.h"
#include "vitals/v1/report.pb.h"

// A night's figures in words. What was not watched is "Not known", and never 0 or "None".
namespace vitals::report {

struct Figure {
  std::string label;
  std::string value;
  std::string note{};
  bool is_in_doubt = false;
};

inline constexpr const char* not_there =
    "The patient was not here at any time of this night, or it has not begun.";
inline constexpr const char* no_concerns = "Nothing stood out in what was watched.";
inline constexpr const char* caveat =
    "Sleep and events an hour are estimates from movement and breathing. They are not a sleep "
    "study, and not a diagnosis.";

// Who the report is about: the patient, the recording's file, or "Not admitted".
std::string subject_of(const v1::NightReport& report);
// The span, changes of the clock, other beds and other stays, in sentences.
std::string circumstances_of(const v1::NightReport& report);
std::vector<Figure> headline_figures(const v1::NightFigures& figures);

// For the cell of a table. Each is a dash if there is no value.
std::string index_cell(const v1::NightFigures& figures);
std::string lowest_spo2_cell(const v1::NightFigures& figures);
std::string median_cell(const v1::NightFigures& figures, const VitalDefinition& vital);
// "6:05", in hours and minutes.
std::string hours_cell(bool is_known, double length_s);

// A row of headings, and then a row for each figure: its name, the earlier nights and this one.
std::vector<std::vector<std::string>> nights_table(const v1::NightReport& report);

}  // namespace vitals::report

#pragma once

#include "clients/report/handover.h"

// The handover as every format shows it.
namespace vitals::report {

// From the least worrying to the most. Only what is known to be urgent comes before the unknown.
enum class Standing { empty, quiet, not_here, low, medium, not_known, high };

struct Reason {
  Standing standing;
  std::string text;
};

struct HandoverRow {
  const HandoverBed* source;
  std::string place;
  std::string patient;
  v1::Provenance provenance;
  std::vector<Reason> reasons;      // the most worrying first, and at least one
  const v1::NightFigures* figures;  // null unless they are of whoever has the bed now

  Standing standing() const { return reasons.front().standing; }
};

// The most worrying first. They point into the handover.
std::vector<HandoverRow> handover_rows(const Handover& handover);

// Empty if it was not asked for by date, and no daemon answered.
std::string night_of(const Handover& handover);
// "!!!" to "!", "?" for what is not known, and otherwise empty.
std::string marks_of(Standing standing);
// Such as "not_known".
std::string word_of(Standing standing);

// The figures of a row, each a dash if it is not known.
std::vector<std::string> figure_headings();
std::vector<std::string> figure_cells(const HandoverRow& row);

}  // namespace vitals::report

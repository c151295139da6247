#pragma once

#include <string>

#include "server/alerts/alert_book.h"
#include "server/beds/bed.h"
#include "vitals/v1/bed_config.pb.h"

namespace vitals {

// Looks for each condition of a bed as a whole, and tells the book. `settings` must be complete.
void judge_bed(const std::string& bed_id, const BedView& view, const v1::AlertSettings& settings,
               v1::Provenance provenance, Moment now, AlertBook& book);

// A finding under a rule: with the rule's delay, and never holding when the rule is off.
template <class Rule>
Finding under(const Rule& rule, Finding finding) {
  if (!rule.enabled()) return {false};
  finding.delay_s = rule.delay_s();
  return finding;
}

}  // namespace vitals

#pragma once

#include "vitals/v1/report.pb.h"

// What several formats read out of a report.
namespace vitals::report {

// Null if nobody acknowledged it.
inline const v1::Acknowledgement* first_answer(const v1::Alert& alert) {
  if (!alert.earlier_acknowledgements().empty()) return &alert.earlier_acknowledgements(0);
  return alert.has_acknowledgement() ? &alert.acknowledgement() : nullptr;
}

inline double trend_step_s(const v1::NightReport& report) {
  return static_cast<double>(report.trend_step().seconds()) + report.trend_step().nanos() / 1e9;
}

}  // namespace vitals::report

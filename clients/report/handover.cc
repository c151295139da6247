#include "clients/report/handover.h"

#include <algorithm>

#include "pipeline/core/error.h"

namespace vitals::report {
namespace {

// A copy, since a message keeps the memory of what is cleared from it.
v1::NightReport without_details(v1::NightReport report) {
  report.clear_episodes();
  report.clear_trend_points();
  report.clear_earlier_nights();
  v1::NightReport brief;
  brief.CopyFrom(report);
  return brief;
}

}  // namespace

std::vector<HandoverBed> handover_beds(const std::vector<v1::Bed>& beds,
                                       const std::vector<v1::Alert>& open_alerts) {
  std::vector<HandoverBed> lines;
  lines.reserve(beds.size());
  for (const v1::Bed& bed : beds) lines.push_back({.bed = bed});
  for (const v1::Alert& alert : open_alerts) {
    if (alert.test()) continue;
    auto line =
        std::ranges::find(lines, alert.bed_id(), [](const auto& it) { return it.bed.id(); });
    if (line == lines.end()) {
      line = lines.emplace(line);
      line->bed.set_id(alert.bed_id());
    }
    line->open_alerts.push_back(alert);
  }
  return lines;
}

void add_reports(std::vector<HandoverBed>& beds, const std::string& night,
                 const std::function<v1::NightReport(const v1::GetNightReportRequest&)>& ask) {
  for (HandoverBed& line : beds) {
    if (line.bed.id().empty()) continue;
    v1::GetNightReportRequest request;
    request.set_night(night);
    if (line.bed.has_stay()) {
      request.set_stay_id(line.bed.stay().id());
    } else {
      request.set_bed_id(line.bed.id());
    }
    try {
      line.report = without_details(ask(request));
    } catch (const Error& error) {
      if (error.kind() == Error::Kind::invalid_argument) throw;  // the night is no date
      line.why_not_known = error.what();
    }
  }
}

}  // namespace vitals::report

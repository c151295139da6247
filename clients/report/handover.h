#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "vitals/v1/bed_service.pb.h"
#include "vitals/v1/report.pb.h"

// The whole ward's night on one sheet.
namespace vitals::report {

// One line of the sheet. With no bed, it is about a daemon itself.
struct HandoverBed {
  std::string daemon{};  // its name at a ward server
  v1::Bed bed{};
  std::vector<v1::Alert> open_alerts{};
  // Without episodes, trends and earlier nights. Unset if `why_not_known` says why.
  std::optional<v1::NightReport> report{};
  std::string why_not_known{};
  bool is_out_of_date = false;  // the bed and its alerts are as the daemon last told them
  std::string link{};           // where the page leads for its report
};

struct Handover {
  std::string ward{};
  std::string night{};  // as it was asked for; empty for each daemon's last
  int64_t made_unix_s = 0;
  std::vector<HandoverBed> beds{};
};

// A line for each bed, and one for the daemon if it has alerts of its own. Test alarms are left
// out.
std::vector<HandoverBed> handover_beds(const std::vector<v1::Bed>& beds,
                                       const std::vector<v1::Alert>& open_alerts);

// Asks for the night of whoever has each bed now. An Error from `ask` goes on the sheet,
// unless it is about the request.
void add_reports(std::vector<HandoverBed>& beds, const std::string& night,
                 const std::function<v1::NightReport(const v1::GetNightReportRequest&)>& ask);

// These put the most worrying first. The page prints 40 beds on one sheet.
std::string to_html(const Handover& handover);
// One object on one line, with no newline.
std::string to_json(const Handover& handover);
std::string to_csv(const Handover& handover);

}  // namespace vitals::report

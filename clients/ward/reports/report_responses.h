#pragma once

#include "clients/report/handover.h"
#include "clients/ward/api.pb.h"
#include "sensors/transport/http/message.h"

// Night reports and the handover over HTTP.
namespace vitals::ward {

// The parameters that both routes take.
struct ReportOptions {
  std::string night;
  std::string format;
  bool has_links;  // each bed of a handover leads to its report, which a saved page could not

  // Throws Error.
  static ReportOptions of(const http::Request& request);
};

// `board` tells what the station calls the bed.
http::Response report_response(const v1::NightReport& night, const ReportOptions& options,
                               const api::Board& board, const std::string& daemon);
http::Response handover_response(report::Handover handover, const ReportOptions& options);

}  // namespace vitals::ward

#include "clients/ward/reports/report_responses.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "clients/report/bed_names.h"
#include "clients/report/formats.h"
#include "clients/report/markup.h"
#include "clients/report/report_page.h"
#include "clients/ward/common/parameters.h"
#include "pipeline/core/error.h"

namespace vitals::ward {
namespace {

http::Response html_response(std::string page) {
  return {.content_type = "text/html; charset=utf-8",
          .body = std::move(page),
          .headers = {{"Content-Security-Policy",
                       fmt::format("{}; frame-ancestors 'self'", report::page_policy)}}};
}

template <class Subject>
http::Response data_response(const Subject& subject, const std::string& format) {
  if (format == "json") {
    return {.content_type = "application/json", .body = report::to_json(subject) + '\n'};
  }
  return {.content_type = "text/csv; charset=utf-8", .body = report::to_csv(subject)};
}

std::string percent_encoded(const std::string& text) {
  std::string encoded;
  for (const unsigned char byte : text) {
    const bool is_plain = std::isalnum(byte) != 0 || byte == '-';
    encoded += is_plain ? std::string(1, static_cast<char>(byte)) : fmt::format("%{:02X}", byte);
  }
  return encoded;
}

std::string link_to_report(const report::HandoverBed& line) {
  const bool has_stay = line.bed.has_stay();
  return fmt::format("report?format=html&daemon={}&{}={}&night={}", percent_encoded(line.daemon),
                     has_stay ? "stay" : "bed",
                     percent_encoded(has_stay ? line.bed.stay().id() : line.bed.id()),
                     percent_encoded(line.report->night()));
}

std::string bed_name_on(const api::Board& board, const std::string& daemon, const std::string& id) {
  std::vector<report::NamedBed> beds{{daemon, id, ""}};
  for (const api::Bed& bed : board.beds()) {
    if (bed.daemon() == daemon && bed.id() == id) {
      beds.front().display_name = bed.display_name();
    } else {
      beds.push_back({bed.daemon(), bed.id(), bed.display_name()});
    }
  }
  return report::name_among(beds.front(), beds);
}

}  // namespace

ReportOptions ReportOptions::of(const http::Request& request) {
  const std::string format = optional_parameter(request, "format");
  if (!format.empty() && format != "json" && format != "csv" && format != "html") {
    throw invalid_argument("format is json, csv or html");
  }
  return {optional_parameter(request, "night"), format.empty() ? "json" : format,
          optional_parameter(request, "links") == "true"};
}

http::Response report_response(const v1::NightReport& night, const ReportOptions& options,
                               const api::Board& board, const std::string& daemon) {
  if (options.format != "html") return data_response(night, options.format);
  return html_response(report::report_page(night, bed_name_on(board, daemon, night.bed_id())));
}

http::Response handover_response(report::Handover handover, const ReportOptions& options) {
  if (options.format != "html") return data_response(handover, options.format);
  for (report::HandoverBed& line : handover.beds) {
    if (options.has_links && line.report) line.link = link_to_report(line);
  }
  return html_response(report::to_html(handover));
}

}  // namespace vitals::ward

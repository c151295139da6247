#include <algorithm>

#include <fmt/format.h>

#include "clients/report/alert_lines.h"
#include "clients/report/formats.h"
#include "clients/report/night_clock.h"
#include "clients/report/summary.h"
#include "clients/report/words.h"
#include "pipeline/core/printable.h"

namespace vitals::report {
namespace {

constexpr size_t longest_line = 1000;
constexpr size_t alerts_in_a_terminal = 12;

using TextTable = std::vector<std::vector<std::string>>;

std::string text_line(const std::string& text) { return printable(text, longest_line) + '\n'; }

// Each column but the last is padded. fmt pads by the columns that a text takes.
std::string aligned(const TextTable& table) {
  std::vector<size_t> widths;
  for (const auto& row : table) {
    widths.resize(std::max(widths.size(), row.size()));
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i], longest_line);
      const size_t padding = fmt::formatted_size("{:<{}}", cell, cell.size()) - cell.size();
      widths[i] = std::max(widths[i], cell.size() - padding);
    }
  }
  std::string lines;
  for (const auto& row : table) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      line += fmt::format("{:<{}}  ", printable(row[i], longest_line), widths[i]);
    }
    lines += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return lines;
}

std::string concerns_text(const v1::NightReport& report) {
  TextTable table;
  for (const auto& concern : report.concerns()) {
    table.push_back({marks_of(concern.priority()), concern.text()});
  }
  return table.empty() ? text_line(no_concerns) : aligned(table);
}

// A terminal is narrow, so the nights go down it.
std::string nights_text(const v1::NightReport& report) {
  const TextTable across = nights_table(report);
  TextTable down(across.front().size());
  for (const auto& row : across) {
    for (size_t night = 0; night < row.size(); ++night) down[night].push_back(row[night]);
  }
  return "Rates are the median (5th–95th percentile).\n" + aligned(down);
}

std::string alerts_text(const v1::NightReport& report) {
  const AlertLines alerts = alert_lines(report, alerts_in_a_terminal);
  TextTable table;
  for (const AlertLine& line : alerts.lines) {
    if (!line.is_chosen) continue;
    table.push_back({line.time, marks_of(line.priority), line.title, line.length, line.answer});
  }
  return text_line("Alerts: " + alerts.total) + aligned(table) +
         (alerts.not_chosen.empty() ? "" : text_line(alerts.not_chosen));
}

}  // namespace

std::string to_text(const v1::NightReport& report) {
  const std::string heading = text_line(
      joined({report.night().empty() ? "" : "Night of " + date_words(report.night(), true),
              report.bed_id(), subject_of(report), unreality(report.provenance())}));
  if (NightClock(report).length_s() == 0) return heading + text_line(not_there);
  TextTable figures;
  for (const Figure& figure : headline_figures(report.figures())) {
    figures.push_back({figure.label, figure.value, figure.note});
  }
  return joined({heading + text_line(circumstances_of(report)), concerns_text(report),
                 aligned(figures), nights_text(report), alerts_text(report)},
                "\n");
}

}  // namespace vitals::report

#include "clients/report/report_page.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/report/alert_lines.h"
#include "clients/report/episode_list.h"
#include "clients/report/formats.h"
#include "clients/report/markup.h"
#include "clients/report/night_picture.h"
#include "clients/report/styles.h"
#include "clients/report/summary.h"
#include "clients/report/words.h"

namespace vitals::report {
namespace {

constexpr int concerns_on_paper = 6;
constexpr int concerns_and_alerts_on_paper = 11;

std::string report_header(const v1::NightReport& report, const std::string& bed_name) {
  const std::string night =
      report.night().empty() ? "Night report" : "Night of " + date_words(report.night(), true);
  return fmt::format("<header><div><span>{}</span>{}</div><h1>{}</h1><p>{}</p></header>\n",
                     escaped(night), provenance_badge(report.provenance()),
                     escaped(joined({bed_name, subject_of(report)})),
                     escaped(circumstances_of(report)));
}

std::string concerns_section(const v1::NightReport& report) {
  std::string items;
  for (int i = 0; i < report.concerns_size(); ++i) {
    items += fmt::format(
        "<li{}>{}<span>{}</span></li>\n", i < concerns_on_paper ? "" : R"( class="screen-only")",
        priority_badge(report.concerns(i).priority()), escaped(report.concerns(i).text()));
  }
  const int left_out = report.concerns_size() - concerns_on_paper;
  return fmt::format("<section id=\"concerns\"><ul>{}</ul>{}</section>\n",
                     items.empty() ? fmt::format("<li>{}</li>", no_concerns) : items,
                     left_out <= 0
                         ? ""
                         : fmt::format(R"(<small class="paper-only">Not printed: {}.</small>)",
                                       counted(static_cast<size_t>(left_out), "further concern")));
}

std::string figures_section(const v1::NightFigures& figures) {
  std::string cards;
  for (const Figure& figure : headline_figures(figures)) {
    cards += fmt::format("<div{}><dt>{}</dt><dd><b>{}</b><small>{}</small></dd></div>\n",
                         figure.is_in_doubt ? R"( class="doubt")" : "", figure.label,
                         escaped(figure.value), escaped(figure.note));
  }
  return "<dl id=\"figures\">" + cards + "</dl>\n";
}

// What is in brackets is set smaller.
std::string nights_cell(const std::string& text) {
  const size_t bracket = text.find('(');
  if (bracket == std::string::npos) return "<td>" + escaped(text) + "</td>";
  return fmt::format("<td>{}<small>{}</small></td>", escaped(text.substr(0, bracket)),
                     escaped(text.substr(bracket)));
}

std::string nights_section(const v1::NightReport& report) {
  const std::vector<std::vector<std::string>> table = nights_table(report);
  std::string headings;
  for (const std::string& night : table.front()) headings += "<th>" + escaped(night) + "</th>";
  std::string rows;
  for (size_t row = 1; row < table.size(); ++row) {
    rows += "<tr><th>" + table[row].front() + "</th>";
    for (size_t night = 1; night < table[row].size(); ++night)
      rows += nights_cell(table[row][night]);
    rows += "</tr>\n";
  }
  const bool is_alone = report.earlier_nights().empty();
  return fmt::format(
      R"(<section id="nights"{}><h2>{} <small>Median (5th–95th percentile).{}</small></h2>)"
      "<div "
      "class=\"wide\"><table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div></"
      "section>\n",
      is_alone ? R"( class="alone")" : "", is_alone ? "Rates" : "Beside the nights before",
      is_alone && report.recording().empty() ? " None of the seven nights before was seen." : "",
      headings, rows);
}

std::string alerts_section(const v1::NightReport& report) {
  const auto alerts_on_paper = static_cast<size_t>(
      concerns_and_alerts_on_paper - std::min(report.concerns_size(), concerns_on_paper));
  const AlertLines alerts = alert_lines(report, alerts_on_paper);
  std::string rows;
  for (const AlertLine& line : alerts.lines) {
    rows += fmt::format("<tr{}><td>{}</td><td>{} {}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                        line.is_chosen ? "" : R"( class="screen-only")", line.time,
                        priority_badge(line.priority), escaped(line.title), escaped(line.detail),
                        line.length, escaped(line.answer));
  }
  std::string section =
      "<section id=\"alerts\"><h2>Alerts <small>" + alerts.total + "</small></h2>";
  if (!rows.empty()) {
    section +=
        "<div "
        "class=\"wide\"><table><thead><tr><th>Raised</th><th>Alert</th><th>Seen</th><th>Lasted</th>"
        "<th>Acknowledged</th></tr></thead><tbody>\n" +
        rows + "</tbody></table></div>";
  }
  if (!alerts.not_chosen.empty()) {
    section += fmt::format(
        R"(<p class="paper-only">Only the {} most urgent are printed. There were {}.</p>)",
        alerts_on_paper, escaped(alerts.not_chosen));
  }
  return section + "</section>\n";
}

std::string night_sections(const v1::NightReport& report) {
  const NightClock clock(report);
  if (clock.length_s() == 0) return fmt::format("<section><h2>{}</h2></section>\n", not_there);
  const std::vector<EpisodeGroup> groups = episode_groups(report, clock);
  const std::string picture = fmt::format(
      R"(<section id="picture"><h2>The whole night <small>Hatched: breathing was not watched. )"
      R"(A taller alert is more urgent.<span class="screen-only"> Tap an episode to see it.</span>)"
      "</small></h2>\n{}</section>\n",
      night_picture(report, groups, clock));
  const std::string episodes =
      report.episodes().empty()
          ? ""
          : "<section id=\"episodes\" class=\"screen-only\"><h2>Episodes</h2>\n" +
                episode_list(groups, clock) + "</section>\n";
  return concerns_section(report) + figures_section(report.figures()) + picture +
         nights_section(report) + alerts_section(report) + episodes +
         fmt::format("<footer>{}</footer>\n", caveat);
}

}  // namespace

std::string report_page(const v1::NightReport& report, const std::string& bed_name) {
  return whole_page({.title = joined({"Night report", report.bed_id(), report.night()}, " "),
                     .night = report.night(),
                     .style = report_style,
                     .body = report_header(report, bed_name) + night_sections(report)});
}

std::string to_html(const v1::NightReport& report) { return report_page(report, report.bed_id()); }

}  // namespace vitals::report

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "clients/report/handover_rows.h"
#include "clients/report/markup.h"
#include "clients/report/night_clock.h"
#include "clients/report/styles.h"
#include "clients/report/summary.h"
#include "clients/report/words.h"
#include "pipeline/core/greatest_first.h"

namespace vitals::report {
namespace {

// As `handover_style` has them, on Letter, which is shorter than A4.
constexpr double table_height_mm = 224;
constexpr double line_height_mm = 3.3;
constexpr double tight_row_gap_mm = 1.0;
constexpr double roomy_row_gap_mm = 2.3;
constexpr double letter_width_mm = 1.8;  // in a wide font, and bold
constexpr double patient_width_mm = 35;
constexpr double bed_and_reason_width_mm = 91;
constexpr size_t beds_on_a_sheet = 50;

// A bed's name is never cut, since the rest of it may be another bed's.
double bed_width_mm(const std::vector<HandoverRow>& rows) {
  size_t longest = 0;
  for (const HandoverRow& row : rows) longest = std::max(longest, row.place.size());
  return std::min(5 + letter_width_mm * static_cast<double>(longest), 48.0);
}

double lines_of(const std::string& text, double width_mm) {
  return std::ceil(letter_width_mm * static_cast<double>(text.size()) / width_mm);
}

// Whether every word fits on one sheet.
bool is_roomy(const std::vector<HandoverRow>& rows) {
  const double bed_mm = bed_width_mm(rows);
  double height_mm = 0;
  for (const HandoverRow& row : rows) {
    double lines = 0;
    for (const Reason& reason : row.reasons)
      lines += lines_of(reason.text, bed_and_reason_width_mm - bed_mm);
    lines = std::max({lines, lines_of(row.place, bed_mm), lines_of(row.patient, patient_width_mm)});
    height_mm += roomy_row_gap_mm + line_height_mm * lines;
  }
  return height_mm <= table_height_mm;
}

// How many reasons of each row are printed: the first, and then the most worrying while there is
// room. A ward that takes several sheets anyway has all.
std::vector<size_t> reasons_on_paper(const std::vector<HandoverRow>& rows) {
  std::vector<std::pair<Standing, size_t>> further;
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t i = 1; i < rows[row].reasons.size(); ++i) {
      further.emplace_back(rows[row].reasons[i].standing, row);
    }
  }
  sort_greatest_first(further, &std::pair<Standing, size_t>::first);
  if (rows.size() <= beds_on_a_sheet) {
    const double spare_mm =
        table_height_mm - static_cast<double>(rows.size()) * (line_height_mm + tight_row_gap_mm);
    further.resize(std::min(further.size(), static_cast<size_t>(spare_mm / line_height_mm)));
  }
  std::vector<size_t> counts(rows.size(), 1);
  for (const auto& [standing, row] : further) ++counts[row];
  return counts;
}

std::string standing_badge(Standing standing) {
  const std::string marks = marks_of(standing);
  return standing == Standing::not_known
             ? R"(<b class="mark unknown">?</b>)"
             : priority_badge(static_cast<v1::AlertPriority>(marks.size()));
}

std::string reason_items(const HandoverRow& row, size_t printed) {
  std::string items;
  for (size_t i = 0; i < row.reasons.size(); ++i) {
    const bool ends_early = i + 1 == printed && printed < row.reasons.size();
    items +=
        fmt::format("<li{}>{}<span>{}</span>{}</li>", i < printed ? "" : R"( class="screen-only")",
                    standing_badge(row.reasons[i].standing), escaped(row.reasons[i].text),
                    ends_early ? fmt::format(R"(<small class="paper-only">+{} more</small>)",
                                             row.reasons.size() - printed)
                               : "");
  }
  return items;
}

std::string handover_line(const HandoverRow& row, size_t printed, bool tells_provenance) {
  const std::string& link = row.source->link;
  const std::string place =
      link.empty() ? escaped(row.place)
                   : fmt::format(R"(<a href="{}">{}</a>)", escaped(link), escaped(row.place));
  std::string figures;
  for (const std::string& cell : figure_cells(row)) figures += "<td>" + escaped(cell) + "</td>";
  return fmt::format("<tr class=\"{}\"><th>{}</th><td>{}{}</td><td><ul>{}</ul></td>{}</tr>\n",
                     row.standing() >= Standing::low ? "worrying" : "calm", place,
                     tells_provenance ? provenance_badge(row.provenance) : "", escaped(row.patient),
                     reason_items(row, printed), figures);
}

std::string census_of(const std::vector<HandoverRow>& rows) {
  const auto count = [&](Standing standing, std::string_view words) {
    const auto number = std::ranges::count_if(rows, [&](const HandoverRow& row) {
      // An urgent alert does not make the rest of the night known.
      if (standing == Standing::not_known) return !row.source->why_not_known.empty();
      return row.standing() == standing;
    });
    return number == 0 ? "" : fmt::format("{} {}", number, words);
  };
  if (rows.empty()) return "There are no beds";
  return joined({count(Standing::high, "high"), count(Standing::not_known, "not known"),
                 count(Standing::medium, "medium"), count(Standing::low, "low"),
                 count(Standing::not_here, "with no night"), count(Standing::quiet, "quiet"),
                 count(Standing::empty, "empty")},
                ", ");
}

// The daemons' clocks are the ward's.
int32_t ward_offset_s(const Handover& handover) {
  const auto known = std::ranges::find_if(handover.beds, [](const auto& line) {
    return !line.is_out_of_date && !line.bed.id().empty();
  });
  return known == handover.beds.end() ? 0 : known->bed.utc_offset_s();
}

}  // namespace

std::string to_html(const Handover& handover) {
  const std::vector<HandoverRow> rows = handover_rows(handover);
  const std::vector<size_t> printed = reasons_on_paper(rows);
  std::set<v1::Provenance> provenances;
  for (const HandoverRow& row : rows) provenances.insert(row.provenance);
  provenances.erase(v1::PROVENANCE_UNSPECIFIED);
  const bool is_mixed = provenances.size() > 1;
  std::string headings;
  for (const std::string& heading : figure_headings()) headings += "<th>" + heading + "</th>";
  std::string lines;
  for (size_t i = 0; i < rows.size(); ++i) lines += handover_line(rows[i], printed[i], is_mixed);

  const std::string night = night_of(handover);
  const std::string body = fmt::format(
      "<header><div><span>{}</span>{}</div><h1>Handover{}</h1><p>{}. As of {}.</p></header>\n"
      "<table style=\"--bed-width: {:.0f}mm\"{}><thead><tr><th>Bed</th><th>Patient</th><th>Why, "
      "the most worrying first</th>{}</tr>"
      "</thead><tbody>\n{}</tbody></table>\n"
      "<footer>Rates are medians, and a dash means not known. {}</footer>\n",
      escaped(handover.ward), provenances.size() == 1 ? provenance_badge(*provenances.begin()) : "",
      night.empty() ? "" : escaped(": the night of " + date_words(night, true)), census_of(rows),
      moment_words(handover.made_unix_s, ward_offset_s(handover)), bed_width_mm(rows),
      is_roomy(rows) || rows.size() > beds_on_a_sheet ? R"( class="roomy")" : "", headings, lines,
      caveat);
  return whole_page({joined({"Handover", night}, " "), night, handover_style, body});
}

}  // namespace vitals::report

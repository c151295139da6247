#include "clients/report/alert_lines.h"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

#include <fmt/core.h>

#include "clients/report/facts.h"
#include "clients/report/night_clock.h"
#include "clients/report/words.h"
#include "pipeline/core/greatest_first.h"

namespace vitals::report {
namespace {

constexpr double never_s = std::numeric_limits<double>::infinity();

double wait_s(const v1::Alert& alert, const NightClock& clock) {
  const v1::Acknowledgement* answer = first_answer(alert);
  if (answer == nullptr) return never_s;
  return std::max(0.0, clock.at_s(answer->time()) - clock.at_s(alert.raise_time()));
}

std::string seconds_words(double length_s) { return length_words(std::max(length_s, 1.0)); }

std::string answer_words(const v1::Alert& alert, const NightClock& clock) {
  if (first_answer(alert) == nullptr) {
    return "Not acknowledged" + (alert.has_pause() ? "; paused by " + alert.pause().actor() : "");
  }
  std::vector<std::string> actors;
  const auto add = [&](const v1::Acknowledgement& answer) {
    if (std::ranges::count(actors, answer.actor()) == 0) actors.push_back(answer.actor());
  };
  std::ranges::for_each(alert.earlier_acknowledgements(), add);
  add(alert.acknowledgement());
  return fmt::format("After {} by {}{}", seconds_words(wait_s(alert, clock)),
                     joined(actors, ", then "),
                     alert.has_acknowledgement() ? "" : "; sounded again");
}

AlertLine line_of(const v1::Alert& alert, const NightClock& clock, bool could_be_answered) {
  const double raise_s = clock.at_s(alert.raise_time());
  return {.priority = alert.priority(),
          .time = clock.minute(raise_s),
          .title = alert.title(),
          .detail = alert.detail(),
          .length = alert.has_end_time() ? seconds_words(clock.at_s(alert.end_time()) - raise_s)
                                         : "Not ended",
          .answer = could_be_answered ? answer_words(alert, clock) : no_value,
          .is_chosen = false};
}

std::string total_of(const v1::NightReport& report, const NightClock& clock) {
  if (report.alerts().empty()) return "None was raised.";
  size_t high = 0;
  size_t unanswered = 0;
  double slowest_s = -1;
  for (const v1::Alert& alert : report.alerts()) {
    high += rank_of(alert.priority()) == v1::ALERT_PRIORITY_HIGH ? 1 : 0;
    if (first_answer(alert) == nullptr) {
      ++unanswered;
    } else {
      slowest_s = std::max(slowest_s, wait_s(alert, clock));
    }
  }
  const std::string count = fmt::format("{} in all, {} high.", report.alerts_size(), high);
  if (!report.recording().empty()) return count + " A bed would have raised these.";
  return joined({count, unanswered > 0 ? fmt::format("{} not acknowledged.", unanswered) : "",
                 slowest_s < 0 ? "" : "The slowest answer took " + seconds_words(slowest_s) + "."},
                " ");
}

std::string tally_of_not_chosen(const std::vector<AlertLine>& lines,
                                const std::vector<int>& by_urgency) {
  std::vector<std::string> titles;
  std::map<std::string, size_t> counts;
  size_t total = 0;
  for (const int index : by_urgency) {
    const AlertLine& line = lines[static_cast<size_t>(index)];
    if (line.is_chosen) continue;
    if (counts[line.title]++ == 0) titles.push_back(line.title);
    ++total;
  }
  for (std::string& title : titles) title += fmt::format(" ×{}", counts[title]);
  return total == 0 ? "" : fmt::format("{} more: {}", total, joined(titles, ", "));
}

}  // namespace

AlertLines alert_lines(const v1::NightReport& report, size_t most_chosen) {
  const NightClock clock(report);
  std::vector<AlertLine> lines;
  for (const v1::Alert& alert : report.alerts()) {
    lines.push_back(line_of(alert, clock, report.recording().empty()));
  }
  std::vector<int> by_urgency(lines.size());
  std::iota(by_urgency.begin(), by_urgency.end(), 0);
  sort_greatest_first(by_urgency, [&](int index) {
    const v1::Alert& alert = report.alerts(index);
    return std::pair(rank_of(alert.priority()), wait_s(alert, clock));
  });
  for (size_t i = 0; i < std::min(most_chosen, lines.size()); ++i) {
    lines[static_cast<size_t>(by_urgency[i])].is_chosen = true;
  }
  return {total_of(report, clock), lines, tally_of_not_chosen(lines, by_urgency)};
}

}  // namespace vitals::report

#include "pipeline/beds/night/concerns.h"

#include <algorithm>
#include <map>

#include "pipeline/beds/durations.h"
#include "pipeline/core/greatest_first.h"
#include "pipeline/core/selection.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr double never = std::numeric_limits<double>::infinity();

// A concern is of the highest priority whose bound its amount reaches.
struct ConcernRule {
  double low;
  double medium;
  double high;
  double (*amount)(const NightFigures&);
  std::string (*text)(const NightFigures&);
};

double in_minutes(Span span) { return to_seconds(span) / 60; }
NightFigures::Oxygen oxygen_in(const NightFigures& night) {
  return night.oxygen.value_or(NightFigures::Oxygen{.lowest_percent = 100});
}

// A bed that never had a saturation has no oximeter, and lacks nothing.
Span without_spo2(const NightFigures& night) {
  return night.oxygen ? night.in_bed - night.oxygen->measured : Span{};
}

// Of one priority, the earlier row comes first.
constexpr auto concern_rules = std::to_array<ConcernRule>({
    {20, 30, 60, [](auto& night) { return to_seconds(night.longest_apnea.value_or(0s)); },
     [](auto& night) {
       return "An apnea of " + duration_in_words(night.longest_apnea.value_or(0s));
     }},
    {11, 16, 21, [](auto& night) { return 100 - oxygen_in(night).lowest_percent; },
     [](auto& night) {
       return fmt::format("SpO₂ fell to {:.0f} %", oxygen_in(night).lowest_percent);
     }},
    {never, 5, 60, [](auto& night) { return in_minutes(oxygen_in(night).low); },
     [](auto& night) {
       return fmt::format("SpO₂ under {:.0f} % for {}", low_spo2_percent,
                          duration_in_words(oxygen_in(night).low));
     }},
    {15, 30, never, [](auto& night) { return night.events_per_hour.value_or(0); },
     [](auto& night) {
       return fmt::format("About {:.0f} apneas and hypopneas an hour",
                          night.events_per_hour.value_or(0));
     }},
    {5, 20, never, [](auto& night) { return in_minutes(night.periodic_breathing); },
     [](auto& night) {
       return "Periodic breathing for " + duration_in_words(night.periodic_breathing);
     }},
    {15, 60, never, [](auto& night) { return in_minutes(night.unwatched); },
     [](auto& night) { return "Not watched for " + duration_in_words(night.unwatched); }},
    {30, 120, never, [](auto& night) { return in_minutes(night.breathing_unwatched); },
     [](auto& night) {
       return "Breathing not watched for " + duration_in_words(night.breathing_unwatched);
     }},
    {60, 240, never, [](auto& night) { return in_minutes(without_spo2(night)); },
     [](auto& night) { return "No SpO₂ for " + duration_in_words(without_spo2(night)); }},
    {60, never, never, [](auto& night) { return in_minutes(night.standby); },
     [](auto& night) { return "In standby for " + duration_in_words(night.standby); }},
    {4, never, never, [](auto& night) { return static_cast<double>(night.exits); },
     [](auto& night) { return fmt::format("Left the bed {} times", night.exits); }},
    {90, never, never, [](auto& night) { return in_minutes(night.restless); },
     [](auto& night) { return "Restless for " + duration_in_words(night.restless); }},
});

void add_alerts(const std::vector<Concern>& alerts, std::vector<Concern>& concerns) {
  std::map<std::pair<AlertPriority, std::string>, int> counts;
  for (const auto& [priority, title] : alerts) ++counts[{priority, title}];
  for (const auto& [alert, count] : counts) {
    concerns.push_back({alert.first, count == 1
                                         ? alert.second + " alert"
                                         : fmt::format("{} alert, {} times", alert.second, count)});
  }
}

// A vital that has moved by a step for the worse, from the patient's own earlier nights.
void add_change(const VitalDefinition& vital, const NightFigures& night,
                const std::vector<NightFigures>& earlier, std::vector<Concern>& concerns) {
  const auto well_measured = [&](const NightFigures& figures) {
    const std::optional<NightFigures::Spread>& spread = figures.vitals[vital];
    return spread && spread->measured >= 1h ? std::optional(spread->median) : std::nullopt;
  };
  std::vector<double> medians;
  for (const NightFigures& each : earlier) {
    if (const auto median = well_measured(each)) medians.push_back(*median);
  }
  const std::optional<double> usual = quantile_among(medians, 0.5);
  const std::optional<double> now = well_measured(night);
  if (!usual || !now) return;
  const bool rose = *now > *usual;
  const double step = rose ? vital.worsening.rise_ratio : vital.worsening.fall_ratio;
  if (step == 0 || std::abs(*now - *usual) < step * *usual) return;
  concerns.push_back(
      {AlertPriority::medium,
       fmt::format("{} {:.0f} {}, {} from {:.0f} on earlier nights", vital.labels.title, *now,
                   vital.unit.words, rose ? "up" : "down", *usual)});
}

}  // namespace

std::vector<Concern> concerns_of(const NightFigures& night,
                                 const std::vector<NightFigures>& earlier,
                                 const std::vector<Concern>& alerts) {
  std::vector<Concern> concerns;
  for (const VitalDefinition& vital : vital_table) add_change(vital, night, earlier, concerns);
  for (const ConcernRule& rule : concern_rules) {
    const double amount = rule.amount(night);
    if (amount >= rule.high) {
      concerns.push_back({AlertPriority::high, rule.text(night)});
    } else if (amount >= rule.medium) {
      concerns.push_back({AlertPriority::medium, rule.text(night)});
    } else if (amount >= rule.low) {
      concerns.push_back({AlertPriority::low, rule.text(night)});
    }
  }
  add_alerts(alerts, concerns);
  sort_greatest_first(concerns, &Concern::priority);
  return concerns;
}

std::optional<Concern> concern_before_admission(const NightRecord& before) {
  NightFigures figures = sum_up(before).figures;
  figures.unwatched = {};
  const std::vector<Concern> own = concerns_of(figures, {}, {});
  if (own.empty() && figures.in_bed < least_use_of_bed) return std::nullopt;
  const std::string text = fmt::format("Left out: {} in this bed before the admission",
                                       duration_in_words(figures.in_bed));
  if (own.empty()) return Concern{AlertPriority::low, text};
  return Concern{own.front().priority, fmt::format("{} ({})", text, own.front().text)};
}

}  // namespace vitals

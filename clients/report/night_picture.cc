#include "clients/report/night_picture.h"

#include "clients/report/facts.h"
#include "clients/report/vital_lane.h"
#include "clients/report/words.h"

namespace vitals::report {
namespace {

constexpr double episode_lane_em = 1.05;
constexpr double finger_share = 0.012;  // of the night, on each side of an episode

void draw_in_bed(const v1::NightReport& report, const NightClock& clock, Drawing& drawing) {
  const double top_em = drawing.add_lane("In bed", "text", episode_lane_em);
  const double step_s = trend_step_s(report);
  std::vector<std::pair<double, double>> spans;
  for (const v1::TrendPoint& point : report.trend_points()) {
    if (point.occupied_ratio() < 0.5) continue;
    const double start_s = clock.at_s(point.start_time());
    if (spans.empty() || start_s - spans.back().second > step_s / 2) spans.emplace_back(start_s, 0);
    spans.back().second = start_s + step_s;
  }
  drawing.svg += R"(<g class="ink-muted">)";
  for (const auto& [from_s, to_s] : spans) {
    drawing.add_rect("bar", from_s, to_s, top_em, episode_lane_em);
  }
  drawing.svg += "</g>\n";
}

// A tap beside an episode goes to the nearest.
void draw_episodes(const EpisodeGroup& group, double top_em, Drawing& drawing) {
  const std::vector<PlacedEpisode>& all = group.episodes;
  // Restless spells are lower than the turns that share their lane, to tell them apart in grey.
  const double inset_em = group.look.kind == v1::EPISODE_KIND_RESTLESS ? episode_lane_em / 2 : 0;
  const double reach_s = finger_share * drawing.length_s;
  drawing.svg += fmt::format(R"(<g class="ink-{}">)", group.look.ink);
  for (size_t i = 0; i < all.size(); ++i) {
    const auto& [entry, anchor, start_s, end_s] = all[i];
    const double before_s = i > 0 ? (start_s - all[i - 1].end_s) / 2 : reach_s;
    const double after_s = i + 1 < all.size() ? (all[i + 1].start_s - end_s) / 2 : reach_s;
    drawing.svg += fmt::format(R"(<a href="#{}" tabindex="-1">)", anchor);
    drawing.add_rect("reach", start_s - std::min(reach_s, before_s),
                     end_s + std::min(reach_s, after_s), top_em, episode_lane_em);
    drawing.add_rect("bar", start_s, end_s, top_em + inset_em, episode_lane_em - inset_em);
    drawing.svg += "</a>\n";
  }
  drawing.svg += "</g>";
}

// Or an empty lane of apneas would read as a quiet time.
void hatch_unwatched(const std::vector<EpisodeGroup>& groups, double top_em, Drawing& drawing) {
  for (const EpisodeGroup& group : groups) {
    if (group.look.kind != v1::EPISODE_KIND_UNWATCHED &&
        group.look.kind != v1::EPISODE_KIND_BREATHING_UNWATCHED) {
      continue;
    }
    for (const PlacedEpisode& episode : group.episodes) {
      drawing.add_rect("hatched", episode.start_s, episode.end_s, top_em, episode_lane_em);
    }
  }
}

void draw_episode_lanes(const std::vector<EpisodeGroup>& groups, Drawing& drawing) {
  std::string_view lane;
  double top_em = 0;
  for (const EpisodeGroup& group : groups) {
    if (group.episodes.empty() && !group.look.has_lane_when_none) continue;
    if (group.look.lane != lane)
      top_em = drawing.add_lane(group.look.lane, "text", episode_lane_em);
    lane = group.look.lane;
    if (group.look.has_wave) hatch_unwatched(groups, top_em, drawing);
    draw_episodes(group, top_em, drawing);
  }
}

// The more urgent is taller, and is drawn over the others.
void draw_alerts(const v1::NightReport& report, const NightClock& clock, Drawing& drawing) {
  constexpr double rank_em = 0.5;
  constexpr int highest = v1::ALERT_PRIORITY_HIGH;
  const double top_em = drawing.add_lane("Alerts", "text", highest * rank_em);
  for (int rank = 1; rank <= highest; ++rank) {
    drawing.svg += fmt::format(R"(<g class="ink-p{}">)", rank);
    for (const v1::Alert& alert : report.alerts()) {
      if (rank_of(alert.priority()) != rank) continue;
      drawing.add_rect("bar", clock.at_s(alert.raise_time()),
                       alert.has_end_time() ? clock.at_s(alert.end_time()) : clock.length_s(),
                       top_em + (highest - rank) * rank_em, rank * rank_em);
    }
    drawing.svg += "</g>\n";
  }
}

// A narrow screen leaves the minor labels out.
void draw_time_axis(const NightClock& clock, Drawing& drawing) {
  const double top_em = drawing.bottom_em;
  const std::vector<NightClock::Tick> ticks = clock.ticks();
  const size_t major_every = ticks.size() > 8 ? 3 : 2;
  bool has_notes = false;
  for (size_t i = 0; i < ticks.size(); ++i) {
    drawing.svg += fmt::format(R"(<line x1="{0:.2f}%" x2="{0:.2f}%" y2="{1:.2f}em" opacity=".6"/>)"
                               R"(<text class="middle{2}" x="{0:.2f}%" y="{3:.2f}em">{4}</text>)",
                               drawing.percent(ticks[i].at_s), top_em,
                               i % major_every == 0 ? "" : " minor", top_em + 0.7, ticks[i].label);
    if (ticks[i].note.empty()) continue;
    has_notes = true;
    drawing.svg +=
        fmt::format(R"(<text class="middle{}" x="{:.2f}%" y="{:.2f}em"><tspan>{}</tspan></text>)",
                    i % major_every == 0 ? "" : " minor", drawing.percent(ticks[i].at_s),
                    top_em + 1.7, ticks[i].note);
  }
  drawing.bottom_em += has_notes ? 2.3 : 1.4;
}

}  // namespace

std::string night_picture(const v1::NightReport& report, const std::vector<EpisodeGroup>& groups,
                          const NightClock& clock) {
  Drawing drawing{clock.length_s()};
  draw_in_bed(report, clock, drawing);
  draw_episode_lanes(groups, drawing);
  for (const VitalDefinition& vital : vital_table) draw_vital_lane(report, clock, vital, drawing);
  draw_alerts(report, clock, drawing);
  draw_time_axis(clock, drawing);
  return fmt::format(
      R"(<svg class="night" height="{0:.2f}em" style="--lines: {0:.2f}" role="img" aria-label="The whole night">)"
      R"svg(<pattern id="hatch" width="4" height="4" patternUnits="userSpaceOnUse" patternTransform="rotate(45)">)svg"
      R"(<line x1="2" x2="2" y2="4"/></pattern>)"
      "\n{1}</svg>",
      drawing.bottom_em, drawing.svg);
}

}  // namespace vitals::report

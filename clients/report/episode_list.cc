#include "clients/report/episode_list.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "clients/report/words.h"
#include "pipeline/core/vital_table.h"

namespace vitals::report {
namespace {

bool is_drawable(const v1::Episode::Wave& wave) {
  return wave.rate_hz() > 0 && wave.samples_size() > 1;
}

std::string particulars_of(const EpisodeLook& look, const PlacedEpisode& placed) {
  const v1::Episode& episode = placed.entry->episode();
  std::vector<std::string> parts{length_words(placed.end_s - placed.start_s)};
  if (episode.has_depth_share()) {
    parts.push_back(fmt::format("{:.0f} % of the usual depth", 100 * episode.depth_share()));
  }
  if (episode.has_lowest_spo2_percent()) {
    const bool fell = episode.spo2_fall_percent() >= 1;
    parts.push_back(
        fmt::format("{} {}{} %", spo2_vital.labels.tile,
                    fell ? fmt::format("fell by {:.0f} to ", episode.spo2_fall_percent()) : "",
                    saturation_words(episode.lowest_spo2_percent())));
  }
  if (look.has_wave && !placed.entry->counted()) parts.emplace_back("not in events an hour");
  return joined(parts);
}

// In seconds across, and in the wave's own units down.
std::string wave_path(const v1::Episode::Wave& wave, double start_s) {
  std::string path = fmt::format(
      R"svg(<path class="trace" transform="translate({:.2f}) scale({:.6f} -1)" d="M0 {}l)svg",
      start_s, 1 / wave.rate_hz(), wave.samples(0));
  for (int i = 1; i < wave.samples_size(); ++i) {
    path += fmt::format(" 1 {}", int64_t{wave.samples(i)} - wave.samples(i - 1));
  }
  return path + R"("/>)";
}

// Its times count from the start of the episode, which is shaded.
std::string wave_picture(const PlacedEpisode& placed, const NightClock& clock) {
  const double length_s = placed.end_s - placed.start_s;
  double from_s = 0;
  double to_s = std::max(1.0, length_s);
  std::string paths;
  for (const v1::Episode::Wave& wave : placed.entry->episode().waves()) {
    if (!is_drawable(wave)) continue;
    const double start_s = clock.at_s(wave.start_time()) - placed.start_s;
    from_s = std::min(from_s, start_s);
    to_s = std::max(to_s, start_s + wave.samples_size() / wave.rate_hz());
    paths += wave_path(wave, start_s);
  }
  const double width_s = to_s - from_s;
  const double step_s = 10 * std::ceil(width_s / 70);
  std::string ticks;
  for (int i = static_cast<int>(std::ceil(from_s / step_s + 0.2)); (i + 0.2) * step_s < to_s; ++i) {
    ticks += fmt::format(R"(<text class="middle" x="{:.1f}%" y="10.3em">{:.0f} s</text>)",
                         100 * (i * step_s - from_s) / width_s, i * step_s);
  }
  return fmt::format(
      R"(<svg role="img" aria-label="The breathing wave, with the episode shaded">)"
      R"(<svg height="9.5em" viewBox="{:.2f} -105 {:.2f} 210" preserveAspectRatio="none">)"
      R"(<g class="ink-breath"><rect class="spread" y="-105" width="{:.2f}" height="210"/>{}</g>)"
      "</svg>{}</svg>",
      from_s, width_s, length_s, paths, ticks);
}

std::string wave_or_why_not(const EpisodeLook& look, const PlacedEpisode& placed,
                            const NightClock& clock) {
  if (std::ranges::any_of(placed.entry->episode().waves(), is_drawable)) {
    return wave_picture(placed, clock);
  }
  return look.has_wave ? "<p>Its breathing wave was not kept.</p>"
                       : "<p>A breathing wave is kept only of apneas and hypopneas.</p>";
}

// Its neighbours are a tap away, since a finger is wider than an apnea in the picture.
std::string panel_of(const EpisodeGroup& group, size_t index, const NightClock& clock) {
  const PlacedEpisode& placed = group.episodes[index];
  const auto link_to = [&](size_t other) {
    return other < group.episodes.size() ? " href=\"#" + group.episodes[other].anchor + '"' : "";
  };
  return fmt::format(
      R"(<aside class="episode" id="{}"><h2>{} at {} <small>{} of {}</small></h2><p>{}</p>{})"
      R"(<nav><a{}>‹ Earlier</a><a{}>Later ›</a><a href="#closed">Close</a></nav></aside>)"
      "\n",
      placed.anchor, group.look.title, clock.second(placed.start_s), index + 1,
      group.episodes.size(), particulars_of(group.look, placed),
      wave_or_why_not(group.look, placed, clock), link_to(index - 1), link_to(index + 1));
}

}  // namespace

std::string episode_list(const std::vector<EpisodeGroup>& groups, const NightClock& clock) {
  std::string lists;
  std::string panels;
  for (const EpisodeGroup& group : groups) {
    if (group.episodes.empty()) continue;
    lists += fmt::format("<details><summary>{} <small>{}</small></summary><ul>\n", group.look.title,
                         group.episodes.size());
    for (size_t index = 0; index < group.episodes.size(); ++index) {
      const PlacedEpisode& placed = group.episodes[index];
      lists += fmt::format("<li><a href=\"#{}\"><b>{}</b> {}</a></li>\n", placed.anchor,
                           clock.second(placed.start_s), particulars_of(group.look, placed));
      panels += panel_of(group, index, clock);
    }
    lists += "</ul></details>\n";
  }
  return "<div>" + lists + "</div>\n" + panels;
}

}  // namespace vitals::report

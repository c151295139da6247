#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include <fmt/core.h>

namespace vitals::report {

// SVG that grows downwards, lane by lane. Across it is in percent and down in em, so that the
// picture takes any width and its words keep their size.
struct Drawing {
  double length_s;
  double bottom_em = 0;
  std::string svg{};

  double percent(double at_s) const { return 100 * std::clamp(at_s / length_s, 0.0, 1.0); }

  void add_rect(std::string_view style, double from_s, double to_s, double top_em,
                double height_em) {
    svg += fmt::format(
        R"(<rect class="{}" x="{:.3f}%" width="{:.3f}%" y="{:.2f}em" height="{:.2f}em"/>)", style,
        percent(from_s), std::max(0.0, percent(to_s) - percent(from_s)), top_em, height_em);
  }

  // `inset_em` leaves room for a scale between the name and the lane. Returns the lane's top.
  double add_lane(std::string_view name, std::string_view ink, double height_em,
                  double inset_em = 0.5) {
    constexpr double gap_em = 0.25;
    const double top_em = bottom_em;
    add_rect("lane", 0, length_s, top_em, height_em);
    svg += fmt::format(R"(<text class="name ink-{}" x="-{}em" y="{:.2f}em">{}</text>)"
                       "\n",
                       ink, inset_em, top_em + height_em / 2, name);
    bottom_em += height_em + gap_em;
    return top_em;
  }
};

}  // namespace vitals::report

#include "clients/ctl/analyze/chart.h"

#include <iterator>
#include <optional>

#include <fmt/format.h>

#include "clients/ctl/analyze/rows.h"
#include "clients/report/markup.h"

namespace vitals::analyze {
namespace {

constexpr double page_width = 1280;
constexpr double margin = 24;
constexpr double left = 196;
constexpr double right = page_width - 32;

constexpr std::string_view faint = R"(fill="#667085")";
constexpr std::string_view strong = R"(font-weight="bold" font-size="13")";

// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

double time_step_s(Interval time_s) {
  const double least = (time_s.to - time_s.from) / 14;
  for (const double step : {1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800}) {
    if (step >= least) return step;
  }
  return 3600 * std::max(1.0, round_step(least / 3600));
}

std::vector<double> multiples(double step, Interval within) {
  std::vector<double> marks;
  for (auto i = static_cast<int64_t>(std::ceil(within.from / step - 1e-6));
       static_cast<double>(i) <= within.to / step + 1e-6; ++i) {
    marks.push_back(static_cast<double>(i) * step);
  }
  return marks;
}

}  // namespace

Chart::Chart(std::string_view title, std::string_view subtitle) : bottom_(62) {
  text(margin, 32, R"(font-weight="bold" font-size="18")", title);
  text(margin, 52, faint, subtitle);
}

void Chart::begin_panel(std::string_view name, std::string_view unit, double height) {
  top_ = bottom_ + 16;
  bottom_ = top_ + height;
  text(margin, top_ + 15, strong, name);
  if (!unit.empty()) text(margin, top_ + 31, faint, unit);
  draw_background();
}

void Chart::begin_lane(std::string_view name) {
  top_ = bottom_ + 6;
  bottom_ = top_ + 16;
  text(margin, top_ + 12, "", name);
  draw_background();
}

void Chart::draw_background() {
  box(left, top_, right - left, bottom_ - top_, "#f9fafb");
  for (const double time_s : multiples(time_step_s(time_s_), time_s_)) {
    rule(x_of(time_s), top_, x_of(time_s), bottom_);
  }
}

void Chart::shade(const Trace& states, std::span<const Shade> shades) {
  const auto& slices = states.slices();
  for (size_t begin = 0, end = 0; begin < slices.size(); begin = end) {
    while (end < slices.size() && slices[end].high == slices[begin].high) ++end;
    if (slices[begin].is_empty()) continue;
    const std::string_view colour = shades[static_cast<size_t>(slices[begin].high)].colour;
    const double x = x_of(static_cast<double>(begin) * states.slice_s());
    const double width = x_of(static_cast<double>(end) * states.slice_s()) - x;
    // However long the recording, a short event stays visible.
    if (!colour.empty()) box(x, top_, std::max(width, 1.0), bottom_ - top_, colour);
  }
}

void Chart::scale(Interval values, bool is_labelled) {
  values_ = values;
  if (!is_labelled) return;
  const double step = round_step((values.to - values.from) * 26 / (bottom_ - top_));
  values_ = {std::floor(values.from / step) * step, std::ceil(values.to / step) * step};
  for (const double value : multiples(step, values_)) {
    rule(left, y_of(value), right, y_of(value));
    text(left - 6, y_of(value) + 4, R"(fill="#667085" text-anchor="end")",
         fmt::format("{:g}", value));
  }
}

void Chart::line(const Trace& trace, std::string_view colour, double start_s) {
  // Slices may be finer than the samples, so only a longer run of empty ones is a gap.
  constexpr double longest_step_s = 0.5;
  std::string path;
  std::optional<double> last_s;
  for (size_t index = 0; index < trace.slices().size(); ++index) {
    const Trace::Slice& slice = trace.slices()[index];
    if (slice.is_empty()) continue;
    const double time_s = start_s + (static_cast<double>(index) + 0.5) * trace.slice_s();
    const bool joins = last_s && time_s - *last_s < std::max(longest_step_s, 1.5 * trace.slice_s());
    fmt::format_to(std::back_inserter(path), "{}{:.1f} {:.1f}", joins ? 'L' : 'M', x_of(time_s),
                   y_of(slice.low));
    if (!joins || slice.high > slice.low) {
      fmt::format_to(std::back_inserter(path), "V{:.1f}", y_of(slice.high));
    }
    last_s = time_s;
  }
  if (path.empty()) return;
  body_ += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}" )"
                       R"(stroke-linejoin="round" stroke-linecap="round"/>)"
                       "\n",
                       path, colour, trace.slice_s() < 1 ? 1.1 : 1.8);
}

void Chart::time_axis() {
  bottom_ += 18;
  for (const double time_s : multiples(time_step_s(time_s_), time_s_)) {
    text(x_of(time_s), bottom_, R"(fill="#667085" text-anchor="middle")", clock_text(time_s));
  }
}

void Chart::legend(std::span<const Shade> shades) {
  bottom_ += 24;
  double x = left;
  for (const Shade& shade : shades) {
    if (shade.colour.empty()) continue;
    box(x, bottom_ - 11, 14, 14, shade.colour);
    text(x + 19, bottom_, faint, shade.label);
    x += 40 + 6.5 * static_cast<double>(shade.label.size());
  }
}

void Chart::heading(std::string_view words) {
  bottom_ += 36;
  text(margin, bottom_, R"(font-weight="bold" font-size="15")", words);
}

std::string Chart::svg() const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(font-family="sans-serif" font-size="12" fill="#101828">)"
      "\n"
      R"(<rect width="100%" height="100%" fill="white"/>)"
      "\n{2}</svg>\n",
      page_width, bottom_ + margin, body_);
}

double Chart::x_of(double time_s) const {
  const double share = (time_s - time_s_.from) / (time_s_.to - time_s_.from);
  return left + std::clamp(share, 0.0, 1.0) * (right - left);
}

double Chart::y_of(double value) const {
  const double share = (value - values_.from) / (values_.to - values_.from);
  return bottom_ - std::clamp(share, 0.0, 1.0) * (bottom_ - top_);
}

void Chart::text(double x, double y, std::string_view style, std::string_view words) {
  body_ += fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, style,
                       report::escaped(words));
}

void Chart::box(double x, double y, double width, double height, std::string_view colour) {
  body_ += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)"
                       "\n",
                       x, y, width, height, colour);
}

void Chart::rule(double x1, double y1, double x2, double y2) {
  body_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="black" opacity="0.08"/>)"
                       "\n",
                       x1, y1, x2, y2);
}

}  // namespace vitals::analyze

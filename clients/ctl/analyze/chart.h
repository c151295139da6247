#pragma once

#include <span>
#include <string>
#include <string_view>

#include "clients/ctl/analyze/trace.h"

namespace vitals::analyze {

struct Interval {
  double from = 0;
  double to = 1;
};

struct Shade {
  std::string_view label;
  std::string_view colour;  // empty for none
};

// An SVG page of panels, one below the other, that share a time axis.
class Chart {
 public:
  Chart(std::string_view title, std::string_view subtitle);

  // The span of the panels that follow.
  void set_time(Interval time_s) { time_s_ = time_s; }
  void begin_panel(std::string_view name, std::string_view unit, double height);
  // A thin panel close under the last, for one row of states.
  void begin_lane(std::string_view name);
  // Colours the panel's background; the values of `states` are indices into `shades`.
  void shade(const Trace& states, std::span<const Shade> shades);
  // Sets the panel's vertical span, rounded outwards and marked if `is_labelled`.
  void scale(Interval values, bool is_labelled);
  // `start_s` is the time of the trace's first slice.
  void line(const Trace& trace, std::string_view colour, double start_s = 0);
  void time_axis();
  void legend(std::span<const Shade> shades);
  void heading(std::string_view words);

  std::string svg() const;

 private:
  void draw_background();
  double x_of(double time_s) const;
  double y_of(double value) const;
  void text(double x, double y, std::string_view style, std::string_view words);
  void box(double x, double y, double width, double height, std::string_view colour);
  void rule(double x1, double y1, double x2, double y2);

  std::string body_;
  Interval time_s_;
  Interval values_;
  double top_ = 0;     // of the current panel
  double bottom_ = 0;  // of all that is drawn
};

}  // namespace vitals::analyze

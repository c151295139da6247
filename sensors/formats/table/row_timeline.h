#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "pipeline/core/frame.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/stray_stamps.h"
#include "sensors/formats/table/timing.h"

namespace vitals::table {

// Gives each row its time, and gathers evenly spaced rows into frames.
class RowTimeline {
 public:
  RowTimeline(const Timing& timing, std::shared_ptr<const FrameFormat> format);

  // A row with a NaN or a stray stamp takes its place in time, but is left out. Rows without a
  // stamp, or with the stamp of the row before, are spread evenly up to the next stamp.
  void add(std::optional<Stamp> stamp, std::span<const float> values);
  // In place of add(), for rows whose times are exact. skip() tells of rows that are missing.
  void place(double time_s, std::span<const float> values);
  void skip(uint64_t rows) { lost_ += rows; }
  void finish();
  std::optional<Frame> take();

  FrameTime elapsed() const { return elapsed_; }
  // Warns of stamps that strayed, skipped rows or jumped.
  void report(const std::filesystem::path& path, const WarningHandler& warn) const;

 private:
  void hold_judged_rows();
  void hold(std::optional<Stamp> stamp, std::span<const float> values);
  void follow(const Stamp& stamp);
  void release(double step_s);
  void close_frame();
  size_t held_rows() const { return held_.size() / format_->row_size(); }

  Timing timing_;
  std::shared_ptr<const FrameFormat> format_;
  StrayStamps strays_;
  std::deque<float> unjudged_;  // the rows whose stamps it has
  std::vector<float> judged_row_;
  std::optional<long double> origin_s_;  // the stamp of time 0
  double last_stamp_s_ = 0;
  // Rows wait here until a later stamp shows how long they took.
  std::vector<float> held_;
  double held_from_s_ = 0;
  double longest_step_s_ = 0;  // between the stamps of those rows
  uint64_t rows_placed_ = 0;
  Frame open_;
  std::deque<Frame> ready_;
  FrameTime elapsed_{};
  // For the next row. A frame's grid may put the one before a little later than it was.
  FrameTime earliest_{};
  uint64_t lost_ = 0;
  uint64_t stray_rows_ = 0;
  uint64_t jumps_ = 0;  // back, or ahead by over an hour
  uint64_t missing_rows_ = 0;
  bool restarted_ = false;
};

}  // namespace vitals::table

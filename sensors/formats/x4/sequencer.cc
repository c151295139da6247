#include "sensors/formats/x4/sequencer.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vitals::x4 {
namespace {

std::vector<float> interleaved(const std::vector<float>& planar) {
  const size_t bins = planar.size() / 2;
  std::vector<float> values(planar.size());
  for (size_t bin = 0; bin < bins; ++bin) {
    values[2 * bin] = planar[bin];
    values[2 * bin + 1] = planar[bins + bin];
  }
  return values;
}

}  // namespace

void Sequencer::begin(const FrameFormat& format, FrameTime start) {
  restarted_ = !recent_hashes_.empty();
  if (!format_ || *format_ != format) format_ = std::make_shared<const FrameFormat>(format);
  start_ = start;
  index_ = 0;
  counter_.reset();
}

std::optional<Frame> Sequencer::accept(const Record& record) {
  if (!advance_to(record.counter)) return std::nullopt;
  const bool sound = is_sound(record);
  if (!sound || !is_new(record)) {
    ++(sound ? counts_.repeated : counts_.unsound);
    ++lost_;
    return std::nullopt;
  }
  return Frame{.time = time(),
               .format = format_,
               .values = format_->is_complex ? interleaved(record.values) : record.values,
               .lost_before = std::exchange(lost_, 0),
               .restarted = std::exchange(restarted_, false)};
}

FrameTime Sequencer::time() const {
  return format_ ? start_ + from_seconds(static_cast<double>(index_) / format_->rate_hz) : start_;
}

FrameTime Sequencer::next_time() const {
  return counter_ ? time() + from_seconds(1 / format_->rate_hz) : time();
}

bool Sequencer::advance_to(uint32_t counter) {
  const auto previous = std::exchange(counter_, counter);
  if (!previous) return true;
  const uint32_t step = counter - *previous;  // wraps as the counter does
  if (step == 0) {
    ++counts_.repeated;
    return false;
  }
  if (step > limits_.longest_gap_s * format_->rate_hz) {
    ++counts_.restarts;
    ++index_;
    restarted_ = true;
    return true;
  }
  index_ += step;
  lost_ += step - 1;
  counts_.missing += step - 1;
  return true;
}

bool Sequencer::is_sound(const Record& record) const {
  const auto in_range = [&](float value) { return std::abs(value) <= limits_.largest_value; };
  return record.values.size() == format_->row_size() &&
         std::ranges::all_of(record.values, in_range) &&
         std::ranges::any_of(record.values, [](float value) { return value != 0; });
}

// Receiver noise makes every true frame differ from all others.
bool Sequencer::is_new(const Record& record) {
  const size_t hash = std::hash<std::string_view>()(as_text(bytes_of(record.values)));
  if (std::ranges::count(recent_hashes_, hash) > 0) return false;
  recent_hashes_.push_back(hash);
  if (recent_hashes_.size() > limits_.remembered_frames) recent_hashes_.pop_front();
  return true;
}

Record record_of(const Frame& frame, uint32_t counter) {
  Record record{.counter = counter, .values = frame.values};
  if (!frame.format->is_complex) return record;
  const size_t bins = frame.format->width;
  for (size_t bin = 0; bin < bins; ++bin) {
    record.values[bin] = frame.values[2 * bin];
    record.values[bins + bin] = frame.values[2 * bin + 1];
  }
  return record;
}

}  // namespace vitals::x4

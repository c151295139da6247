#include "server/frames/frame_past.h"

#include <algorithm>
#include <utility>

#include "server/frames/bed_past.h"

namespace vitals {
namespace {

using dsp::PackedRows;

constexpr size_t largest_past_bytes = 48 << 20;

// Whether they are single rows of one radar, with nothing between them.
bool can_be_packed(const std::vector<TappedFrame>& frames) {
  const TappedFrame& first = frames.front();
  return first.frame.format->range && std::ranges::all_of(frames, [&](const TappedFrame& each) {
           const bool follows = each.frame.lost_before == 0 && !each.frame.restarted;
           return each.frame.format == first.frame.format && each.origin == first.origin &&
                  each.frame.values.size() == first.frame.format->row_size() &&
                  (follows || &each == &first);
         });
}

std::vector<std::vector<float>> unpack(const PackedRows& packed) {
  std::vector<std::vector<float>> rows(PackedRows::rows, std::vector<float>(packed.width()));
  PackedRows::Tile tile{};
  for (size_t column = 0; column < packed.width(); column += PackedRows::tile_width) {
    packed.unpack(column, tile);
    const size_t count = std::min(PackedRows::tile_width, packed.width() - column);
    for (size_t row = 0; row < rows.size(); ++row)
      std::copy_n(tile.at(row).begin(), count, &rows[row][column]);
  }
  return rows;
}

std::shared_ptr<const v1::FrameOrigin> marked_as_rounded(const v1::FrameOrigin& origin) {
  auto marked = std::make_shared<v1::FrameOrigin>(origin);
  marked->set_description(origin.description() + " (rounded to save memory)");
  return marked;
}

}  // namespace

void FramePast::add(TappedFrame tapped) {
  if (stretches_.empty() || stretches_.back().packed ||
      stretches_.back().frames.size() == PackedRows::rows) {
    stretches_.emplace_back().frames.reserve(PackedRows::rows);
  }
  Stretch& newest = stretches_.back();
  last_time_ = newest.end = tapped.frame.time;
  newest.bytes += tapped.bytes();
  bytes_ += tapped.bytes();
  newest.frames.push_back(std::move(tapped));
  if (rounds_ && newest.frames.size() == PackedRows::rows && can_be_packed(newest.frames))
    pack(newest);
  while (stretches_.size() > 1 && (*last_time_ - stretches_.front().end > evidence_span_before ||
                                   bytes_ > largest_past_bytes)) {
    bytes_ -= stretches_.front().bytes;
    stretches_.pop_front();
  }
}

void FramePast::pack(Stretch& stretch) {
  std::vector<float> values;
  values.reserve(stretch.frames.size() * stretch.frames.front().frame.values.size());
  stretch.stamps.reserve(stretch.frames.size());
  for (const TappedFrame& each : stretch.frames) {
    values.insert(values.end(), each.frame.values.begin(), each.frame.values.end());
    stretch.stamps.push_back({each.frame.time, each.received});
  }
  stretch.packed.emplace(values, PackedRows::Precision::rounded);
  stretch.frames.front().frame.values = std::vector<float>();
  stretch.frames = std::vector{stretch.frames.front()};
}

void FramePast::clear() {
  stretches_.clear();
  last_time_.reset();
  bytes_ = 0;
}

void FramePast::for_each(const std::function<void(TappedFrame)>& take) const {
  const auto take_if_recent = [&](const TappedFrame& tapped) {
    if (*last_time_ - tapped.frame.time <= evidence_span_before) take(tapped);
  };
  std::shared_ptr<const v1::FrameOrigin> plain;
  std::shared_ptr<const v1::FrameOrigin> marked;
  for (const Stretch& stretch : stretches_) {
    if (!stretch.packed) {
      std::ranges::for_each(stretch.frames, take_if_recent);
      continue;
    }
    TappedFrame tapped = stretch.frames.front();
    if (std::exchange(plain, tapped.origin) != tapped.origin) marked = marked_as_rounded(*plain);
    tapped.origin = marked;
    auto rows = unpack(*stretch.packed);
    for (size_t row = 0; row < rows.size(); ++row) {
      tapped.frame.time = stretch.stamps[row].time;
      tapped.frame.values = std::move(rows[row]);
      tapped.received = stretch.stamps[row].received;
      take_if_recent(tapped);
      tapped.frame.lost_before = 0;
      tapped.frame.restarted = false;
    }
  }
}

}  // namespace vitals

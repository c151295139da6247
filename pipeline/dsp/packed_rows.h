#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace vitals::dsp {

// Sixteen rows of a stream of floats, which can be held in under a third of their memory.
//
// Rounding keeps each column's first value, and its steps from row to row in a byte each. A value
// is then off by no more than 1/120 of the largest step that its column takes in these rows. So a
// quiet column keeps its noise, and one that stands still stays exact.
class PackedRows {
 public:
  enum class Precision { exact, rounded };

  static constexpr size_t rows = 16;
  static constexpr size_t tile_width = 8;
  using Tile = std::array<std::array<float, tile_width>, rows>;

  // `values` are the rows one after another. They stay exact if any is huge or not finite.
  PackedRows(std::span<const float> values, Precision precision);

  size_t width() const { return width_; }
  bool is_rounded() const { return !steps_.empty(); }

  // Gives the columns from `first_column` on. What lies past the last one means nothing.
  void unpack(size_t first_column, Tile& tile) const;

 private:
  size_t width_;
  std::vector<float> values_;  // of the first row, or of all if they are exact
  // A word holds a column's bytes of four rows. The first row has no step, and its byte is the
  // exponent of what a step of 1 stands for.
  std::vector<int32_t> steps_;
};

}  // namespace vitals::dsp

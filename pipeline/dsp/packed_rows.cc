#include "pipeline/dsp/packed_rows.h"

#include <algorithm>
#include <cstring>

#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

using WordLanes [[gnu::vector_size(vector_bytes)]] = int32_t;
using BitsOfLanes [[gnu::vector_size(vector_bytes)]] = uint32_t;

constexpr size_t rows_in_word = 4;
constexpr int float_fraction_bits = 23;

// Returns whether all the values can be packed. The last lanes overlap those before them.
VITALS_VECTORISED bool pack_steps(const float* values, size_t width, int32_t* words) {
  // Rounding either end of a step can add one to it, and 127 is the most that a byte holds.
  constexpr float longest_step = 126;
  constexpr float largest_value = 1e30F;
  constexpr float rounding = 0x1.8p23F;
  WordLanes fits = ~WordLanes{};
  for (size_t next = 0; next < width; next += float_lane_count) {
    const size_t column = std::min(next, width - float_lane_count);
    const FloatLanes top = lanes_at(values + column);
    FloatLanes before = top;
    FloatLanes largest{};
    for (size_t row = 0; row < PackedRows::rows; ++row) {
      const FloatLanes now = lanes_at(values + row * width + column);
      const FloatLanes step = now > before ? now - before : before - now;
      largest = step > largest ? step : largest;
      fits &= now < largest_value && now > -largest_value;
      before = now;
    }
    for (int lane = 0; lane < float_lane_count; ++lane) {
      if (fits[lane] == 0) return false;
    }
    const BitsOfLanes exponent =
        (reinterpret_cast<BitsOfLanes>(largest / longest_step) >> float_fraction_bits) + 1;
    const FloatLanes per_step = 1 / reinterpret_cast<FloatLanes>(exponent << float_fraction_bits);
    WordLanes place{};
    BitsOfLanes word = exponent;
#pragma GCC unroll 16
    for (size_t row = 1; row < PackedRows::rows; ++row) {
      const FloatLanes moved = (lanes_at(values + row * width + column) - top) * per_step;
      const auto reached = __builtin_convertvector((moved + rounding) - rounding, WordLanes);
      word |= (reinterpret_cast<BitsOfLanes>(reached - place) & 0xff) << (row % rows_in_word * 8);
      place = reached;
      if (row % rows_in_word < rows_in_word - 1) continue;
      std::memcpy(words + row / rows_in_word * width + column, &word, sizeof(word));
      word = BitsOfLanes{};
    }
  }
  return true;
}

VITALS_VECTORISED void add_up_steps(const float* tops, const int32_t* words, size_t width,
                                    PackedRows::Tile& tile) {
  for (size_t column = 0; column < PackedRows::tile_width; column += float_lane_count) {
    const FloatLanes top = lanes_at(tile[0].data() + column) = lanes_at(tops + column);
    BitsOfLanes word{};
    std::memcpy(&word, words + column, sizeof(word));
    const auto scale = reinterpret_cast<FloatLanes>((word & 0xff) << float_fraction_bits);
    WordLanes place{};
#pragma GCC unroll 16
    for (size_t row = 1; row < PackedRows::rows; ++row) {
      if (row % rows_in_word == 0)
        std::memcpy(&word, words + row / rows_in_word * width + column, sizeof(word));
      place += reinterpret_cast<WordLanes>(word << (24 - row % rows_in_word * 8)) >> 24;
      lanes_at(tile[row].data() + column) =
          top + scale * __builtin_convertvector(place, FloatLanes);
    }
  }
}

}  // namespace

// Both vectors end in a tile of zeros, so that the last columns can be read like any others.
PackedRows::PackedRows(std::span<const float> values, Precision precision)
    : width_(values.size() / rows) {
  if (precision == Precision::rounded && width_ >= tile_width) {
    steps_.resize(rows / rows_in_word * width_ + tile_width);
    if (!pack_steps(values.data(), width_, steps_.data())) steps_ = std::vector<int32_t>();
  }
  const std::span kept = is_rounded() ? values.first(width_) : values;
  values_.resize(kept.size() + tile_width);
  std::ranges::copy(kept, values_.begin());
}

void PackedRows::unpack(size_t first_column, Tile& tile) const {
  if (is_rounded())
    return add_up_steps(&values_[first_column], &steps_[first_column], width_, tile);
  for (size_t row = 0; row < rows; ++row)
    std::copy_n(&values_[row * width_ + first_column], tile_width, tile[row].begin());
}

}  // namespace vitals::dsp

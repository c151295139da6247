#include "pipeline/dsp/network.h"

#include <algorithm>

#include "pipeline/core/error.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

struct Inputs {
  const float* first;
  Index width;
  std::span<const Index> shifts;
};

// Fills a tile of `height` rows and `width` vectors of outputs, whose sums all fit in registers.
template <Index height, Index width>
[[gnu::always_inline]] inline void fill_tile(const Layer& layer, const Inputs& in, Index column,
                                             float* out) {
  const float* weights = layer.values.data() + column;
  std::array<FloatLanes, height * width> sums;
#pragma GCC unroll 8
  for (Index k = 0; k < height * width; ++k)
    sums[k] = lanes_at(weights + k % width * float_lane_count);
  for (const Index shift : in.shifts) {
    const float* input = in.first + shift * in.width;
    for (const float* const end = input + in.width; input < end; ++input) {
      weights += layer.outputs;
#pragma GCC unroll 8
      for (Index k = 0; k < height * width; ++k)
        sums[k] += input[k / width * in.width] * lanes_at(weights + k % width * float_lane_count);
    }
  }
#pragma GCC unroll 8
  for (Index k = 0; k < height * width; ++k)
    lanes_at(out + k / width * layer.outputs + column + k % width * float_lane_count) = sums[k];
}

// Returns how many of the `rows` it has filled.
template <Index height, Index width>
[[gnu::always_inline]] inline Index fill_rows(const Layer& layer, Inputs in, Index first,
                                              Index rows, float* out) {
  for (in.first += first * in.width; first + height <= rows; first += height) {
    for (Index column = 0; column < layer.outputs; column += width * float_lane_count)
      fill_tile<height, width>(layer, in, column, out + first * layer.outputs);
    in.first += height * in.width;
  }
  return first;
}

VITALS_VECTORISED void apply_layer(const Layer& layer, const Inputs& in, Index rows, float* out) {
  constexpr Index wide = 4;
  const Index done = layer.outputs % (wide * float_lane_count) == 0
                         ? fill_rows<2, wide>(layer, in, 0, rows, out)
                         : fill_rows<2 * wide, 1>(layer, in, 0, rows, out);
  fill_rows<1, 1>(layer, in, done, rows, out);
}

}  // namespace

Rows Layer::across(const Rows& rows, std::span<const Index> shifts, Index count) const {
  if (rows.cols() * std::ssize(shifts) != inputs || std::ranges::min(shifts) < 0 ||
      std::ranges::max(shifts) + count > rows.rows()) {
    throw invalid_argument("a network's weights do not fit its inputs; train it again");
  }
  Rows out(count, outputs);
  apply_layer(*this, {rows.data(), rows.cols(), shifts}, count, out.data());
  return out;
}

Network network_of(std::span<const float> numbers) {
  Network network;
  while (!numbers.empty()) {
    const auto inputs = static_cast<Index>(numbers[0]);
    const auto outputs = static_cast<Index>(numbers[1]);
    const auto count = static_cast<size_t>((inputs + 1) * outputs);
    network.push_back({inputs, outputs, numbers.subspan(2, count)});
    numbers = numbers.subspan(2 + count);
  }
  return network;
}

double chance_by(const Network& network, std::span<const float> inputs) {
  Rows row = Eigen::Map<const Rows>(inputs.data(), 1, std::ssize(inputs));
  for (size_t k = 0; k + 1 < network.size(); ++k) row = rectified(network[k](row));
  return logistic(network.back()(row)(0, 0));
}

}  // namespace vitals::dsp

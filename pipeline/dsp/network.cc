#include "pipeline/dsp/network.h"

#include <algorithm>
#include <cstring>

#include "pipeline/core/error.h"
#include "pipeline/dsp/lanes.h"

namespace vitals::dsp {
namespace {

struct Job {
  const Layer& layer;
  const float* inputs;
  Index width;  // of a row of inputs
  std::span<const Index> shifts;
  float* outputs;
  Index rows;
  Layer::Finish finish;
};

// Fills `height` rows by `width` vectors of outputs, whose sums all fit in registers. Each sum is
// made in the same order whatever the tile and the vector.
template <class Vector, Index height, Index width>
[[gnu::always_inline]] inline void fill_tile(const Job& job, Index row, Index column) {
  constexpr Index lanes = sizeof(Vector) / sizeof(float);
  const Index spacing = job.layer.outputs;
  const float* weights = job.layer.values.data() + column;
  std::array<Vector, height * width> sums;
  std::array<Vector, width> loaded;
#pragma GCC unroll 20
  for (Index k = 0; k < height * width; ++k)
    std::memcpy(&sums[k], weights + k % width * lanes, sizeof(Vector));
  for (const Index shift : job.shifts) {
    const float* input = job.inputs + (row + shift) * job.width;
    for (const float* const end = input + job.width; input < end; ++input) {
      weights += spacing;
#pragma GCC unroll 4
      for (Index k = 0; k < width; ++k)
        std::memcpy(&loaded[k], weights + k * lanes, sizeof(Vector));
#pragma GCC unroll 20
      for (Index k = 0; k < height * width; ++k)
        sums[k] += input[k / width * job.width] * loaded[k % width];
    }
  }
  float* const first = job.outputs + row * spacing + column;
  const Layer::Finish finish = job.finish;
#pragma GCC unroll 20
  for (Index k = 0; k < height * width; ++k) {
    float* const place = first + k / width * spacing + k % width * lanes;
    Vector result = sums[k];
    if (finish == Layer::Finish::rectified) result = result < 0 ? Vector{} : result;
    if (finish == Layer::Finish::added) {
      std::memcpy(loaded.data(), place, sizeof(Vector));
      result += loaded[0];
    }
    std::memcpy(place, &result, sizeof(Vector));
  }
}

// Goes on from `row`, and returns the first that is left over.
template <class Vector, Index height, Index width>
[[gnu::always_inline]] inline Index fill_rows(const Job& job, Index row) {
  constexpr Index columns = width * sizeof(Vector) / sizeof(float);
  for (; row + height <= job.rows; row += height) {
    for (Index column = 0; column < job.layer.outputs; column += columns)
      fill_tile<Vector, height, width>(job, row, column);
  }
  return row;
}

// The beat network gets ten rows a second, so tiles are five or ten high.
VITALS_VECTORISED void apply_layer(const Job& job) {
  if (job.layer.outputs % (Index{2} * float_lane_count) == 0) {
    fill_rows<FloatLanes, 1, 2>(job, fill_rows<FloatLanes, 5, 2>(job, 0));
  } else {
    fill_rows<FloatLanes, 1, 1>(job, fill_rows<FloatLanes, 10, 1>(job, 0));
  }
}

#if defined(__x86_64__)
[[gnu::target("avx512f")]] void apply_layer_with_avx512(const Job& job) {
  if (job.layer.outputs % (Index{2} * wide_lane_count) == 0) {
    const Index row = fill_rows<WideLanes, 10, 2>(job, 0);
    fill_rows<WideLanes, 1, 2>(job, fill_rows<WideLanes, 4, 2>(job, row));
  } else {
    fill_rows<WideLanes, 1, 1>(job, fill_rows<WideLanes, 10, 1>(job, 0));
  }
}
#endif

}  // namespace

void Layer::apply(const Eigen::Ref<const Rows>& rows, std::span<const Index> shifts, Rows& out,
                  Finish finish) const {
  if (rows.cols() * std::ssize(shifts) != inputs || rows.outerStride() != rows.cols() ||
      std::ranges::min(shifts) < 0 || std::ranges::max(shifts) + out.rows() > rows.rows() ||
      out.cols() != outputs) {
    throw invalid_argument("a network's weights do not fit its inputs; train it again");
  }
  const Job job{*this, rows.data(), rows.cols(), shifts, out.data(), out.rows(), finish};
#if defined(__x86_64__)
  if (outputs % wide_lane_count == 0 && has_wide_lanes()) return apply_layer_with_avx512(job);
#endif
  apply_layer(job);
}

Rows Layer::across(const Rows& rows, std::span<const Index> shifts, Index count,
                   Finish finish) const {
  Rows out(count, outputs);
  apply(rows, shifts, out, finish);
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
  for (size_t k = 0; k + 1 < network.size(); ++k) row = network[k].rectified(row);
  return logistic(network.back()(row)(0, 0));
}

}  // namespace vitals::dsp

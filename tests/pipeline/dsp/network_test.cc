#include "pipeline/dsp/network.h"

#include <gtest/gtest.h>

#include "pipeline/core/error.h"

namespace vitals::dsp {
namespace {

TEST(Network, AppliesALayerAcrossShiftedRowsOfAnyCountAndWidth) {
  constexpr Index width = 5;
  for (const Index outputs : {8, 16, 24, 32, 64}) {
    for (const Index count : {1, 2, 9, 19}) {
      const Rows values = Rows::Random(2 * width + 1, outputs);
      const Layer layer{2 * width, outputs, {values.data(), static_cast<size_t>(values.size())}};
      const Rows rows = Rows::Random(count + 3, width);
      Rows wanted = rows.topRows(count) * values.middleRows(1, width) +
                    rows.bottomRows(count) * values.bottomRows(width);
      wanted.rowwise() += values.row(0);
      EXPECT_TRUE(layer.across(rows, std::array<Index, 2>{0, 3}, count).isApprox(wanted))
          << outputs << " outputs of " << count << " rows";
      Rows twice = layer.across(rows, std::array<Index, 2>{0, 3}, count, Layer::Finish::rectified);
      layer.apply(rows, std::array<Index, 2>{0, 3}, twice, Layer::Finish::added);
      EXPECT_TRUE(twice.isApprox(wanted.cwiseMax(0.0F) + wanted));
      EXPECT_THROW(layer.across(rows, std::array<Index, 2>{0, 4}, count), Error);
      EXPECT_THROW(layer(rows), Error);
    }
  }
}

TEST(Network, ReadsItsLayersAndRectifiesAllButTheLast) {
  std::vector<float> numbers{1, 8};
  numbers.insert(numbers.end(), 8, 0);
  numbers.insert(numbers.end(), {1, -1, 0, 0, 0, 0, 0, 0, 8, 8});
  numbers.insert(numbers.end(), 9 * 8UL, -1);
  const Network network = network_of(numbers);
  for (const float input : {-2.0F, 2.0F})
    EXPECT_NEAR(chance_by(network, std::array{input}), 1 / (1 + std::exp(3)), 1e-6);
}

}  // namespace
}  // namespace vitals::dsp

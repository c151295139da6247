#include "pipeline/stages/breathing/breath_depth.h"

#include <algorithm>
#include <vector>

namespace vitals {
namespace {

constexpr size_t recent_s = 90;
// More than one deep breath or one settling movement lasts.
constexpr size_t enough_s = 20;
constexpr double lasting_s = 1800;

}  // namespace

void BreathDepth::add(double depth) {
  recent_.push_back(depth);
  if (recent_.size() > recent_s) recent_.pop_front();
  if (recent_.size() < enough_s && lasting_ > 0) return;
  std::vector<double> sorted(recent_.begin(), recent_.end());
  std::ranges::sort(sorted);
  usual_ = sorted[(sorted.size() - 1) / 2];
  if (recent_.size() < enough_s) return;
  lasting_ = std::max(usual_, lasting_ + (usual_ - lasting_) / lasting_s);
}

double BreathDepth::threshold(double share, double least_breath) const {
  if (lasting_ == 0) return std::max(share * usual_, least_breath);
  const double trust = recent_.size() < enough_s ? 0.7 : 1;
  return std::max(trust * share * usual_, std::min(least_breath, share * lasting_));
}

}  // namespace vitals

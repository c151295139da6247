#include "pipeline/stages/breathing/breath_depth.h"

#include <algorithm>
#include <vector>

#include "pipeline/dsp/ranks.h"
#include "pipeline/dsp/recent_values.h"

namespace vitals {
namespace {

constexpr size_t recent_s = 90;
// More than one deep breath or one settling movement lasts.
constexpr size_t enough_s = 20;
constexpr double lasting_s = 1800;
constexpr size_t history_s = 1200;
// Someone who is awake can be restless for all but a small part of the time.
constexpr size_t quiet_one_in = 20;
constexpr size_t least_quiet_s = 15;  // longer than one odd stroke stays in view
constexpr double most_times_quiet = 3;
// Even breaths lie closer than this to the quiet ones, and to the lower quarter of the recent ones.
constexpr double even_times_quiet = 2;
constexpr double even_times_shallow = 1.3;

// The depth that has `rank` of the others below it, or else the median if that is smaller.
double ranked(const std::deque<double>& depths, size_t rank) {
  dsp::Signal all(std::ssize(depths));
  std::copy(depths.begin(), depths.end(), all.data());
  return dsp::nth_least(all, static_cast<dsp::Index>(std::min(rank, (depths.size() - 1) / 2)));
}

}  // namespace

void BreathDepth::add(double depth) {
  dsp::push_recent(recent_, depth, recent_s);
  dsp::push_recent(history_, depth, history_s);
  is_posture_new_ &= recent_.size() < enough_s;
  if (recent_.size() < enough_s && lasting_ > 0) return;
  quiet_ = ranked(history_, std::max(least_quiet_s, history_.size() / quiet_one_in));
  usual_ = std::min(ranked(recent_, recent_s / 2), most_times_quiet * quiet_);
  modest_ = usual_;
  if (recent_.size() < enough_s) return;
  modest_ = std::min({usual_, even_times_quiet * quiet_,
                      even_times_shallow * ranked(recent_, recent_.size() / 4)});
  lasting_ = std::max(usual_, lasting_ + (usual_ - lasting_) / lasting_s);
}

// Breathing is often restless just after a turn, so the old quiet breath stands for some minutes.
void BreathDepth::relearn() {
  recent_.clear();
  is_posture_new_ = true;
  history_.assign(std::min(history_.size(), enough_s), quiet_);
}

double BreathDepth::threshold(double share, double least_breath) const {
  const double trust = lasting_ > 0 && recent_.size() < enough_s ? 0.7 : 1;
  return std::max(trust * share * modest_, lowest_threshold(share, least_breath));
}

double BreathDepth::small_threshold(double share, double least_breath) const {
  const double lowest = lowest_threshold(share, least_breath);
  return is_posture_new_ ? lowest : std::max(share * quiet_, lowest);
}

double BreathDepth::lowest_threshold(double share, double least_breath) const {
  return lasting_ == 0 ? least_breath : std::min(least_breath, share * lasting_);
}

}  // namespace vitals

#pragma once

#include "pipeline/beds/episodes/shallow_spans.h"

namespace vitals {

// Above 0 it is a hypopnea, and of those that overlap the greatest is the one.
double hypopnea_score(const ShallowSpan& shallow);

// Chooses hypopneas among shallow spans, which come in the order of their ends.
class HypopneaChoice {
 public:
  static constexpr int64_t longest_wait_s = 40;

  // Each of these returns one that no later span can replace.
  std::optional<ShallowSpan> offer(const ShallowSpan& shallow, double score);
  std::optional<ShallowSpan> pass(SecondNumber end);
  std::optional<ShallowSpan> finish();

 private:
  std::optional<ShallowSpan> best_;
  double best_score_ = 0;
  SecondNumber free_from_ = 0;
};

}  // namespace vitals

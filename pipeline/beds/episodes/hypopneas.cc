#include "pipeline/beds/episodes/hypopneas.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "pipeline/beds/episodes/hypopnea_weights.h"

namespace vitals {
namespace {

constexpr int64_t least_gap_s = 3;

}  // namespace

double hypopnea_score(const ShallowSpan& shallow) {
  const ShallowSpan::Signs& weights =
      shallow.has_oximeter ? hypopnea_weights_with_oximeter : hypopnea_weights_without_oximeter;
  const double learnt =
      std::inner_product(weights.begin(), weights.end(), shallow.signs.begin(), 0.0);
  // Three nights cannot teach what a long or a lone event looks like.
  return shallow.is_plain ? std::max(learnt, 1 - shallow.depth_share) : learnt;
}

std::optional<ShallowSpan> HypopneaChoice::offer(const ShallowSpan& shallow, double score) {
  if (score <= 0) return std::nullopt;
  const bool is_next = best_ && shallow.span.start >= best_->span.end + least_gap_s;
  const std::optional<ShallowSpan> chosen = is_next ? finish() : std::nullopt;
  if (shallow.span.start >= free_from_ && (!best_ || score > best_score_)) {
    best_ = shallow;
    best_score_ = score;
  }
  return chosen;
}

std::optional<ShallowSpan> HypopneaChoice::pass(SecondNumber end) {
  return best_ && end - best_->span.end >= longest_wait_s ? finish() : std::nullopt;
}

std::optional<ShallowSpan> HypopneaChoice::finish() {
  if (best_) free_from_ = best_->span.end + least_gap_s;
  return std::exchange(best_, {});
}

}  // namespace vitals

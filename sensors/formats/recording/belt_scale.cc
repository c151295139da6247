#include "sensors/formats/recording/belt_scale.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include <fmt/format.h>

namespace vitals {
namespace {

constexpr double ordinary_breath_mm = 6;
constexpr double least_likely_breath_mm = 0.5;
constexpr double most_likely_breath_mm = 50;
constexpr double ordinary_noise_mm = 0.05;

// The swing of a trace in each 10 s, for up to a day.
class Swings {
 public:
  explicit Swings(Recording& recording) {
    constexpr size_t most_spans = 8640;
    while (breaths_.size() + noises_.size() < most_spans) {
      const auto frame = recording.next();
      if (!frame) break;
      for (const float value : frame->values) add(value, frame->format->rate_hz);
    }
    if (breaths_.empty() && means_.size() > 1) close_span();
  }

  // Spans far below the large ones are left out: in an apnea they would pass the heartbeat off as
  // a breath. Empty if the trace never moves smoothly.
  std::optional<double> usual_breath() {
    if (breaths_.empty()) return std::nullopt;
    std::ranges::sort(breaths_);
    const double large = breaths_[breaths_.size() * 9 / 10];
    const auto first = std::ranges::lower_bound(breaths_, large / 8);
    return *(first + (breaths_.end() - first) / 2);
  }

  double largest_noise() const { return noises_.empty() ? 0 : std::ranges::max(noises_); }
  double level() const { return level_.value_or(0); }

 private:
  void add(float value, double rate_hz) {
    constexpr double means_hz = 10;
    constexpr double span_s = 10;
    const double group = std::max(1.0, std::floor(rate_hz / means_hz));
    sum_ += value;
    if (++summed_ < group) return;
    means_.push_back(std::exchange(sum_, 0) / std::exchange(summed_, 0));
    if (static_cast<double>(means_.size()) >= span_s * rate_hz / group) close_span();
  }

  void close_span() {
    const double mean =
        std::reduce(means_.begin(), means_.end()) / static_cast<double>(means_.size());
    double power = 0;
    double step_power = 0;  // twice `power` in white noise, and far less in a breath
    for (size_t i = 1; i < means_.size(); ++i) {
      power += std::pow(means_[i] - mean, 2);
      step_power += std::pow(means_[i] - means_[i - 1], 2);
    }
    const auto [low, high] = std::ranges::minmax(means_);
    (step_power < power && high > low ? breaths_ : noises_).push_back(high - low);
    if (!level_) level_ = mean;
    means_.clear();
  }

  double sum_ = 0;
  double summed_ = 0;
  std::vector<double> means_;
  std::vector<double> breaths_;
  std::vector<double> noises_;
  std::optional<double> level_;
};

class ScaledBelt : public Recording {
 public:
  ScaledBelt(std::unique_ptr<Recording> belt, double level, double factor)
      : belt_(std::move(belt)), level_(level), factor_(factor) {}

  std::optional<Frame> next() override {
    constexpr double largest = std::numeric_limits<float>::max();
    auto frame = belt_->next();
    if (!frame) return frame;
    for (float& value : frame->values) {
      value = static_cast<float>(std::clamp((value - level_) * factor_, -largest, largest));
    }
    return frame;
  }

  SensorKind kind() const override { return belt_->kind(); }
  std::string description() const override {
    return fmt::format("{}, times {:.3g} to stand for millimetres", belt_->description(), factor_);
  }
  std::optional<StartTime> start_time() const override { return belt_->start_time(); }
  std::unique_ptr<Values> saturation() const override { return belt_->saturation(); }
  double progress() const override { return belt_->progress(); }
  FrameTime elapsed() const override { return belt_->elapsed(); }

 private:
  std::unique_ptr<Recording> belt_;
  double level_;
  double factor_;
};

}  // namespace

std::unique_ptr<Recording> scaled_to_millimetres(std::unique_ptr<Recording> belt,
                                                 Recording& survey) {
  Swings swings(survey);
  const std::optional<double> breath = swings.usual_breath();
  const bool is_likely_mm =
      !breath || (*breath >= least_likely_breath_mm && *breath <= most_likely_breath_mm);
  if (belt->chest_unit() == ChestUnit::unstated && is_likely_mm) return belt;
  if (!breath && swings.largest_noise() == 0) return belt;
  const double factor =
      breath ? ordinary_breath_mm / *breath : ordinary_noise_mm / swings.largest_noise();
  return std::make_unique<ScaledBelt>(std::move(belt), swings.level(), factor);
}

}  // namespace vitals

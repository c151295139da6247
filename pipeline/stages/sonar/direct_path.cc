#include "pipeline/stages/sonar/direct_path.h"

#include <utility>

#include "pipeline/dsp/smoothing.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

constexpr Index slack = 32;  // of a stretch, on either side of where the chirp should be
constexpr double clear_of_noise = 100;
constexpr double least_power_share = 0.15;

// An echo may outweigh the direct path, but never comes before it.
Index first_arrival(const Signal& powers, Index strongest, Index look_back) {
  Index first = std::max<Index>(0, strongest - look_back);
  while (powers[first] < 0.25 * powers[strongest]) ++first;
  while (first < strongest && powers[first + 1] > powers[first]) ++first;
  return first;
}

}  // namespace

DirectPath::DirectPath(const FrameFormat& format, double bin_samples, Index bins)
    : chirp_(*format.chirp),
      bin_samples_(bin_samples),
      bins_(bins),
      wide_(chirp_, format.rate_hz, static_cast<Index>(3 * chirp_.period_samples / 2)),
      narrow_(chirp_, format.rate_hz,
              std::lround(bin_samples * static_cast<double>(bins)) + 2 * slack),
      sound_(wide_.size() + narrow_.size() + static_cast<Index>(chirp_.period_samples),
             static_cast<Index>(format.width)) {}

std::vector<DirectPath::Ping> DirectPath::add(const std::vector<float>& values) {
  const Index channels = sound_.all().cols();
  const Eigen::Map<const dsp::SlidingWindow<float>::Rows> rows(
      values.data(), std::ssize(values) / channels, channels);
  std::vector<Ping> pings;
  for (Index row = 0; row < rows.rows();) {
    const Index count = std::min<Index>(rows.rows() - row, std::max<int64_t>(0, due() - heard_));
    sound_.append(rows.middleRows(row, count));
    row += count;
    heard_ += count;
    while (heard_ >= due()) is_locked_ ? follow(pings) : search();
  }
  return pings;
}

int64_t DirectPath::stretch_start() const {
  return std::lround(next_) - (is_locked_ ? MatchedFilter::margin + slack : 0);
}

int64_t DirectPath::due() const { return stretch_start() + (is_locked_ ? narrow_ : wide_).size(); }

void DirectPath::load(MatchedFilter& filter, Index channel) const {
  filter.load(
      sound_.last(heard_ - stretch_start()).col(channel).head(filter.size()).cast<double>());
}

void DirectPath::search() {
  const auto period = static_cast<Index>(chirp_.period_samples);
  const Index look_back = period / 2;
  double best = 0;
  double found = 0;
  std::pair<Index, double> candidate;
  for (Index channel = 0; channel < sound_.all().cols(); ++channel) {
    load(wide_, channel);
    const Signal powers = wide_.powers().segment(MatchedFilter::margin, look_back + period);
    Index strongest = 0;
    const double power = powers.tail(period).maxCoeff(&strongest);
    // Changing microphones would change every echo, so the one in use is favoured.
    const double merit = channel == channel_ && power_ > 0 ? 4 * power : power;
    if (merit <= best || !(power > clear_of_noise * dsp::quantile(powers, 0.1))) continue;
    best = merit;
    const Index first = first_arrival(powers, look_back + strongest, look_back / 2);
    found = static_cast<double>(MatchedFilter::margin + first);
    candidate = {channel, powers[first]};
  }
  // Noise has peaks too, and so has a chirp that is only partly in the stretch. The true one is as
  // strong as it was before, or comes again a period later.
  const double at = next_ + found;
  const bool is_known = candidate.second > power_ / 2 && candidate.second < 2 * power_;
  const bool repeats = std::abs(at - std::exchange(last_found_, at) - static_cast<double>(period)) <
                       wide_.pulse_samples();
  is_locked_ = best > 0 && (is_known || repeats);
  next_ = is_locked_ ? at : next_ + static_cast<double>(period);
  if (is_locked_) std::tie(channel_, power_) = candidate;
}

void DirectPath::follow(std::vector<Ping>& pings) {
  load(narrow_, channel_);
  const auto start = static_cast<double>(stretch_start());
  const double delay = narrow_.climb(next_ - start);
  const bool is_near =
      std::abs(start + delay - next_) < std::min<double>(1.5 * narrow_.pulse_samples(), slack);
  if (is_near) narrow_.mute_end(delay);
  const dsp::ComplexSignal echoes = narrow_.read(delay, bin_samples_, bins_);
  const double power = std::norm(echoes[0]);
  const bool is_there =
      power > least_power_share * power_ && power < power_ / least_power_share && is_near;
  if (!is_there) {
    // The buffer that was lost may have cut into the ping before, which goes too.
    held_.reset();
    is_locked_ = false;
    return;
  }
  if (held_) pings.push_back(*held_);
  held_ = Ping{start + delay, echoes / echoes[0]};
  power_ += 0.1 * (power - power_);
  next_ = start + delay + static_cast<double>(chirp_.period_samples);
}

}  // namespace vitals

#include "pipeline/stages/breathing/breath_rhythms.h"

#include <algorithm>
#include <span>

#include "pipeline/dsp/logarithms.h"
#include "pipeline/dsp/peaks.h"
#include "pipeline/dsp/smoothing.h"
#include "pipeline/stages/breathing/breath_cycles.h"

namespace vitals {
namespace {

using dsp::Index;
using dsp::Signal;

// Beyond this, a ratio says no more.
double bounded_log_ratio(double size, double other) {
  constexpr double tiny = 1e-30;
  constexpr double widest = 3.5;
  return std::clamp(std::log((size + tiny) / (other + tiny)), -widest, widest);
}

// The shape at even steps of the cycles' phase and at one loudness, so that breaths of unequal
// length and depth can be compared.
class PhasedShape {
 public:
  PhasedShape(const BreathBand& band, const BreathCycles& cycles)
      : points_((cycles.crossings.size() - 1) * steps, band.shape.cols()), columns_(band.columns) {
    for (Index point = 0; point < points_.rows(); ++point) {
      const double at = dsp::interpolate(cycles.crossings, static_cast<double>(point) / steps);
      const auto row = static_cast<Index>(at);
      const double part = at - static_cast<double>(row);
      points_.row(point) = ((1 - part) * band.shape.row(row) + part * band.shape.row(row + 1)) *
                           (1 / cycles.loudness[row]);
    }
  }

  double of_displacement(Index half_cycles) const { return likeness(0, 1, half_cycles); }
  double of_pose(Index half_cycles) const {
    const Index first = columns_ > 1 ? 1 : 0;
    return likeness(first, columns_ - first, half_cycles);
  }
  bool spans(Index half_cycles) const { return points_.rows() > half_cycles * steps; }

 private:
  static constexpr Index steps = 5;  // to half a cycle

  double likeness(Index first, Index columns, Index half_cycles) const {
    using Row = Eigen::Array<double, 1, 4>;
    const Index lag = half_cycles * steps;
    Row products = Row::Zero();
    Row powers = Row::Zero();
    for (Index point = lag; point < points_.rows(); ++point) {
      products += points_.row(point - lag) * points_.row(point);
      powers += points_.row(point - lag).square() + points_.row(point).square();
    }
    return 2 * products.segment(first, columns).sum() /
           (powers.segment(first, columns).sum() + 1e-30);
  }

  dsp::Quartet points_;
  Index columns_;
};

void measure_shape(const BreathBand& band, const BreathCycles& cycles, BreathRhythm& rhythm) {
  using enum BreathRhythm::Measure;
  // The last hundredths of likeness tell the most.
  const auto stretched = [](double likeness) { return -std::log(1.02 - likeness); };
  const PhasedShape shape(band, cycles);
  auto& measures = rhythm.measures;
  measures[displacement_likeness] = stretched(shape.of_displacement(2));
  measures[pose_likeness] = stretched(shape.of_pose(2));
  if (shape.spans(5)) measures[alternation] = stretched(shape.of_pose(4)) - measures[pose_likeness];
  measures[halves_likeness] = shape.of_pose(1);

  const auto first = static_cast<Index>(cycles.crossings[0]);
  const auto rows = static_cast<Index>(cycles.crossings[cycles.crossings.size() - 1]) - first + 1;
  const double least_swing =
      std::sqrt(band.shape.col(0).segment(first, rows).array().square().mean());
  const auto turns = dsp::turning_points(
      band.fine.segment(first * band.fineness, rows * band.fineness), least_swing);
  measures[swings_per_cycle] = bounded_log_ratio(static_cast<double>(turns.size() + 1),
                                                 static_cast<double>(cycles.crossings.size() + 2));
  const Signal loudness = dsp::rough_log(cycles.loudness.segment(first, rows));
  const double usual = loudness.mean();
  measures[waxing] = std::sqrt((loudness - usual).square().mean());
  const auto lately = std::min(dsp::samples_in(6, band.rate_hz) + 1, cycles.loudness.size());
  measures[present_loudness] =
      bounded_log_ratio(cycles.loudness.tail(lately).mean(), std::exp(usual));
}

void measure_timing(const BreathBand& band, const BreathCycles& cycles, BreathRhythm& rhythm) {
  using enum BreathRhythm::Measure;
  constexpr double slowest_pulse_bpm = 30;
  constexpr double fully_pulse_like = 0.7;  // at twice that
  constexpr double most_uncounted = 3;
  const Signal& lengths = cycles.lengths;
  const double mean = cycles.mean_length();
  const double count = static_cast<double>(lengths.size() + 1) / 2;
  const double after = static_cast<double>(band.wave.rows()) - cycles.crossings[lengths.size() + 1];
  rhythm.bpm = 60 * band.rate_hz / mean;
  auto& measures = rhythm.measures;
  measures[unevenness] = std::log(cycles.unevenness() + 0.02);
  measures[worst_cycle] = std::log(std::max(lengths.maxCoeff() / mean, mean / lengths.minCoeff()));
  measures[last_cycle] = std::abs(std::log(lengths.tail(2).mean() / mean));
  measures[cycle_count] = std::log(count);
  measures[off_band] = std::log(mean / band.period);
  measures[uncounted_at_start] = std::min(cycles.crossings[0] / mean, most_uncounted);
  measures[uncounted_at_end] = std::min(after / mean, most_uncounted);
  measures[pulse_pace] =
      std::clamp(std::log(rhythm.bpm / slowest_pulse_bpm), 0.0, fully_pulse_like);

  const double trend = lengths.tail(lengths.size() / 3 + 1).mean() / mean - 1;
  rhythm.spreads = {std::log(0.1 + rhythm.bpm * cycles.unevenness()),
                    std::log(0.3 + rhythm.bpm * std::abs(trend)), std::log(rhythm.bpm / count)};
}

void measure_size(std::span<const BreathBand> bands, size_t own, BreathRhythm& rhythm) {
  using enum BreathRhythm::Measure;
  const auto against = [&](double BreathBand::* size, int from_step, int to_step) {
    double largest = 0;
    for (int step = from_step; step <= to_step; ++step) {
      const auto other = static_cast<ptrdiff_t>(own) + step;
      if (other >= 0 && other < std::ssize(bands)) largest = std::max(largest, bands[other].*size);
    }
    return largest > 0 ? bounded_log_ratio(bands[own].*size, largest) : 1;
  };
  const auto all = static_cast<int>(bands.size());
  auto& measures = rhythm.measures;
  measures[size_to_overtone] = against(&BreathBand::displacement_size, -2, -2);
  measures[size_to_faster] = against(&BreathBand::displacement_size, -all, -3);
  measures[size_to_undertone] = against(&BreathBand::displacement_size, 2, 2);
  measures[size_to_slower] = against(&BreathBand::displacement_size, 3, all);
  measures[pose_size_to_faster] = against(&BreathBand::pose_size, -all, -2);
  measures[pose_size_to_slower] = against(&BreathBand::pose_size, 2, 4);
}

// Beside a much larger wave, it is a heartbeat or noise.
bool is_mere_ripple(const BreathBand& band, std::span<const BreathBand> bands) {
  constexpr double least_share = 0.05;
  return std::ranges::any_of(bands, [&](const BreathBand& other) {
    return band.pose_size < least_share * other.pose_size &&
           band.displacement_size < least_share * other.displacement_size;
  });
}

// Noise gives each band a size that falls with the root of its period, and now and then a rhythm.
bool is_mere_noise(std::span<const BreathBand> bands, size_t own) {
  constexpr size_t overlapping_bands = 4;
  constexpr double least_times_noise = 1.7;
  const double share = least_times_noise * std::exp2(-static_cast<double>(own) / 4);
  return own >= overlapping_bands && bands[own].pose_size < share * bands[0].pose_size;
}

// Runs of breaths between pauses come as regularly as slow breaths would.
bool is_run_of_breaths(const BreathRhythm& rhythm) {
  constexpr double fastest_run_bpm = 4;
  constexpr double most_swings = 0.6;  // as a logarithm; a breath with two humps has fewer
  return rhythm.bpm < fastest_run_bpm &&
         rhythm.measures[BreathRhythm::swings_per_cycle] > most_swings;
}

double likeness_of_rival(std::span<const BreathRhythm> rhythms, const BreathRhythm& own,
                         double times_rate) {
  constexpr double in_step = 0.08;
  constexpr auto likeness = BreathRhythm::pose_likeness;
  double lead = -1.5;
  for (const BreathRhythm& rival : rhythms) {
    if (std::abs(rival.bpm / (times_rate * own.bpm) - 1) > in_step) continue;
    lead = std::max(lead, rival.measures[likeness] - own.measures[likeness]);
  }
  return lead;
}

}  // namespace

std::vector<BreathRhythm> RhythmFinder::find(const ChestMotion& motion, const BreathState& state,
                                             double average_s) {
  constexpr double farthest_off_band = 0.5;  // another band has a rhythm that is farther off
  constexpr double size_of_depth = 0.2;      // what the filters leave of a breath
  long_trace_.add(motion);
  if (motion.duration_s() < least_window_s) return {};
  // One pause is left out of the count. But the slowest breaths each have one.
  ChestMotion since_pause = motion.latest(INFINITY, state.resumed);
  if (since_pause.duration_s() < least_window_s) since_pause = motion.latest(0);
  const std::vector<BreathBand> bands = breath_bands(since_pause, long_trace_.motion(), average_s);
  const double usual_depth = state.breathing.usual_depth;
  std::vector<BreathRhythm> rhythms;
  for (size_t index = 0; index < bands.size(); ++index) {
    const BreathBand& band = bands[index];
    if (is_mere_ripple(band, bands) || is_mere_noise(bands, index)) continue;
    const auto cycles = find_cycles(band);
    if (!cycles || std::abs(std::log(cycles->mean_length() / band.period)) > farthest_off_band)
      continue;
    BreathRhythm& rhythm = rhythms.emplace_back();
    measure_timing(band, *cycles, rhythm);
    measure_shape(band, *cycles, rhythm);
    measure_size(bands, index, rhythm);
    rhythm.measures[BreathRhythm::size_to_usual_breath] =
        usual_depth > 0 ? bounded_log_ratio(band.pose_size, size_of_depth * usual_depth) : 0;
  }
  for (BreathRhythm& rhythm : rhythms) {
    rhythm.measures[BreathRhythm::likeness_of_half_rate] = likeness_of_rival(rhythms, rhythm, 0.5);
    rhythm.measures[BreathRhythm::likeness_of_double_rate] = likeness_of_rival(rhythms, rhythm, 2);
  }
  std::erase_if(rhythms, is_run_of_breaths);
  return rhythms;
}

}  // namespace vitals

#include "sensors/formats/table/timing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include <fmt/format.h>

#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/columns.h"
#include "sensors/formats/table/stray_stamps.h"

namespace vitals::table {
namespace {

using Option = RecordingOptions::Option;

// The rates from which a unit may be inferred. They span less than a factor of 1000, so seconds and
// milliseconds cannot both fit.
constexpr double slowest_hz = 4;
constexpr double fastest_hz = 2000;
constexpr double fastest_usual_hz = 1100;
// How many times its stated rate a table's times may be off, and still be believed. Beyond that it
// is the unit that is wrong: a guessed one by 10 or more, a named one by 60 or more.
constexpr double widest_miss_of_guessed_unit = 8;
constexpr double widest_miss_of_named_unit = 40;

bool is_within_times(double rate_hz, double stated_hz, double factor) {
  return rate_hz < factor * stated_hz && stated_hz < factor * rate_hz;
}

// In the column's own unit.
struct Steps {
  double mean = 0;
  double gap = 0;
  bool is_bursty = false;
  bool counts_frames = false;  // it rises by 1, or by more where frames were dropped
};

double quantile(std::vector<double> values, double share) {
  const auto at =
      values.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

// A log of a serial port can begin with all that had piled up before the port was opened.
void drop_backlog(std::vector<double>& steps) {
  const auto is_rise = [](double step) { return step > 0; };
  const auto rise = std::find_if(steps.begin() + std::ssize(steps) / 3, steps.end(), is_rise);
  if (std::count_if(rise, steps.end(), is_rise) < 20) return;
  const auto mean = [](auto from, auto to) {
    return std::reduce(from, to) / static_cast<double>(to - from);
  };
  if (mean(steps.begin(), rise + 1) < 0.9 * mean(rise + 1, steps.end())) {
    steps.erase(steps.begin(), rise + 1);
  }
}

std::optional<Steps> measure_steps(const std::vector<long double>& times) {
  // Rows before the stamp first changes, and after it last does, fill only part of a step.
  std::vector<double> steps;
  std::vector<double> rises;
  const auto drop_last_repeats = [&] {
    while (!steps.empty() && steps.back() == 0) steps.pop_back();
  };
  bool went_back = false;  // repeats on either side of that may be of a stray stamp
  for (size_t row = 1; row < times.size(); ++row) {
    const auto step = static_cast<double>(times[row] - times[row - 1]);
    if (step != 0) went_back = step < 0;
    if (step < 0) drop_last_repeats();
    if (went_back) continue;
    if (!rises.empty()) steps.push_back(step);
    if (step > 0) rises.push_back(step);
  }
  drop_last_repeats();
  if (steps.empty()) return std::nullopt;

  const double median = quantile(rises, 0.5);
  const double high = quantile(rises, 0.95);
  const bool is_bursty =
      quantile(steps, 0.05) < 0.25 * high && quantile(steps, 0.05) < 0.5 * median;
  const bool is_even = high < 1.2 * median;
  Steps result{.gap = (is_even && !is_bursty ? 1.5 : 2.5) * high,
               .is_bursty = is_bursty,
               .counts_frames = quantile(steps, 0.05) == 1};
  std::erase_if(steps, [&](double step) { return step > result.gap; });
  if (is_bursty) drop_backlog(steps);
  for (const double step : steps) result.mean += step / static_cast<double>(steps.size());
  return result.mean > 0 ? std::optional(result) : std::nullopt;
}

std::optional<long double> inferred_unit_s(const Column& column, double step,
                                           std::optional<double> rate_hz) {
  const long double first = column.values[leading_strays(column)];
  struct Candidate {
    long double unit_s;
    bool is_likely;
  };
  // Small units are told from a counter of clock ticks only by giving a date since 1970.
  const std::array<Candidate, 5> candidates{{{1, true},
                                             {1e-3L, std::abs(step - 1) > 1e-9 || first > 1e12},
                                             {1e-6L, first > 1e15 && first < 4e15},
                                             {1e-9L, first > 1e18 && first < 4e18},
                                             {86400, first > 25'000 && first < 75'000}}};
  for (const auto& [unit_s, is_likely] : candidates) {
    const auto implied_hz = static_cast<double>(1 / (step * unit_s));
    if (rate_hz ? std::abs(implied_hz / *rate_hz - 1) < 0.05
                : is_likely && implied_hz >= slowest_hz && implied_hz <= fastest_hz) {
      return unit_s;
    }
  }
  for (const auto& [unit_s, is_likely] : candidates) {
    // Bare whole numbers may be any counter.
    const bool is_time = is_likely && (unit_s != 1e-3L || first > 1e12 || is_named_as_time(column));
    const auto implied_hz = static_cast<double>(1 / (step * unit_s));
    if (rate_hz && is_time && implied_hz > 1 &&
        is_within_times(implied_hz, *rate_hz, widest_miss_of_guessed_unit))
      return unit_s;
  }
  return std::nullopt;
}

// So that stamps 0.02 s apart give exactly 50 Hz.
double rounded(double rate_hz) {
  const double scale = std::pow(10, 4 - std::floor(std::log10(rate_hz)));
  return std::round(rate_hz * scale) / scale;
}

// A device that falls short of its stated rate is far more common than a clock that is wrong.
long double unit_beside_rate_s(std::optional<long double> unit_s, const Steps& steps,
                               const RecordingOptions& options, const std::string& label,
                               const WarningHandler& warn) {
  const double stated_hz = *options.rate_hz;
  const long double by_rate_s = 1 / (static_cast<long double>(steps.mean) * stated_hz);
  if (!unit_s) return steps.counts_frames ? 1.0L / stated_hz : by_rate_s;
  const double measured_hz = rounded(static_cast<double>(1 / (steps.mean * *unit_s)));
  if (std::abs(measured_hz / stated_hz - 1) < 0.05) return *unit_s;
  const std::string clash = fmt::format("{} shows {:g} rows a second, but {} says {:g}", label,
                                        measured_hz, options.name_of(Option::rate), stated_hz);
  if (measured_hz < 1 || !is_within_times(measured_hz, stated_hz, widest_miss_of_named_unit)) {
    warn(clash + ", which is used");
    return by_rate_s;
  }
  warn(fmt::format("{}; the times are used, unless you give {} as none", clash,
                   options.name_of(Option::time_column)));
  return *unit_s;
}

// PhysioNet heads a count of samples with "sample interval" and "0.008 sec".
double units_in_a_step(const Column& column) {
  if (!lower_case(column.name).starts_with("sample interval")) return 1;
  std::string name = column.name;
  std::ranges::replace(name, ',', '.');
  std::ranges::replace(name, '(', ' ');
  Cells words;
  split(name, ' ', words);
  for (const std::string_view word : words) {
    if (const auto number = parse_number(word, DecimalMark::point); number > 0) return *number;
  }
  return 1;
}

// Empty unless a device's header has the rate, and the table has no better times.
std::optional<Timing> stated_timing(const Shape& shape, std::optional<size_t> time_column,
                                    const RecordingOptions& options, const InputFile& file,
                                    const WarningHandler& warn) {
  const bool is_set_aside = options.rate_hz && lower_case(options.time_column) == "none";
  if (!shape.stated_rate_hz || is_set_aside) return std::nullopt;
  if (time_column && shape.columns[*time_column].cycle == 0) return std::nullopt;
  const double rate_hz = *shape.stated_rate_hz;
  options.warn_if_rate_differs(rate_hz, file.path(), warn);
  return Timing{.rate_hz = rate_hz, .unit_s = 1.0L / rate_hz, .gap_s = 1.5 / rate_hz};
}

}  // namespace

std::optional<long double> stated_unit_s(const Column& column) {
  if (column.content == Column::Content::stamps) return 1;
  static const std::map<std::string, long double> units{{"s", 1},
                                                        {"sec", 1},
                                                        {"secs", 1},
                                                        {"seconds", 1},
                                                        {"ms", 1e-3L},
                                                        {"msec", 1e-3L},
                                                        {"millis", 1e-3L},
                                                        {"milliseconds", 1e-3L},
                                                        {"us", 1e-6L},
                                                        {"micros", 1e-6L},
                                                        {"microseconds", 1e-6L},
                                                        {"ns", 1e-9L},
                                                        {"nanoseconds", 1e-9L},
                                                        {"min", 60},
                                                        {"minutes", 60}};
  for (const std::string& word : words_of(column.name)) {
    if (const auto unit = units.find(word); unit != units.end()) {
      return unit->second * units_in_a_step(column);
    }
  }
  return std::nullopt;
}

std::optional<Stamp> read_stamp(std::string_view cell, const Column& column, DecimalMark decimal,
                                long double unit_s) {
  std::optional<Stamp> stamp;
  if (column.content == Column::Content::stamps) {
    stamp = parse_stamp(cell);
  } else if (const auto number = parse_number(cell, decimal)) {
    stamp = Stamp{*number, column.cycle};
  }
  if (!stamp) return std::nullopt;
  return Stamp{stamp->time_s * unit_s, static_cast<double>(stamp->cycle_s * unit_s)};
}

StartTime first_time_in(const Column& column, long double unit_s) {
  constexpr long double year_2001_s = 1e9;
  const long double time_s = column.values[leading_strays(column)] * unit_s;
  return {time_s, column.content == Column::Content::stamps || time_s >= year_2001_s};
}

std::optional<StartTime> start_of(const Shape& shape, std::optional<size_t> time_column,
                                  const Timing& timing) {
  if (shape.stated_start || !time_column) return shape.stated_start;
  StartTime start = first_time_in(shape.columns[*time_column], timing.unit_s);
  start.time_s -= static_cast<double>(timing.leading_strays) / timing.rate_hz;
  return start;
}

Timing find_timing(const Shape& shape, std::optional<size_t> time_column,
                   const RecordingOptions& options, const InputFile& file,
                   const WarningHandler& warn) {
  if (const auto stated = stated_timing(shape, time_column, options, file, warn)) return *stated;
  const std::string option = options.name_of(Option::rate);
  const auto need_rate = [&](const std::string& cause) {
    return options.error(Option::rate,
                         file.about(fmt::format("{}; give {}, the rows a second", cause, option)));
  };
  if (!time_column) {
    if (!options.rate_hz) throw need_rate("the table has no time column");
    return {.rate_hz = *options.rate_hz};
  }
  const Column& column = shape.columns[*time_column];
  const std::string label = label_of(shape, *time_column);
  const auto steps = measure_steps(column.values);
  if (!steps) {
    throw options.error(
        Option::time_column,
        file.about(fmt::format("the times in {} hardly change; give {} as none, and {}", label,
                               options.name_of(Option::time_column), option)));
  }
  auto unit_s = stated_unit_s(column);
  if (!unit_s) {
    unit_s = inferred_unit_s(column, steps->mean, options.rate_hz);
    // Minutes at a usual rate look like seconds at an unusual one.
    if (unit_s == 1 && !options.rate_hz && 1 / steps->mean > fastest_usual_hz) {
      warn(
          file.about(fmt::format("{} is taken to be in seconds, which makes {:.0f} rows a second; "
                                 "if that is wrong, give {}",
                                 label, 1 / steps->mean, option)));
    }
  }
  if (!unit_s && !options.rate_hz) {
    throw need_rate(fmt::format("{} rises by {:.6g} a row, in no known unit", label, steps->mean));
  }
  if (options.rate_hz) {
    unit_s = unit_beside_rate_s(unit_s, *steps, options, label,
                                [&](const std::string& text) { warn(file.about(text)); });
  }
  const double measured_hz = rounded(static_cast<double>(1 / (steps->mean * *unit_s)));
  if (!options.rate_hz && (measured_hz < 1 || measured_hz > 100'000)) {
    throw need_rate(
        fmt::format("{} shows {:g} rows a second, which cannot be", label, measured_hz));
  }
  return {.rate_hz = measured_hz,
          .unit_s = *unit_s,
          .is_bursty = steps->is_bursty,
          .gap_s = static_cast<double>(steps->gap * *unit_s),
          .leading_strays = leading_strays(column)};
}

}  // namespace vitals::table

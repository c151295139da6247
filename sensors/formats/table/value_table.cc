#include "sensors/formats/table/value_table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "sensors/formats/table/columns.h"
#include "sensors/formats/table/timing.h"

namespace vitals::table {
namespace {

constexpr double longest_value_gap_s = 86'400;
constexpr double longest_value_table_s = 1e9;

std::vector<size_t> columns_holding(const VitalDefinition& vital, const Shape& shape) {
  std::vector<size_t> found;
  for (size_t index = 0; index < shape.columns.size(); ++index) {
    if (holds(shape.columns[index], vital)) found.push_back(index);
  }
  return found;
}

long double median_step(const std::vector<long double>& times) {
  if (times.size() < 2) return 0;
  std::vector<long double> steps;
  for (size_t row = 1; row < times.size(); ++row) steps.push_back(times[row] - times[row - 1]);
  std::ranges::sort(steps);
  return steps[(steps.size() - 1) / 2];
}

// Values come too seldom for their unit to be told from their rate.
long double value_time_unit_s(const Shape& shape, size_t index, const InputFile& file) {
  const Column& column = shape.columns[index];
  if (const auto stated = stated_unit_s(column)) return *stated;
  constexpr long double first_date_in_ms = 1e12;
  constexpr long double longest_step_s = 60;
  const long double unit_s = column.values[leading_strays(column)] >= first_date_in_ms ? 1e-3L : 1;
  const auto steps = static_cast<long double>(std::max<size_t>(1, column.values.size() - 1));
  const long double usual = median_step(column.values);  // 0 where stamps repeat
  const long double step =
      usual > 0 ? usual : (column.values.back() - column.values.front()) / steps;
  if (step * unit_s <= longest_step_s && step * unit_s >= 0.001L) return unit_s;
  throw file.bad_data(
      fmt::format("{} rises by {:.6g} a row, in no known unit; name it 't_s' or 't_ms'",
                  label_of(shape, index), static_cast<double>(step)));
}

}  // namespace

bool holds(const Column& column, const VitalDefinition& vital) {
  const auto is_called = [&](std::string_view name) {
    const std::array units{std::string_view(), vital.unit.suffix, vital.unit.symbol};
    return !name.empty() && std::ranges::any_of(units, [&](std::string_view unit) {
      return letters_and_digits(column.name) == letters_and_digits(std::string(name).append(unit));
    });
  };
  return is_called(vital.name) || std::ranges::any_of(vital.other_names, is_called);
}

bool ValueTable::recognises(const Shape& shape) {
  return !names_a_signal(shape) && std::ranges::any_of(vital_table, [&](const auto& vital) {
    return !columns_holding(vital, shape).empty();
  });
}

ValueTable::ValueTable(ShapedTable table, const RecordingOptions& options, WarningHandler warn)
    : table_(std::move(table)), warn_(std::move(warn)) {
  const Shape& shape = table_.shape();
  std::vector<size_t> taken;
  for (const VitalDefinition& vital : vital_table) {
    const std::vector<size_t> columns = columns_holding(vital, shape);
    if (columns.size() > 1) {
      throw table_.file().bad_data(fmt::format("{} and {} both hold {}; rename one of them",
                                               label_of(shape, columns[0]),
                                               label_of(shape, columns[1]), vital.field()));
    }
    if (columns.empty()) continue;
    sources_.push_back({&vital, columns.front()});
    taken.push_back(columns.front());
  }
  time_column_ = choose_time_column(shape, taken, options, table_.file());
  if (time_column_ && shape.columns[*time_column_].values.empty()) time_column_.reset();
  unit_s_ = time_column_
                ? value_time_unit_s(shape, *time_column_, table_.file())
                : 1 / find_timing(shape, std::nullopt, options, table_.file(), warn_).rate_hz;

  const auto step_s = static_cast<double>(
      unit_s_ * (time_column_ ? median_step(shape.columns[*time_column_].values) : 1));
  if (time_column_) {
    const Column& times = shape.columns[*time_column_];
    start_time_ = first_time_in(times, unit_s_);
    strays_ = {step_s, std::max(2.5 * step_s, 2.0), leading_strays(times)};
  }
  if (step_s <= longest_value_life_s) {
    value_life_ = from_seconds(std::max(0.0, step_s));
  } else {
    warn_(table_.file().about(fmt::format(
        "its rows are {:.3g} s apart, so it counts as offline between them, and its alerts come "
        "late; export a row every {} s or less",
        step_s, longest_value_life_s)));
  }
  for (size_t index = 0; index < shape.columns.size(); ++index) {
    if (shape.columns[index].content == Column::Content::numbers && index != time_column_ &&
        std::ranges::count(taken, index) == 0) {
      warn_(table_.file().about(
          fmt::format("{} is no vital that is known, and is left out", label_of(shape, index))));
    }
  }
}

std::optional<Reading> ValueTable::next() {
  if (!following_) following_ = read_row();
  if (current_) {
    current_->time += std::chrono::seconds(1);
    if (current_->time < current_end_ && (!following_ || current_->time < following_->time)) {
      return current_;
    }
  }
  current_ = std::exchange(following_, std::nullopt);
  if (current_) current_end_ = current_->time + value_life_;
  return current_;
}

// The verdict is on the first of `unjudged_`. Empty at the end.
std::optional<StrayStamps::Verdict> ValueTable::judge_next_line() {
  const Shape& shape = table_.shape();
  while (true) {
    if (auto verdict = strays_.take()) return verdict;
    auto line = table_.next_line();
    if (!line) break;
    if (is_remark(line->text) || line->text.find_first_not_of(",;|\t ") == std::string::npos)
      continue;
    split(line->text, shape.separator, cells_);
    cells_.resize(shape.columns.size());
    strays_.add(time_column_ ? read_stamp(cells_[*time_column_], shape.columns[*time_column_],
                                          shape.decimal, unit_s_)
                             : std::nullopt);
    unjudged_.push_back(std::move(*line));
  }
  strays_.finish();
  return strays_.take();
}

std::optional<Reading> ValueTable::read_row() {
  while (const auto verdict = judge_next_line()) {
    const Line line = std::move(unjudged_.front());
    unjudged_.pop_front();
    split(line.text, table_.shape().separator, cells_);
    const bool is_aligned = cells_.size() <= table_.shape().columns.size() ||
                            is_missing(cells_[table_.shape().columns.size()]);
    cells_.resize(table_.shape().columns.size());
    const std::optional<FrameTime> time = time_of(*verdict, line);
    if (!time) continue;
    Reading reading{.time = *time};
    if (!is_aligned) unreadable_.note(line);
    for (Source& source : sources_) {
      source.vital->in(reading) =
          is_aligned ? value_of(source, line) : Vital::missing(Status::weak_signal);
      if (!source.vital->of(reading).value) continue;
      source.gave_value = true;
      // As with a pulse from a graph, losing it again is no departure.
      reading.presence.occupancy = Occupancy::occupied;
    }
    return reading;
  }
  return std::nullopt;
}

void ValueTable::finish() const {
  for (const Flaw* flaw : {&unreadable_, &impossible_, &untimed_, &misplaced_}) {
    flaw->report(table_.file(), warn_);
  }
  for (const Source& source : sources_) {
    if (source.gave_value) continue;
    warn_(table_.file().about(fmt::format("{} gave no value, so no alert can come from it",
                                          label_of(table_.shape(), source.column))));
  }
}

std::string ValueTable::description() const {
  std::string text = "Table of values";
  for (const Source& source : sources_) {
    text +=
        fmt::format(", {} from {}", source.vital->field(), label_of(table_.shape(), source.column));
  }
  return text;
}

std::optional<FrameTime> ValueTable::time_of(const StrayStamps::Verdict& verdict,
                                             const Line& line) {
  if (!time_column_) return from_seconds(static_cast<double>(unit_s_ * rows_++));
  const std::optional<Stamp>& stamp = verdict.stamp;
  if (!stamp) {
    untimed_.note(line);
    return std::nullopt;
  }
  long double time_s = stamp->time_s - start_time_->time_s;
  if (stamp->cycle_s > 0)
    time_s += stamp->cycle_s * std::round((last_s_ - time_s) / stamp->cycle_s);
  if (verdict.is_stray || time_s < last_s_ ||
      time_s > std::min<long double>(last_s_ + longest_value_gap_s, longest_value_table_s)) {
    misplaced_.note(line);
    return std::nullopt;
  }
  last_s_ = time_s;
  return from_seconds(static_cast<double>(time_s));
}

Vital ValueTable::value_of(const Source& source, const Line& line) {
  const VitalDefinition& vital = *source.vital;
  std::string_view text = cells_[source.column];
  if (text.ends_with(vital.unit.symbol)) text.remove_suffix(vital.unit.symbol.size());
  if (text.ends_with(' ')) text.remove_suffix(1);
  const auto value = parse_number(text, table_.shape().decimal);
  if (value && can_be_true(vital, *value)) return Vital::measured(*value, 1);
  if (!is_missing(text)) (value ? impossible_ : unreadable_).note(line);
  return Vital::missing(Status::weak_signal);
}

}  // namespace vitals::table

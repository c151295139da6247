#include "sensors/formats/table/columns.h"

#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/table/cells.h"

namespace vitals::table {
namespace {

using Content = Column::Content;
using Option = RecordingOptions::Option;

bool has_word(const Column& column, const std::vector<std::string>& words) {
  const auto own = words_of(column.name);
  return std::ranges::find_first_of(own, words) != own.end();
}

// Allows for a clock that restarts or wraps now and then.
bool runs_one_way(const Column& column, int direction) {
  const auto& values = column.values;
  const bool may_stray = column.content == Content::stamps || is_named_as_time(column);
  // The middle one of three values passes over a stray stamp.
  const auto at = [&](size_t row) {
    if (!may_stray || values.size() < 8) return values[row];
    row = std::clamp<size_t>(row, 1, values.size() - 2);
    const auto [low, high] = std::minmax(values[row - 1], values[row + 1]);
    return std::clamp(values[row], low, high);
  };
  size_t with = 0;
  size_t against = 0;
  for (size_t row = 1; row < column.values.size(); ++row) {
    const long double step = (at(row) - at(row - 1)) * direction;
    with += step > 0 ? 1 : 0;
    against += step < 0 ? 1 : 0;
  }
  return with > 0 && against <= with / 50;
}

bool is_constant(const Column& column) {
  return std::ranges::adjacent_find(column.values, std::not_equal_to()) == column.values.end();
}

// How surely a column tells time: 0 for not at all.
int time_rank(const Column& column, bool is_alone) {
  if (column.content == Content::stamps) return is_constant(column) ? 1 : 3;
  if (column.content != Content::numbers) return 0;
  if (column.cycle > 0) return 4;
  const bool runs = runs_one_way(column, 1) || runs_one_way(column, -1);
  if (is_named_as_time(column) && runs) return 4;
  if (is_alone || !runs_one_way(column, 1)) return 0;
  const long double span = column.values.back() - column.values.front();
  return span == static_cast<long double>(column.values.size() - 1) ? 1 : 2;
}

class ColumnSelector {
 public:
  ColumnSelector(const Shape& shape, const RecordingOptions& options, const InputFile& file)
      : shape_(shape), options_(options), file_(file) {
    for (size_t index = 0; index < shape.columns.size(); ++index) {
      if (shape.columns[index].content != Content::other) usable_.push_back(index);
    }
  }

  // How many columns were asked for, or could be signals.
  size_t channels_offered() const {
    if (!options_.column.empty())
      return static_cast<size_t>(std::ranges::count(options_.column, ',')) + 1;
    return static_cast<size_t>(
        std::ranges::count_if(usable_, [&](size_t index) { return rank(index) == 0; }));
  }

  // Sets the columns of the signal's extras apart, so that none is taken for the signal itself.
  std::vector<std::pair<std::string_view, size_t>> take_extras(const Signal& signal) {
    std::vector<std::pair<std::string_view, size_t>> extras;
    for (const std::string_view extra : signal.extras) {
      const auto found = std::ranges::find_if(usable_, [&](size_t index) {
        const std::string name = lower_case(shape_.columns[index].name);
        return name.substr(0, name.find_first_of(" ([%")) == extra;
      });
      if (found == usable_.end()) continue;
      extras.emplace_back(extra, *found);
      usable_.erase(found);
    }
    return extras;
  }

  std::vector<size_t> named_channels(const Signal& signal) const {
    if (options_.column.empty()) return {};
    Cells names{options_.column};
    if (signal.channels.size() > 1) split(options_.column, ',', names);
    if (names.size() != signal.channels.size()) {
      fail(Option::column, fmt::format("{} takes {} columns, separated by commas",
                                       options_.name_of(Option::column), signal.channels.size()));
    }
    std::vector<size_t> channels;
    for (const std::string_view name : names) {
      channels.push_back(find(name, Option::column));
      require_numbers(channels.back());
    }
    return channels;
  }

  std::optional<size_t> time(const std::vector<size_t>& taken) const {
    if (lower_case(options_.time_column) == "none") return std::nullopt;
    if (!options_.time_column.empty()) {
      const size_t index = find(options_.time_column, Option::time_column);
      if (shape_.columns[index].content != Content::stamps) require_numbers(index);
      return index;
    }
    std::optional<size_t> best;
    for (const size_t index : usable_) {
      if (std::ranges::count(taken, index) == 0 && rank(index) > (best ? rank(*best) : 0))
        best = index;
    }
    for (size_t index = 0; !best && !options_.rate_hz && index < shape_.columns.size(); ++index) {
      const Column& column = shape_.columns[index];
      if (!is_named_as_time(column) || column.content != Content::other ||
          column.unreadable.empty())
        continue;
      fail(Option::rate,
           fmt::format(
               "the times in {} cannot be read: it has {}; save them as plain numbers, or give {}",
               label_of(shape_, index), column.unreadable, options_.name_of(Option::rate)));
    }
    return best;
  }

  std::vector<size_t> likely_channels(const Signal& signal, std::optional<size_t> time) const {
    std::vector<size_t> named;
    for (const Signal::Channel& channel : signal.channels) {
      for (size_t index = 0; index < shape_.columns.size(); ++index) {
        if (index != time && has_word(shape_.columns[index], channel.words)) named.push_back(index);
      }
    }
    const auto is_named = [&](const Signal::Channel& channel) {
      return std::ranges::any_of(
          named, [&](size_t index) { return has_word(shape_.columns[index], channel.words); });
    };
    if (named.size() == signal.channels.size() && std::ranges::all_of(signal.channels, is_named)) {
      for (const size_t index : named) require_numbers(index);
      return named;
    }
    auto rest = usable_;
    std::erase_if(rest, [&](size_t index) { return index == time || rank(index) > 0; });
    if (rest.size() > signal.channels.size() && !shape_.might_be_decimal_commas) {
      auto varying = rest;
      std::erase_if(varying, [&](size_t index) { return is_constant(shape_.columns[index]); });
      if (!varying.empty()) rest = varying;
    }
    if (rest.size() == signal.channels.size()) return rest;
    if (rest.size() < signal.channels.size()) {
      throw file_.bad_data(fmt::format("too few columns of numbers for a {} signal; it has {}",
                                       to_string(signal.kind), listing()));
    }
    fail(Option::column,
         fmt::format(
             "more than one column could be the signal; give {} as {} from {}{}",
             options_.name_of(Option::column),
             signal.channels.size() == 1
                 ? "a name or number"
                 : fmt::format("{}, each a name or number",
                               fmt::join(names_of(signal.channels, &Signal::Channel::name), ",")),
             listing(),
             shape_.might_be_decimal_commas
                 ? fmt::format(". If each row is one number, give {} as comma",
                               options_.name_of(Option::decimal))
                 : ""));
  }

  [[noreturn]] void fail(Option option, std::string_view text) const {
    throw options_.error(option, file_.about(text));
  }

 private:
  int rank(size_t index) const { return time_rank(shape_.columns[index], usable_.size() == 1); }

  size_t find(std::string_view wanted, Option option) const {
    const auto matches = [&](auto&& same) {
      std::vector<size_t> found;
      for (size_t index = 0; index < shape_.columns.size(); ++index) {
        if (same(shape_.columns[index].name)) found.push_back(index);
      }
      return found;
    };
    auto found =
        matches([&](const std::string& name) { return lower_case(name) == lower_case(wanted); });
    size_t number = 0;
    const bool is_number =
        std::from_chars(wanted.begin(), wanted.end(), number).ptr == wanted.end();
    if (found.empty() && is_number && number >= 1 && number <= shape_.columns.size()) {
      return number - 1;
    }
    if (found.empty() && !is_number) {  // the name without its unit, or with other punctuation
      found = matches([&](const std::string& name) {
        const auto words = words_of(name);
        const auto start = words_of(wanted);
        return !start.empty() && std::ranges::mismatch(start, words).in1 == start.end() &&
               wanted.find_first_of("0123456789") == std::string_view::npos;
      });
    }
    if (found.empty() && !is_number) {  // one part of a name that was joined from several
      found = matches([&](const std::string& name) {
        return lower_case(' ' + name + ' ').find(' ' + lower_case(wanted) + ' ') != name.npos;
      });
    }
    if (found.size() == 1) return found.front();
    fail(option, fmt::format("{} column is called '{}'; give {} as a name or number from {}",
                             found.empty() ? "no" : "more than one", printable(wanted),
                             options_.name_of(option), listing()));
  }

  void require_numbers(size_t index) const {
    const Column& column = shape_.columns[index];
    if (column.content == Content::numbers) return;
    throw file_.bad_data(
        fmt::format("{} does not hold plain numbers{}", label_of(shape_, index),
                    column.unreadable.empty() ? "" : ": it has " + column.unreadable));
  }

  std::string listing() const {
    constexpr size_t most = 20;
    std::vector<std::string> items;
    for (size_t index = 0; index < std::min(shape_.columns.size(), most); ++index) {
      const std::string& name = shape_.columns[index].name;
      items.push_back(name.empty() ? std::to_string(index + 1)
                                   : fmt::format("{} '{}'", index + 1, printable(name)));
    }
    if (shape_.columns.size() > most) items.emplace_back("...");
    return fmt::format("columns {}", fmt::join(items, ", "));
  }

  const Shape& shape_;
  const RecordingOptions& options_;
  const InputFile& file_;
  std::vector<size_t> usable_;
};

bool is_in_header(const Signal& signal, const Shape& shape) {
  return std::ranges::all_of(signal.channels, [&](const Signal::Channel& channel) {
    return std::ranges::any_of(
        shape.columns, [&](const Column& column) { return has_word(column, channel.words); });
  });
}

void check_direction(const Shape& shape, std::optional<size_t> time, const InputFile& file) {
  if (!time || shape.columns[*time].cycle > 0 || !runs_one_way(shape.columns[*time], -1)) return;
  throw file.bad_data(fmt::format("time runs backwards in {}; sort the rows with the oldest first",
                                  label_of(shape, *time)));
}

}  // namespace

bool is_named_as_time(const Column& column) {
  const auto words = words_of(column.name);
  return (!words.empty() && words.front() == "t") ||
         has_word(column, {"time", "timestamp", "datetime", "seconds", "sec", "ms", "millis",
                           "micros", "elapsed", "timer"});
}

const Signal& choose_signal(const Shape& shape, const RecordingOptions& options,
                            const InputFile& file) {
  const size_t offered = ColumnSelector(shape, options, file).channels_offered();
  std::vector<std::string_view> kinds;
  std::vector<const Signal*> fitting;
  for (const Signal& signal : known_signals()) {
    if (options.kind ? options.kind == signal.kind : is_in_header(signal, shape)) {
      fitting.push_back(&signal);
    }
    if (std::ranges::count(kinds, to_string(signal.kind)) == 0)
      kinds.push_back(to_string(signal.kind));
  }
  if (!fitting.empty() && fitting.front()->kind == fitting.back()->kind) {
    return *(fitting.front()->channels.size() <= offered ? fitting.front() : fitting.back());
  }
  const std::string cause =
      options.kind ? fmt::format("a text table cannot be read as {}", to_string(*options.kind))
                   : "the table does not say what it measures";
  throw options.error(
      Option::kind, file.about(fmt::format("{}; give {} as one of {}", cause,
                                           options.name_of(Option::kind), fmt::join(kinds, ", "))));
}

Selection choose_columns(const Shape& shape, const Signal& signal, const RecordingOptions& options,
                         const InputFile& file) {
  ColumnSelector selector(shape, options, file);
  Selection selection{.channels = selector.named_channels(signal),
                      .extras = selector.take_extras(signal)};
  selection.time = selector.time(selection.channels);
  if (selection.channels.empty())
    selection.channels = selector.likely_channels(signal, selection.time);
  check_direction(shape, selection.time, file);
  return selection;
}

bool names_a_signal(const Shape& shape) {
  return std::ranges::any_of(known_signals(),
                             [&](const Signal& signal) { return is_in_header(signal, shape); });
}

std::optional<size_t> choose_time_column(const Shape& shape, const std::vector<size_t>& taken,
                                         const RecordingOptions& options, const InputFile& file) {
  const std::optional<size_t> time = ColumnSelector(shape, options, file).time(taken);
  check_direction(shape, time, file);
  return time;
}

std::string label_of(const Shape& shape, size_t column) {
  const std::string& name = shape.columns[column].name;
  if (name.empty()) return fmt::format("column {}", column + 1);
  return fmt::format("column {} ('{}')", column + 1, printable(name));
}

}  // namespace vitals::table

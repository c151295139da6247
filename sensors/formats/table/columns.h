#pragma once

#include <optional>
#include <vector>

#include "sensors/formats/table/shape.h"
#include "sensors/formats/table/signals.h"

// Which columns of a table are meant. All throw Error, naming the option that settles a doubt.
namespace vitals::table {

struct Selection {
  std::optional<size_t> time{};
  std::vector<size_t> channels{};
  std::vector<std::pair<std::string_view, size_t>> extras{};  // see Signal::extras
};

// The signal of the kind in `options`, or else the one that the header names.
const Signal& choose_signal(const Shape& shape, const RecordingOptions& options,
                            const InputFile& file);

Selection choose_columns(const Shape& shape, const Signal& signal, const RecordingOptions& options,
                         const InputFile& file);

bool names_a_signal(const Shape& shape);

// For a table whose values are in the columns `taken`. Empty if it has no times.
std::optional<size_t> choose_time_column(const Shape& shape, const std::vector<size_t>& taken,
                                         const RecordingOptions& options, const InputFile& file);

// Such as "column 2 ('red')".
std::string label_of(const Shape& shape, size_t column);

bool is_named_as_time(const Column& column);

}  // namespace vitals::table

#include "sensors/formats/table/table_recording.h"

#include <algorithm>
#include <limits>
#include <utility>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/table/row_format.h"
#include "sensors/formats/table/row_timeline.h"
#include "sensors/formats/table/units_row.h"
#include "sensors/formats/table/value_table.h"

namespace vitals::table {
namespace {

constexpr float missing = std::numeric_limits<float>::quiet_NaN();

class TableRecording : public Recording {
 public:
  TableRecording(ShapedTable table, const RecordingOptions& options, WarningHandler warn,
                 const Signal* signal)
      : table_(std::move(table)),
        warn_(std::move(warn)),
        signal_(signal != nullptr ? *signal : choose_signal(shape_, options, table_.file())),
        selection_(choose_columns(shape_, signal_, options, table_.file())),
        timing_(find_timing(shape_, selection_.time, options, table_.file(), warn_)),
        timeline_(timing_,
                  row_format(signal_, selection_, timing_.rate_hz, options, table_.file().path())),
        scales_(scales_of(shape_, signal_, selection_, table_.file(), warn_)) {}

  std::optional<Frame> next() override {
    while (true) {
      if (auto frame = timeline_.take()) return frame;
      if (finished_) return std::nullopt;
      const auto line = table_.next_line();
      if (line) {
        read_row(*line);
      } else {
        finish();
      }
    }
  }

  SensorKind kind() const override { return signal_.kind; }
  // Only an oximeter's own table passes its saturation on.
  std::unique_ptr<Values> saturation() const override {
    for (const Column& column : shape_.columns) {
      if (signal_.kind == SensorKind::ppg || !holds(column, spo2_vital)) continue;
      warn_(
          table_.file().about(fmt::format("its column '{}' is left out; save it with its times as "
                                          "a table of its own, and give that "
                                          "with --with",
                                          printable(column.name))));
    }
    return nullptr;
  }
  double progress() const override { return table_.file().progress(); }
  FrameTime elapsed() const override { return timeline_.elapsed(); }

  std::optional<StartTime> start_time() const override {
    return start_of(shape_, selection_.time, timing_);
  }

  ChestUnit chest_unit() const override {
    const std::string& name = shape_.columns[selection_.channels.front()].name;
    return ends_in_electrical_unit(name) ? ChestUnit::other : ChestUnit::length;
  }

  std::string description() const override {
    std::string text = "Text table" + describe_columns(shape_, signal_, selection_, scales_);
    if (shape_.decimal == DecimalMark::comma) text += ", decimal commas";
    return fmt::format("{}, {:g} rows/s", text, timing_.rate_hz);
  }

 private:
  std::string_view cell(size_t column) const {
    return column < cells_.size() ? cells_[column] : "";
  }

  void read_row(const Line& line) {
    if (is_remark(line.text)) return;
    if (line.text.find_first_not_of(",;|\t ") == std::string::npos) {
      // Without times, nothing tells whether an empty row stands for a sample.
      if (!selection_.time) pending_empty_.note(line);
      return;
    }
    if (empty_.count == 0) empty_.first = pending_empty_.first;
    empty_.count += std::exchange(pending_empty_.count, 0);

    split(line.text, shape_.separator, cells_);
    if (is_header_again()) return;
    std::optional<Stamp> stamp;
    if (selection_.time) {
      stamp = read_stamp(cell(*selection_.time), shape_.columns[*selection_.time], shape_.decimal,
                         timing_.unit_s);
      if (!stamp && !is_missing(cell(*selection_.time))) return untimed_.note(line);
    }
    read_values(line);
    for (const auto& [name, column] : selection_.extras) {
      values_.push_back(extra_of(parse_number(cell(column), shape_.decimal).value_or(0)));
    }
    timeline_.add(stamp, values_);
  }

  bool is_header_again() const {
    const std::string& name = shape_.columns[selection_.channels.front()].name;
    return !name.empty() && cell(selection_.channels.front()) == name &&
           !parse_number(name, shape_.decimal);
  }

  // With a cell too many, or one too few between blanks, any cell may be in the wrong column.
  bool is_aligned() const {
    const size_t width = shape_.columns.size();
    if (cells_.size() <= width) return cells_.size() == width || shape_.separator != ' ';
    return !parse_number(cells_[width], shape_.decimal);
  }

  void read_values(const Line& line) {
    values_.assign(scales_.size(), missing);
    if (!is_aligned()) return unreadable_.note(line);
    for (size_t channel = 0; channel < scales_.size(); ++channel) {
      const std::string_view text = cell(selection_.channels[channel]);
      const auto number = parse_number(text, shape_.decimal);
      if (!number || std::abs(*number * scales_[channel]) > std::numeric_limits<float>::max()) {
        return (is_missing(text) ? blank_ : unreadable_).note(line);
      }
      values_[channel] = static_cast<float>(*number * scales_[channel]);
    }
  }

  void finish() {
    finished_ = true;
    timeline_.finish();
    for (const Flaw* flaw : {&blank_, &unreadable_, &untimed_, &empty_}) {
      flaw->report(table_.file(), warn_);
    }
    timeline_.report(table_.file().path(), warn_);
  }

  ShapedTable table_;
  WarningHandler warn_;
  const Shape& shape_ = table_.shape();
  Signal signal_;
  Selection selection_;
  Timing timing_;
  RowTimeline timeline_;
  std::vector<double> scales_;
  Cells cells_;
  std::vector<float> values_;
  Flaw blank_{"rows without a value, taken as gaps"};
  Flaw unreadable_{"rows without a readable number, taken as gaps"};
  Flaw untimed_{"rows without a readable time, left out"};
  Flaw empty_{"empty rows, taken to be no samples"};
  Flaw pending_empty_{};  // those at the end of the file do not matter
  bool finished_ = false;
};

}  // namespace

std::unique_ptr<Recording> open_table(ShapedTable table, const RecordingOptions& options,
                                      WarningHandler warn, const Signal* signal) {
  return std::make_unique<TableRecording>(std::move(table), options, std::move(warn), signal);
}

}  // namespace vitals::table

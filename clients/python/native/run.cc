#include "clients/python/native/run.h"

#include <limits>

#include <fmt/ranges.h>

#include "clients/ctl/analyze/row_fields.h"

namespace vitals::python {
namespace {

constexpr double missing = std::numeric_limits<double>::quiet_NaN();

// As pandas would read the CSV of `vitalsctl analyze`, but with no rounding.
struct CellOf {
  using Cell = std::variant<double, std::string>;

  Cell operator()(const analyze::Number& number) const { return number.value.value_or(missing); }
  Cell operator()(std::optional<bool> flag) const {
    return flag ? static_cast<double>(*flag) : missing;
  }
  Cell operator()(Status status) const { return std::string(to_string(status)); }
  Cell operator()(BedPhase phase) const { return std::string(to_string(phase)); }
  Cell operator()(std::optional<AlertPriority> priority) const {
    return std::string(priority ? to_string(*priority) : "");
  }
  Cell operator()(const analyze::Words& words) const {
    return fmt::to_string(fmt::join(words, " "));
  }
};

void append(const Frame& frame, const std::string& edge, Tapped& tapped) {
  if (frame.values.empty()) return;
  if (tapped.format && tapped.format->row_size() != frame.format->row_size()) {
    throw Error(Error::Kind::bad_data,
                fmt::format("the rows at '{}' change their width at {:.0f} s, and fit in no one "
                            "array; analyse the two parts apart",
                            edge, to_seconds(frame.time)));
  }
  tapped.format = frame.format;
  for (size_t row = 0; row < frame.rows(); ++row)
    tapped.times_s.push_back(to_seconds(frame.time_of_row(row)));
  tapped.values.insert(tapped.values.end(), frame.values.begin(), frame.values.end());
}

}  // namespace

Table empty_table(bool has_alerts) {
  Table table;
  for (const analyze::Field& field : analyze::fields_of({}, has_alerts)) {
    auto& [name, values] = table.columns.emplace_back(field.name, Table::Numbers{});
    if (std::holds_alternative<std::string>(std::visit(CellOf{}, field.value)))
      values = Table::Texts{};
  }
  return table;
}

Run::Run(const RunOptions& options)
    : options_(options), replay_(options.input, options.runs_bed, warn_) {
  tap_edges();
}

Run::Run(const RunOptions& options, size_t columns, bool is_complex)
    : Run(options, std::make_unique<FedRecording>(options.input.recording, columns, is_complex)) {}

Run::Run(const RunOptions& options, std::unique_ptr<FedRecording> stream)
    : options_(options),
      stream_(stream.get()),
      replay_(std::move(stream), options.input, options.runs_bed, warn_) {
  tap_edges();
}

void Run::push(std::span<const float> values, size_t columns, bool is_complex) {
  stream_->feed(values, columns, is_complex);
  while (stream_->has_frames()) play(1);
}

bool Run::play(size_t frames) {
  const analyze::Replay::RowHandler on_row = [this](const analyze::Row& row) { keep(row); };
  for (size_t played = 0; played < frames; ++played) {
    if (!replay_.step(on_row)) return false;
  }
  return true;
}

Table Run::take_rows() { return std::exchange(rows_, empty_table(options_.runs_bed)); }

std::map<std::string, Tapped> Run::take_tapped() {
  std::map<std::string, Tapped> taken;
  for (auto& [edge, tapped] : tapped_) taken[edge] = std::exchange(tapped, {tapped.format});
  return taken;
}

void Run::tap_edges() {
  for (const std::string& edge : options_.edges) {
    if (!tapped_.try_emplace(edge).second) continue;
    replay_.playback().graph().tap(
        edge, [this, edge](const Frame& frame) { append(frame, edge, tapped_[edge]); });
  }
}

void Run::keep(const analyze::Row& row) {
  if (options_.runs_bed) night_.add(row);
  if (!options_.keeps_rows) return;
  auto column = rows_.columns.begin();
  for (const analyze::Field& field : analyze::fields_of(row, options_.runs_bed)) {
    auto& values = column++->second;
    std::visit([&]<class Value>(
                   Value cell) { std::get<std::vector<Value>>(values).push_back(std::move(cell)); },
               std::visit(CellOf{}, field.value));
  }
}

}  // namespace vitals::python

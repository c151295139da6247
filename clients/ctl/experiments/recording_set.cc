#include "clients/ctl/experiments/recording_set.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "clients/ctl/experiments/comparison.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/open_recording.h"
#include "sensors/formats/table/cells.h"
#include "sensors/formats/table/text_lines.h"

namespace vitals::experiments {
namespace {

namespace fs = std::filesystem;
using Cells = std::vector<std::string>;

Error bad_file(const fs::path& path, std::string_view text) {
  return {Error::Kind::bad_data, about(path, text)};
}

// The cells of the named columns, in that order, for each row below the header.
std::vector<Cells> read_columns(const fs::path& path, const Cells& names) {
  table::TextLines lines{InputFile(path)};
  std::vector<Cells> rows;
  std::vector<size_t> places;
  char separator = ',';
  table::Cells cells;
  while (const auto line = lines.next()) {
    if (line->text.find_first_not_of(",;\t \"") == std::string::npos ||
        table::is_remark(line->text))
      continue;
    if (!places.empty()) {
      table::split(line->text, separator, cells);
      Cells& row = rows.emplace_back();
      for (const size_t place : places) row.emplace_back(place < cells.size() ? cells[place] : "");
      continue;
    }
    const std::string header = table::lower_case(line->text);
    if (const size_t at = header.find_first_of(",;\t"); at != std::string::npos)
      separator = header[at];
    table::split(header, separator, cells);
    for (const std::string& name : names) {
      places.push_back(static_cast<size_t>(std::ranges::find(cells, name) - cells.begin()));
    }
    if (std::ranges::count(places, cells.size()) > 0) places.clear();  // a title
  }
  if (!places.empty()) return rows;
  throw bad_file(path,
                 fmt::format("it needs a header with the columns {}", fmt::join(names, ", ")));
}

std::vector<Window> read_truth(const fs::path& path) {
  std::vector<Window> windows;
  for (const Cells& row :
       read_columns(path, {"t_start_s", "t_end_s", "heart_rate_bpm", "respiration_rate_bpm"})) {
    const auto number = [&](size_t index, bool is_required) -> std::optional<double> {
      std::string text = row[index];
      std::ranges::replace(text, ',', '.');
      const auto value = table::parse_number(text, DecimalMark::point);
      if (value ? *value >= 0 : !is_required && table::is_missing(text)) return value;
      throw bad_file(path, fmt::format("'{}' is not a time or a rate", printable(row[index])));
    };
    // No error can be a share of a rate of 0.
    const auto rate = [&](size_t index) {
      return number(index, false) == 0 ? std::nullopt : number(index, false);
    };
    windows.push_back({*number(0, true), *number(1, true), rate(2), rate(3)});
  }
  return windows;
}

}  // namespace

ResultTable compare_on_recordings(const fs::path& folder, const OptionParser& parse,
                                  const WarningHandler& warn) {
  const fs::path manifest = folder / "manifest.csv";
  std::map<SensorKind, Comparison> comparisons;
  for (const Cells& row : read_columns(manifest, {"id", "file", "args"})) {
    const fs::path truth = folder / (row[0] + ".truth.csv");
    std::error_code ignored;
    if (!exists(truth, ignored)) {
      warn(about(truth, "there is no such file, so its recording is left out"));
      continue;
    }
    const analyze::Request request = parse(row[2]);
    const auto recording = open_recording(folder / row[1], request.recording, warn);
    comparisons.try_emplace(recording->kind(), recording->kind())
        .first->second.run(*recording, read_truth(truth), request.graph);
  }
  if (comparisons.empty()) throw bad_file(manifest, "it lists no recording that has a truth file");
  ResultTable table{"Recordings in " + folder.string(), Comparison::columns()};
  for (auto& [kind, comparison] : comparisons)
    comparison.add_rows(std::string(to_string(kind)), table);
  return table;
}

}  // namespace vitals::experiments

#include "clients/ctl/batch/analyses.h"

#include <array>
#include <fstream>

#include "sensors/formats/recording/input_file.h"

namespace vitals::batch {
namespace {

std::vector<Column> analysis_columns(bool has_alerts) {
  std::vector<Column> columns{{"kind", "KIND"},
                              {"duration_s", "SECONDS"},
                              {"heart_rate_bpm", "HEART/MIN", 1},
                              {"heart_shown_percent", "SHOWN %"},
                              {"respiration_rate_bpm", "BREATHS/MIN", 1},
                              {"respiration_shown_percent", "SHOWN %"},
                              {"spo2_percent", "SPO2 %"},
                              {"occupied_s", "OCCUPIED S"},
                              {"apneas", "APNEAS"}};
  if (has_alerts) columns.push_back({"alerts", "ALERTS"});
  return columns;
}

std::vector<Cell> analysis_cells(const analyze::Result& result, bool has_alerts) {
  const analyze::Totals& totals = result.totals;
  const auto only_if = [](bool is_known, uint64_t count) {
    return is_known ? std::optional(static_cast<double>(count)) : std::nullopt;
  };
  const auto percent_shown = [&](const analyze::Histogram& values) {
    return totals.seconds > 0 ? std::optional(100 * static_cast<double>(values.count()) /
                                              static_cast<double>(totals.seconds))
                              : std::nullopt;
  };
  std::vector<Cell> cells{std::string(to_string(result.kind)),
                          static_cast<double>(totals.seconds),
                          totals.heart.median(),
                          percent_shown(totals.heart),
                          totals.breathing.median(),
                          percent_shown(totals.breathing),
                          totals.spo2.median(),
                          only_if(totals.has_judged_presence, totals.occupied_s),
                          only_if(totals.has_judged_breathing, totals.apneas)};
  uint64_t alerts = 0;
  for (const auto& [title, times] : totals.alerts_raised) alerts += times;
  if (has_alerts) cells.emplace_back(static_cast<double>(alerts));
  return cells;
}

// A recording that fails leaves no file that could be taken for its whole result.
analyze::Result analyse_into(const std::filesystem::path& path, const analyze::Request& request,
                             const WarningHandler& warn, const analyze::ProgressHandler& progress) {
  std::ofstream out(path);
  if (!out) {
    throw Error(Error::Kind::unavailable,
                about(path, "cannot write it: " + std::generic_category().message(errno)));
  }
  try {
    return analyze::write_rows(request, &out, warn, progress);
  } catch (const Error&) {
    std::error_code ignored;
    remove(path, ignored);
    throw;
  }
}

}  // namespace

Summary analyse_all(const std::vector<Item>& items, const analyze::Request& request,
                    const std::string& output_dir, const Options& options, std::ostream& messages) {
  constexpr std::array suffix_by_format{".vitals.txt", ".vitals.csv", ".vitals.jsonl"};
  const char* suffix = suffix_by_format.at(static_cast<size_t>(request.format));
  std::vector<Item> inputs = items;
  for (const analyze::SensorFile& file : request.added) inputs.push_back({file.path});
  const Job job = [&](const Item& item, const Reporter& reporter) {
    analyze::Request own = request;
    own.path = item.path;
    const auto progress = [&](const Recording& read) { reporter.progress(read.progress()); };
    return analysis_cells(output_dir.empty()
                              ? analyze::write_rows(own, nullptr, reporter.warn, progress)
                              : analyse_into(output_path(output_dir, item, suffix, inputs), own,
                                             reporter.warn, progress),
                          request.shows_alerts);
  };
  return run(items, analysis_columns(request.shows_alerts), job, options, messages);
}

}  // namespace vitals::batch

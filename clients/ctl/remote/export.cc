#include "clients/ctl/remote/export.h"

#include <cmath>

#include <fmt/format.h>

#include "clients/ctl/remote/new_file.h"
#include "sensors/formats/vrec/format.h"

namespace vitals::remote {
namespace {

// Nothing in it needs quoting, or could be taken for a formula.
std::string heading_of(const FrameFormat& format, size_t column) {
  if (format.range) {
    return fmt::format("at_{:.4f}_m", format.range->distance_m(static_cast<double>(column)));
  }
  std::string name = column < format.channels.size() ? format.channels[column]
                                                     : fmt::format("value_{}", column + 1);
  if (!format.unit.empty() && !name.ends_with(format.unit)) name += "_" + format.unit;
  std::ranges::replace_if(
      name, [](unsigned char letter) { return std::isalnum(letter) == 0 && letter != '.'; }, '_');
  return name;
}

std::string headings_of(const FrameFormat& format) {
  std::string line = "t_s";
  for (size_t column = 0; column < format.width; ++column) {
    const std::string name = heading_of(format, column);
    line += format.is_complex ? fmt::format(",{0}_i,{0}_q", name) : "," + name;
  }
  return line + '\n';
}

}  // namespace

std::string FrameCsv::lines(const Frame& frame) {
  std::string text;
  if (std::exchange(format_, frame.format) != frame.format) {
    const std::string headings = headings_of(*format_);
    if (std::exchange(headings_, headings) != headings) text = headings;
  }
  auto value = frame.values.begin();
  for (size_t row = 0; row < frame.rows(); ++row) {
    text += fmt::format("{:.6f}", to_seconds(frame.time_of_row(row)));
    for (size_t column = 0; column < format_->row_size(); ++column, ++value) {
      text += std::isfinite(*value) ? fmt::format(",{}", *value) : ",";
    }
    text += '\n';
  }
  return text;
}

void export_recording(const std::filesystem::path& recording, const std::filesystem::path& path) {
  const bool is_edf = path.extension() == ".edf" || path.extension() == ".EDF";
  if (!is_edf && path.extension() != ".csv" && path.extension() != ".CSV") {
    throw invalid_argument(about(path, "give a name that ends in .csv or .edf"));
  }
  vrec::Reader reader(InputFile(recording),
                      [](const std::string& text) { fmt::print(stderr, "warning: {}\n", text); });
  NewFile file(path);
  if (is_edf) write_edf(recording, path);
  FrameCsv csv;
  // For EDF+, this only gives the reader's warnings.
  while (const auto frame = reader.next()) {
    if (!is_edf) file.write(csv.lines(*frame));
  }
  file.keep();
}

}  // namespace vitals::remote

#include "sensors/formats/novelda/record_format.h"

#include <array>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

namespace vitals::novelda {
namespace {

using x4::Layout;
using Option = RecordingOptions::Option;

// In RF frames this is the cosine of the carrier's turn in one sample: -0.38 in the low band and
// -0.71 in the high one. In I/Q frames a pulse spans several bins, and it is near +0.7.
double neighbour_correlation(const std::vector<float>& values) {
  return std::inner_product(values.begin() + 1, values.end(), values.begin(), 0.0) /
         std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
}

struct Reader {
  const x4::Record& record;
  const RecordingOptions& options;
  const InputFile& file;
  const WarningHandler& warn;

  std::optional<Layout> apparent_layout() const {
    const size_t count = record.values.size();
    if (count % 2 == 1 || count > 2 * x4::most_bins(Layout::iq)) return Layout::rf;
    const double correlation = neighbour_correlation(record.values);
    if (correlation > 0.3) return Layout::iq;
    if (correlation < -0.25) return Layout::rf;
    return std::nullopt;
  }

  Layout layout() const {
    const auto apparent = apparent_layout();
    const std::string option = options.name_of(Option::layout);
    if (!options.layout && !apparent) {
      throw options.error(Option::layout,
                          file.about(fmt::format("the file does not say whether its frames are I/Q "
                                                 "or RF; give {} as iq or rf",
                                                 option)));
    }
    if (options.layout == Layout::iq && record.values.size() % 2 == 1) {
      throw options.error(Option::layout,
                          file.about(fmt::format("frames of {} values cannot be I/Q; give {} as rf",
                                                 record.values.size(), option)));
    }
    if (options.layout && apparent && options.layout != apparent) {
      warn(file.about(fmt::format("the frames look like {}, but are read as {} because of {}",
                                  to_string(*apparent), to_string(*options.layout), option)));
    }
    return options.layout ? *options.layout : *apparent;
  }

  double range_start_m(Layout layout, size_t bins) const {
    if (options.range_start_m) return *options.range_start_m;
    // The areas of the vendor's examples, and the module's own default.
    constexpr std::array<std::array<double, 2>, 3> usual_areas{{{0.4, 5}, {-0.5, 5}, {0, 9.9}}};
    double start_m = x4::board_offset_m;
    for (const auto& [near_m, far_m] : usual_areas) {
      const x4::FrameArea area = x4::granted_area(layout, near_m, far_m);
      if (area.bins == bins) start_m = area.start_m;
    }
    warn(file.about(fmt::format(
        "the file does not say where its frames start; assuming {:.3f} m. Distances and the zone "
        "are off if that is wrong: give {}",
        start_m, options.name_of(Option::range_start))));
    return start_m;
  }

  double carrier_hz(Layout layout) const {
    if (options.carrier_hz) return *options.carrier_hz;
    if (layout == Layout::rf) {
      return neighbour_correlation(record.values) < -0.56 ? x4::high_carrier_hz
                                                          : x4::low_carrier_hz;
    }
    warn(
        file.about(fmt::format("the file does not say its carrier; assuming 7.29 GHz. For the high "
                               "band give {} as 8.748e9",
                               options.name_of(Option::carrier))));
    return x4::low_carrier_hz;
  }

  FrameFormat of_floats(double rate_hz) const {
    const Layout found = layout();
    return of_bins(found, record.values.size() / (found == Layout::iq ? 2 : 1), rate_hz);
  }

  FrameFormat of_bins(Layout found, size_t bins, double rate_hz) const {
    const double start_m = range_start_m(found, bins);
    return x4::frame_format(found, bins, start_m, rate_hz, carrier_hz(found));
  }

  FrameFormat of_baseband(double rate_hz) const {
    if (options.layout == Layout::rf) {
      throw options.error(Option::layout,
                          file.about(fmt::format("baseband frames are I/Q; leave out {}",
                                                 options.name_of(Option::layout))));
    }
    const x4::BasebandHeader& header = *record.baseband;
    FrameFormat format =
        x4::frame_format(Layout::iq, record.values.size() / 2,
                         options.range_start_m.value_or(x4::as_decimal(header.range_start_m)),
                         rate_hz, options.carrier_hz.value_or(x4::as_decimal(header.carrier_hz)));
    // The header rounds the X4's bin length; keep the exact one unless it names another.
    if (std::abs(header.bin_length_m / format.range->step_m - 1) > 1e-4) {
      format.range->step_m = x4::as_decimal(header.bin_length_m);
    }
    return format;
  }
};

}  // namespace

FrameFormat format_of(const x4::Record& record, double rate_hz, const RecordingOptions& options,
                      const InputFile& file, const WarningHandler& warn) {
  const Reader reader{record, options, file, warn};
  return record.baseband ? reader.of_baseband(rate_hz) : reader.of_floats(rate_hz);
}

FrameFormat iq_format(size_t bins, double rate_hz, const RecordingOptions& options,
                      const InputFile& file, const WarningHandler& warn) {
  return Reader{{}, options, file, warn}.of_bins(Layout::iq, bins, rate_hz);
}

}  // namespace vitals::novelda

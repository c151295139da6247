#pragma once

#include <memory>

#include "sensors/formats/table/columns.h"

// How chosen columns become the rows of frames, whatever kind of file they are from.
namespace vitals::table {

// Throws Error if the signal needs an option that is missing.
std::shared_ptr<const FrameFormat> row_format(const Signal& signal, const Selection& selection,
                                              double rate_hz, const RecordingOptions& options,
                                              const std::filesystem::path& path);

// What to multiply each channel by, to have the unit that its graph expects.
std::vector<double> scales_of(const Shape& shape, const Signal& signal, const Selection& selection,
                              const InputFile& file, const WarningHandler& warn);

// Such as ", ppg from column 2 ('ir'), time from column 1".
std::string describe_columns(const Shape& shape, const Signal& signal, const Selection& selection,
                             const std::vector<double>& scales);

// NaN if it is too large.
float sample_of(double value);
// For one of Signal::extras. 0 if it is out of range.
float extra_of(double value);

}  // namespace vitals::table

#pragma once

#include <filesystem>
#include <functional>

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/experiments/result_table.h"

namespace vitals::experiments {

// Understands a recording's options, as they are written on the command line. Throws Error.
using OptionParser = std::function<analyze::Request(const std::string&)>;

// Compares the methods on a folder with a manifest.csv of `id`, `file` and `args`, and an
// ID.truth.csv for each recording. Throws Error.
ResultTable compare_on_recordings(const std::filesystem::path& folder, const OptionParser& parse,
                                  const WarningHandler& warn);

}  // namespace vitals::experiments

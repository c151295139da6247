#pragma once

#include "clients/ctl/analyze/analysis.h"
#include "clients/ctl/batch/runner.h"

namespace vitals::batch {

// Analyses each item as `request` says, but for its path. With an `output_dir`, the rows of each go
// into a file there.
Summary analyse_all(const std::vector<Item>& items, const analyze::Request& request,
                    const std::string& output_dir, const Options& options, std::ostream& messages);

}  // namespace vitals::batch

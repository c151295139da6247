#pragma once

#include <functional>
#include <iosfwd>
#include <vector>

#include "clients/ctl/batch/inputs.h"
#include "clients/ctl/batch/summary.h"

namespace vitals::batch {

// What a job may tell while it runs. Both are safe to call from its thread.
struct Reporter {
  WarningHandler warn;
  std::function<void(double)> progress;  // from 0 to 1
};

// Gives the cells of one recording's row, or throws. It runs on several threads at once.
using Job = std::function<std::vector<Cell>(const Item&, const Reporter&)>;

struct Options {
  unsigned jobs = 0;  // at once; 0 for one on each core
  bool shows_progress = false;
};

// Runs `job` on each item, whichever fail. Their rows are in the order of `items`. Warnings, errors
// and the bar of progress go to `messages`.
Summary run(const std::vector<Item>& items, std::vector<Column> columns, const Job& job,
            const Options& options, std::ostream& messages);

}  // namespace vitals::batch

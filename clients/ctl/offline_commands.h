#pragma once

#include <CLI/App.hpp>

namespace vitals {

// Adds `analyze`, which runs while `app` is being parsed. It throws Error, of the kind
// invalid_argument for wrong usage.
void add_analyze_command(CLI::App& app);
// Likewise `experiments`, which repeats the comparisons of the five papers.
void add_experiments_command(CLI::App& app);

}  // namespace vitals

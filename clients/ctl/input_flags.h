#pragma once

#include <functional>
#include <string>

#include <CLI/CLI.hpp>

#include "clients/ctl/analyze/replay.h"

// The options of the commands that read recordings.
namespace vitals {

// Once the command line is parsed, this says how to read the file at a path. It throws Error.
using InputFor = std::function<analyze::Input(const std::string& path)>;

InputFor add_input_flags(CLI::App& command);

// Options that come as one text. `source` says where from, and `kind` what a mistake in them is.
analyze::Input parse_options(const std::string& text, std::string_view source, Error::Kind kind);

bool wants_json(const CLI::App& app);

}  // namespace vitals

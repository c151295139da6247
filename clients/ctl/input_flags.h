#pragma once

#include <functional>
#include <string>

#include <CLI/CLI.hpp>

#include "clients/ctl/analyze/replay.h"
#include "clients/ctl/batch/runner.h"

// The options of the commands that read recordings.
namespace vitals {

// Once the command line is parsed, this says how to read the file at a path. It throws Error.
using InputFor = std::function<analyze::Input(const std::string& path)>;

InputFor add_input_flags(CLI::App& command);

// How a command goes through many recordings.
struct BatchFlags {
  std::vector<std::string> paths{};
  std::string output_dir{};
  unsigned jobs = 0;

  // Whether the command gives a summary, and not one recording's own output.
  bool is_batch() const { return !output_dir.empty() || !batch::is_one_recording(paths); }
  batch::Options options() const;
  // Without the further sensors of `input`, and what is in the output folder. Throws Error.
  std::vector<batch::Item> find_recordings(const analyze::Input& input) const;
};

// PATH..., --output-dir and --jobs. `flags` must outlive `command`.
void add_batch_flags(CLI::App& command, BatchFlags& flags);

// Options that come as one text. `source` says where from, and `kind` what a mistake in them is.
analyze::Input parse_options(const std::string& text, std::string_view source, Error::Kind kind);

bool wants_json(const CLI::App& app);

}  // namespace vitals

#pragma once

#include <filesystem>

// The daemon as a process: its signals and its log. Both functions throw Error.
namespace vitals {

void check_service(const std::filesystem::path& config_file);

// Returns once SIGTERM or SIGINT has come and everything has stopped. SIGHUP reloads the file.
// Call it before any other thread is started.
void run_service(const std::filesystem::path& config_file);

}  // namespace vitals

#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "sensors/transport/io/descriptor.h"

// Each throws Error, naming the file and the cause.
namespace vitals {

// Empties the file if it exists. Only its owner can read a new one.
Descriptor create_file(const std::filesystem::path& path);
void write_all(const Descriptor& file, std::string_view bytes, const std::filesystem::path& path);
// Once it returns, the content is on disk. A crash leaves either the old or the new, whole.
void replace_file(const std::filesystem::path& path, std::string_view content);
std::string read_whole_file(const std::filesystem::path& path);
// Refuses a secret that anyone but its owner has access to.
void check_private(const std::filesystem::path& path);

}  // namespace vitals

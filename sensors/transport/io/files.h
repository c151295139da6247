#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "sensors/transport/io/descriptor.h"

// A failure is an Error that names the file and the cause.
namespace vitals {

// Empties the file if it exists. Only its owner can read a new one.
Descriptor create_file(const std::filesystem::path& path);
void write_all(const Descriptor& file, std::string_view bytes, const std::filesystem::path& path);
// Once it returns, the content is on disk. A crash leaves either the old or the new, whole.
void replace_file(const std::filesystem::path& path, std::string_view content);
std::string read_whole_file(const std::filesystem::path& path);
// False for a file that may exist, but cannot be reached.
bool is_absent(const std::filesystem::path& path);
// The files beside `start` whose names begin as its name does, in order.
std::vector<std::filesystem::path> files_starting_with(const std::filesystem::path& start);
// `wanted`, with a number after it if that is taken.
std::string unused_name(const std::string& wanted);
// Refuses a secret that anyone but its owner has access to.
void check_private(const std::filesystem::path& path);

}  // namespace vitals

#pragma once

#include <filesystem>
#include <string>

// Each throws Error, naming the file and the cause. A file may hold up to 1 MiB.
namespace vitals::remote {

// A certificate or a key.
std::string read_pem(const std::filesystem::path& path);
// Whatever editor has saved it.
std::string read_token(const std::filesystem::path& path);

}  // namespace vitals::remote

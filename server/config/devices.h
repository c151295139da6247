#pragma once

#include <filesystem>
#include <vector>

#include "vitals/v1/config_service.pb.h"

namespace vitals {

// What the kernel lists under `root`, sorted by name. No device is opened.
std::vector<v1::Device> find_devices(const std::filesystem::path& root = "/");

}  // namespace vitals

#pragma once

#include <filesystem>

#include "clients/ward/settings/settings.h"

namespace vitals::ward {

// Where the station that listens at `taken` keeps its state. No two on a host can share an address,
// so each has a folder to itself. Empty if neither the settings nor the environment name a place.
std::filesystem::path state_folder_of(const Settings& settings, const http::Address& taken);

}  // namespace vitals::ward

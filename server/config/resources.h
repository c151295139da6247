#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "vitals/v1/sensor_config.pb.h"

namespace vitals {

// Something outside the daemon that a sensor's source would open.
struct Resource {
  enum class Kind {
    device,
    iio,  // the folder that holds sys/ and dev/, then "/dev/iio:device" and a number or '*'
    recording,
    sound,
    url,
    unknown,  // named by a field that nobody has classified, so never allowed
  };

  Kind kind = Kind::unknown;
  std::string name{};
  std::string field{};  // a path from the sensor
};

// Includes what a field that is left out stands for, such as the default sound card.
std::vector<Resource> resources_of(const v1::SensorConfig& sensor);

// With links and ".." resolved, as far as the path exists.
std::string resolved(const std::string& path);

// Makes relative paths start from `folder`.
void anchor_resources(v1::SensorConfig& sensor, const std::filesystem::path& folder);

// With "***" for the login and the query of a URL.
std::string without_secrets(const std::string& url);
v1::SensorConfig without_secrets(v1::SensorConfig sensor);
// Puts back the secrets of a URL that a caller has returned as it was shown.
void restore_secrets(v1::SensorConfig& sensor, const v1::SensorConfig& original);

}  // namespace vitals

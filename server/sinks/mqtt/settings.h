#pragma once

#include <string>

#include "vitals/v1/daemon_config.pb.h"

namespace vitals::mqtt {

// An MqttConfig that has been checked, with its defaults filled in.
struct Settings {
  v1::MqttConfig given{};
  std::string host{};
  int port = 0;
  bool is_loopback = false;
  std::string node{};
  std::string root{};              // what each of the daemon's own topics starts with
  std::string discovery_prefix{};  // empty without Home Assistant

  std::string status_topic() const { return root + "/status"; }
  std::string bed_topic(const std::string& bed_id, const std::string& leaf) const {
    return root + "/beds/" + bed_id + "/" + leaf;
  }
};

// These throw Error, whose field() is a path from the MqttConfig. Only the last two read files.
Settings check_settings(const v1::MqttConfig& config);
void check_files(const v1::MqttConfig& config);
std::string read_password(const v1::MqttConfig& config);

}  // namespace vitals::mqtt

#include "clients/ward/settings/state_folder.h"

#include <cstdlib>

#include <fmt/core.h>

namespace vitals::ward {
namespace {

// systemd may list several.
std::filesystem::path folder_in(const char* variable) {
  const char* value = secure_getenv(variable);
  const std::string_view list = value != nullptr && value[0] == '/' ? value : "";
  return list.substr(0, list.find(':'));
}

std::filesystem::path usual_state_dir() {
  if (auto given = folder_in("STATE_DIRECTORY"); !given.empty()) return given;
  if (const auto states = folder_in("XDG_STATE_HOME"); !states.empty()) {
    return states / "vitals-ward";
  }
  const std::filesystem::path home = folder_in("HOME");
  return home.empty() ? home : home / ".local/state/vitals-ward";
}

}  // namespace

std::filesystem::path state_folder_of(const Settings& settings, const http::Address& taken) {
  const auto parent = settings.state_dir.empty() ? usual_state_dir() : settings.state_dir;
  if (parent.empty()) return {};
  auto folder = parent / fmt::format("{}-{}", taken.host, taken.port);
  // A port that was drawn by lot may have been another station's.
  std::error_code ignored;
  if (settings.listen.port == 0) std::filesystem::remove_all(folder, ignored);
  return folder;
}

}  // namespace vitals::ward

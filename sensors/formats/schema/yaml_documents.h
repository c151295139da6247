#pragma once

#include <string>
#include <vector>

#include <yaml-cpp/yaml.h>

namespace vitals {

// As YAML::LoadAll, and it throws the same, but it ends on any text.
std::vector<YAML::Node> yaml_documents(const std::string& text);

}  // namespace vitals

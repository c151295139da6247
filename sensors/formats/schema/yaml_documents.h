#pragma once

#include <string>
#include <vector>

#include <yaml-cpp/yaml.h>

namespace vitals {

// Sound YAML that stands for too much. Its `msg` names the limit and the fix.
class YamlTooLarge : public YAML::Exception {
 public:
  using YAML::Exception::Exception;
};

// As YAML::LoadAll, and it throws the same, but it ends soon and in little memory on any text.
// A walk over the result, through its aliases, does so too.
std::vector<YAML::Node> yaml_documents(const std::string& text);

}  // namespace vitals

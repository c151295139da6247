#pragma once

#include <string>
#include <vector>

namespace google::protobuf {
class Message;
}

namespace vitals {

// The fields that are set, as read_yaml_file reads them.
std::string to_yaml(const google::protobuf::Message& message);

// One for each setting that differs, such as "x4m03.fps: 17 -> 19".
std::vector<std::string> differences(const google::protobuf::Message& before,
                                     const google::protobuf::Message& after);

}  // namespace vitals

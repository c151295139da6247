#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace google::protobuf {
class FieldDescriptor;
class Message;
}  // namespace google::protobuf

namespace vitals {

std::optional<bool> parse_yaml_bool(std::string_view text);
// Finite numbers only.
std::optional<double> parse_yaml_number(std::string_view text);

// Sets a field that is not a message, or appends to it if it is repeated. Throws Error when the
// text is not a value of the field's type.
void set_scalar(google::protobuf::Message& message, const google::protobuf::FieldDescriptor& field,
                const std::string& text);

}  // namespace vitals

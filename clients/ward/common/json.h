#pragma once

#include <exception>
#include <string>

#include "sensors/transport/http/message.h"

namespace google::protobuf {
class Message;
}

namespace vitals::ward {

// With the field names of the .proto files, and without the fields that are zero or empty.
std::string to_json(const google::protobuf::Message& message);

// Throws Error.
void read_json(const http::Request& request, google::protobuf::Message& message);

// It has those fields too, as `vitalsctl --json` does.
http::Response json_response(const google::protobuf::Message& message);
http::Response failure_response(const std::exception& failure);

}  // namespace vitals::ward

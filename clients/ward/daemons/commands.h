#pragma once

#include <memory>
#include <string_view>

#include "clients/cpp/client.h"

// What an operator's page asks a daemon to do, apart from answering its alerts.
namespace vitals::ward {

using AnyMessage = std::unique_ptr<google::protobuf::Message>;

// Mostly the same client twice: only a transfer has a second daemon.
struct Recipients {
  const remote::Client& daemon;
  const remote::Client& to_daemon;
};

struct Command {
  std::string_view path;
  const google::protobuf::Message* request_type;  // it has the field `actor`
  // Takes a request of that type. It blocks, and throws Error.
  AnyMessage (*run)(const Recipients& recipients, const google::protobuf::Message& request);
  bool is_slow = false;
};

// Null if there is none.
const Command* find_command(std::string_view path);

}  // namespace vitals::ward

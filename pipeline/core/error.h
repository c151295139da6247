#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace vitals {

// The one way that a failure is reported. Its message names the cause and the fix.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    invalid_argument,     // an option, setting or request is wrong
    not_found,            // what was named does not exist
    failed_precondition,  // the request is sound, but not in this state
    bad_data,             // a file or a device delivered something unreadable
    unavailable,          // a device, disk or peer failed; trying again may help
    already_exists,       // the name is taken
    conflict,             // someone else changed it first; read it again
    over_limit,           // a stated limit has been reached
    unauthenticated,      // the caller is not known
    permission_denied,    // the caller is known, but may not do this
  };

  Error(Kind kind, const std::string& message, std::string field = {})
      : std::runtime_error(message), kind_(kind), field_(std::move(field)) {}

  Kind kind() const { return kind_; }
  // The setting at fault as a path, such as "stages[2].parameters.window_s". May be empty.
  const std::string& field() const { return field_; }

 private:
  Kind kind_;
  std::string field_;
};

inline Error invalid_argument(const std::string& message, std::string field = {}) {
  return {Error::Kind::invalid_argument, message, std::move(field)};
}

}  // namespace vitals

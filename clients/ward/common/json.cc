#include "clients/ward/common/json.h"

#include <google/protobuf/util/json_util.h>

#include "clients/ward/api.pb.h"
#include "pipeline/core/error.h"
#include "pipeline/core/printable.h"

namespace vitals::ward {
namespace {

namespace pb = google::protobuf;

constexpr size_t longest_error = 500;

int status_of(Error::Kind kind) {
  using enum Error::Kind;
  switch (kind) {
    case invalid_argument:
      return 400;
    case unauthenticated:
      return 401;
    case permission_denied:
      return 403;
    case not_found:
      return 404;
    case failed_precondition:
    case already_exists:
    case conflict:
      return 409;
    case over_limit:
      return 429;
    case bad_data:
    case unavailable:
      return 503;
  }
  return 500;
}

std::string print(const pb::Message& message, bool with_zeros) {
  pb::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  options.always_print_primitive_fields = with_zeros;
  std::string text;
  const auto status = pb::util::MessageToJsonString(message, &text, options);
  if (!status.ok()) throw Error(Error::Kind::bad_data, "cannot write JSON: " + status.ToString());
  return text;
}

}  // namespace

std::string to_json(const pb::Message& message) { return print(message, false); }

void read_json(const http::Request& request, pb::Message& message) {
  // The parser's own message is left out, because it may quote a password.
  if (pb::util::JsonStringToMessage(request.body, &message).ok()) return;
  throw invalid_argument("the body is not the JSON of a " + message.GetTypeName());
}

http::Response json_response(const pb::Message& message) {
  return {.content_type = "application/json", .body = print(message, true) + '\n'};
}

http::Response failure_response(const std::exception& failure) {
  api::Failure message;
  message.set_error(printable(failure.what(), longest_error));
  http::Response response = json_response(message);
  const auto* error = dynamic_cast<const Error*>(&failure);
  response.status = error != nullptr ? status_of(error->kind()) : 500;
  // The station reads it from the frame in which it asked for a report.
  response.headers["Content-Security-Policy"] = "default-src 'none'; frame-ancestors 'self'";
  return response;
}

}  // namespace vitals::ward

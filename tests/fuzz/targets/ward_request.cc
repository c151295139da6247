#include "clients/ward/access/access_control.h"
#include "clients/ward/api.pb.h"
#include "clients/ward/common/json.h"
#include "clients/ward/common/parameters.h"
#include "clients/ward/daemons/commands.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::ward_request_target {
namespace {

enum Part : uint8_t { cookie, answer, limits, number, part_count };

ward::User nurse() {
  ward::User user;
  user.set_name("nurse");
  user.set_role(v1::ROLE_OPERATOR);
  return user;
}

struct Station {
  Station() {
    const std::string header = access.session_response({}, session).headers.get("Set-Cookie");
    given_cookie = header.substr(0, header.find(';'));
  }

  ward::StateFile file{scratch_file("station/any", {}).parent_path(), "sessions"};
  ward::AccessControl access{{nurse()}, "secret", file};
  ward::Session session = ward::Sessions::begin(nurse());
  std::string given_cookie;
};

const Station& station() {
  static const Station one;
  return one;
}

void read_body(const std::string& text, google::protobuf::Message& message) {
  ward::read_json({.body = text}, message);
  require(message.ParseFromString(message.SerializeAsString()),
          "what is accepted can be passed on to a daemon");
}

bool parse(ByteView input) {
  const uint8_t part = take_byte(input) % part_count;
  const std::string text(as_text(input));
  if (part == cookie) {
    station().access.authorize({.headers = {{"cookie", text}}}, v1::ROLE_VIEWER);
    require(text.find(station().given_cookie) != std::string::npos,
            "only the cookie that was given out signs anybody in");
  } else if (part == answer) {
    ward::api::AlertAction action;
    read_body(text, action);
  } else if (part == limits) {
    const std::unique_ptr<google::protobuf::Message> request(
        ward::find_command("/api/limits")->request_type->New());
    read_body(text, *request);
  } else {
    const int32_t size = ward::number_parameter({.query = {{"size", text}}}, "size", 1, 1000);
    require(size >= 1 && size <= 1000, "a number is within its bounds");
  }
  return true;
}

Texts seeds() {
  return {with_settings(cookie, "other=1; " + station().given_cookie + "; last=2"),
          with_settings(answer, R"({"daemon": "Room 1", "id": "7", "occurrence": 2})"),
          with_settings(limits, R"({"bed_id": "a", "limits": {"heart_rate": {"high_bpm": 147}},)"
                                R"( "update_mask": "heartRate.highBpm,apnea.enabled"})"),
          with_settings(number, "100")};
}

Texts words() {
  return with_awkward_numbers(
      {"; ", "=", ".", "{", "[", "\"", "\\u0000", "\\ud800", "null", "\xff"});
}

const bool registered = register_target("ward_request", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::ward_request_target

#include "server/sinks/webhook/body.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::webhook_template_target {
namespace {

sink_json::Json body_with(const std::string& detail) {
  Outbox::Outgoing outgoing;
  outgoing.message.mutable_notice()->mutable_alert()->set_detail(detail);
  return webhook::usual_body(outgoing, {}, {});
}

bool parse(ByteView input) {
  const webhook::BodyTemplate pattern{std::string(as_text(input))};
  const auto sent = [&](const std::string& detail) {
    try {
      return sink_json::Json::parse(sink_json::to_text(pattern.fill(body_with(detail))));
    } catch (const Error& late) {
      throw std::logic_error(std::string("an accepted template fails later: ") + late.what());
    }
  };
  require(sent(R"("}, {"x": "{{nothing}} \)").flatten().size() == sent("").flatten().size(),
          "a value cannot change the shape of the JSON");
  return true;
}

Texts seeds() {
  return {R"({"text": "{{text}}"})",
          R"([{"a": ["{{ alert.detail }} in {{location}}", 1, null]}, "{{alert.id}}"])"};
}

Texts words() {
  return with_awkward_numbers(
      {"{{", "}}", "{{alert.title}}", "{{alert}}", "\"", "\\u007b", "[", "]", "\xff"});
}

const bool registered = register_target("webhook_template", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::webhook_template_target

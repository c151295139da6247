#include <algorithm>

#include <absl/strings/ascii.h>

#include "server/sinks/fhir/bundle.h"
#include "server/sinks/fhir/token_source.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::fhir_reply_target {
namespace {

enum Kind : uint8_t { success, refusal, grant, kind_count };

bool parse(ByteView input) {
  const uint8_t kind = take_byte(input) % kind_count;
  const WebReply reply{.status = kind == refusal ? 422 : 200, .body = std::string(as_text(input))};
  if (kind == grant) {
    const fhir::Grant found = fhir::grant_in(reply);
    require(!found.token.empty() && std::ranges::all_of(found.token, absl::ascii_isgraph),
            "a token cannot break out of its header");
    require(found.life >= Span::zero() && found.life <= std::chrono::days(1),
            "a token is renewed within a day");
    return true;
  }
  const Receipt::Verdict verdict = fhir::verdict_in(reply);
  if (verdict == Receipt::Verdict::deferred) return false;
  require(nlohmann::json::accept(reply.body), "only JSON takes a report out of the queue");
  require(kind == success || verdict == Receipt::Verdict::rejected, "a refusal is no delivery");
  return true;
}

Texts seeds() {
  return {with_settings(success, R"({"resourceType": "Bundle", "entry": [)"
                                 R"({"response": {"status": "201 Created"}},)"
                                 R"({"response": {"status": "200"}}]})"),
          with_settings(refusal, R"({"resourceType": "OperationOutcome", "issue": [{}]})"),
          with_settings(grant, R"({"access_token": "abc.def", "expires_in": 3600})")};
}

Texts words() {
  return with_awkward_numbers(
      {"{}", "[]", "null", "\"", ",", "\\r\\n", "\\u0000", "404", std::string(200, '[')});
}

const bool registered = register_target("fhir_reply", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::fhir_reply_target

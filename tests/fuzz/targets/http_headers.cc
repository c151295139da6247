#include <absl/strings/ascii.h>

#include "sensors/transport/http/basic_auth.h"
#include "sensors/transport/http/gzip.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::http_headers_target {
namespace {

bool parse(ByteView input) {
  const std::string text(as_text(input));
  const http::Request request{.headers = {{"authorization", text}, {"accept-encoding", text}}};
  const std::string password = http::basic_password(request);
  require(password.size() <= text.size() && password.find('\0') == std::string::npos,
          "a password holds nothing but what was sent");
  const bool is_zipped =
      http::gzipped_if_accepted({.body = "text"}, request).headers.contains("Content-Encoding");
  require(!is_zipped || absl::AsciiStrToLower(text).find("gzip") != std::string::npos,
          "only a reader that names gzip gets it");
  return is_zipped || !password.empty();
}

Texts seeds() { return {"Basic bWU6cDp3", "basic OnB3ZA==", "br;q=1.0, gzip; q=0.5, *"}; }

Texts words() { return with_awkward_numbers({"=", "==", ";", ",", " ", "q=", "gzip", "Basic "}); }

const bool registered = register_target("http_headers", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::http_headers_target

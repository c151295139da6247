#include "server/rpc/paging.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::page_token_target {
namespace {

bool parse(ByteView input) {
  const std::string text(as_text(input));
  const Page first("alerts", 0, "");
  require(Page("alerts", 0, first.token_for(text)).key() == text, "any key survives as a token");
  const Page page("alerts", 0, text);
  page.number_key();
  return !page.key().empty();
}

Texts seeds() {
  const Page first("alerts", 0, "");
  return {first.token_for("41"), first.token_for("-9223372036854775808")};
}

Texts words() { return {"0", "00", "2d", "39", "3a", "ff", "-1", "+1", "0x", " "}; }

const bool registered = register_target("page_token", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::page_token_target

#include "sensors/transport/http/address.h"
#include "server/sinks/delivery/web_client.h"
#include "server/sinks/peer.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::addresses_target {
namespace {

enum Kind : uint8_t { listener, peer, url, kind_count };

// Nothing here connects, or looks a name up.
bool parse(ByteView input) {
  const uint8_t kind = take_byte(input) % kind_count;
  const std::string text(as_text(input));
  if (kind == listener) {
    const http::Address address = http::Address::parse(text);
    require(http::Address::parse(address.to_string()).to_string() == address.to_string(),
            "an address can be written and read back");
    require(!address.is_loopback || address.host.starts_with("127.") || address.host.ends_with('1'),
            "no other address passes for loopback");
  } else if (kind == peer) {
    const Peer found = Peer::parse(text, 1883);
    require(found.port != 0 && Peer::parse(found.to_string()).host == found.host,
            "a peer can be written and read back");
  } else {
    const WebAddress address = WebAddress::parse(text, /*allow_insecure_remote=*/false, "url");
    require(!address.crosses_network_in_clear(), "nothing is sent in the clear unasked");
    const size_t host_start = address.origin.find("://") + 3;
    require(address.origin.find_first_of("/@?", host_start) == std::string::npos,
            "the part of a URL that is shown has no login, path or query");
  }
  return true;
}

Texts seeds() {
  return {with_settings(listener, "127.0.0.1:8470"),
          with_settings(listener, "[::1]:0"),
          with_settings(peer, "broker.example.org"),
          with_settings(peer, "[::1]:2575"),
          with_settings(url, "https://name:word@pager.example.org:8443/a?b=c"),
          with_settings(url, "http://localhost/a")};
}

Texts words() {
  return with_awkward_numbers({":", "[", "]", "@", "/", "%2f", "%00", "#", ".", "65536"});
}

const bool registered = register_target("addresses", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::addresses_target

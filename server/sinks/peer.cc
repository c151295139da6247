#include "server/sinks/peer.h"

#include <algorithm>
#include <charconv>

#include <arpa/inet.h>
#include <fmt/core.h>

#include "pipeline/core/printable.h"
#include "pipeline/core/time.h"
#include "sensors/core/byte_order_mark.h"
#include "sensors/formats/schema/yaml_file.h"
#include "sensors/transport/http/address.h"
#include "sensors/transport/io/files.h"
#include "server/access/tls_files.h"

namespace vitals {
namespace {

constexpr size_t longest_host = 253;
constexpr size_t longest_secret = 4096;

bool is_host(const std::string& host, bool in_brackets) {
  if (in6_addr ignored{}; in_brackets) return inet_pton(AF_INET6, host.c_str(), &ignored) == 1;
  const auto fits = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '.';
  };
  return !host.empty() && host.size() <= longest_host && std::ranges::all_of(host, fits);
}

}  // namespace

Peer Peer::parse(std::string text, uint16_t usual_port) {
  uint16_t port = usual_port;
  if (const size_t colon = text.rfind(':'); colon != std::string::npos && !text.ends_with(']')) {
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data() + colon + 1, last, port);
    if (error != std::errc() || end != last) port = 0;
    text.resize(colon);
  }
  const bool in_brackets = text.starts_with('[') && text.ends_with(']');
  const std::string host = in_brackets ? text.substr(1, text.size() - 2) : text;
  if (port != 0 && is_host(host, in_brackets)) return {host, port, http::is_loopback_host(text)};
  throw invalid_argument(
      usual_port == 0
          ? "give HOST:PORT with no scheme and no login, such as engine.example.org:2575"
          : fmt::format("give HOST or HOST:PORT with no scheme and no login, such as "
                        "broker.example.org or 127.0.0.1:{}",
                        usual_port));
}

std::string Peer::to_string() const { return http::Address{host, port}.to_string(); }

std::string read_secret(const std::string& path, std::string_view noun) {
  std::error_code unreadable;
  if (std::filesystem::file_size(path, unreadable) <= longest_secret || unreadable) {
    std::string secret(without_byte_order_mark(read_whole_file(path)));
    check_private(path);
    secret.erase(secret.find_last_not_of("\r\n") + 1);
    if (!secret.empty() && printable(secret, secret.size()) == secret) return secret;
  }
  throw invalid_argument(fmt::format("{} must hold the {} alone: one line of UTF-8, up to {} bytes",
                                     path, noun, longest_secret));
}

std::vector<std::string*> paths_in(v1::PeerTls& tls) {
  return {tls.mutable_ca(), tls.mutable_certificate(), tls.mutable_key()};
}

void check_peer_tls_files(const v1::PeerTls& tls) {
  v1::MqttConfig::Tls same;
  same.set_ca(tls.ca());
  same.set_certificate(tls.certificate());
  same.set_key(tls.key());
  within_field("tls", [&] { check_tls_files(same); });
}

Span checked_seconds(double seconds, double least, double most, const std::string& field) {
  if (seconds >= least && seconds <= most) return from_seconds(seconds);
  throw invalid_argument(fmt::format("{} is out of range; give {} to {}", seconds, least, most),
                         field);
}

}  // namespace vitals

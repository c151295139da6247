#include "server/sinks/mqtt/settings.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>

#include <arpa/inet.h>
#include <fmt/core.h>
#include <mosquitto.h>
#include <unistd.h>

#include "sensors/formats/schema/yaml_file.h"
#include "sensors/transport/io/files.h"
#include "server/access/tls_files.h"
#include "server/core/ids.h"

namespace vitals::mqtt {
namespace {

constexpr int plain_port = 1883;
constexpr int tls_port = 8883;
constexpr size_t longest_host = 253;
constexpr size_t longest_prefix = 200;
constexpr size_t longest_password = 4096;

bool is_text(const std::string& text) {
  return mosquitto_validate_utf8(text.data(), static_cast<int>(text.size())) == MOSQ_ERR_SUCCESS;
}

bool is_host(const std::string& host, bool in_brackets) {
  if (in6_addr ignored{}; in_brackets) return inet_pton(AF_INET6, host.c_str(), &ignored) == 1;
  const auto fits = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '-' || letter == '_' || letter == '.';
  };
  return !host.empty() && host.size() <= longest_host && std::ranges::all_of(host, fits);
}

bool is_loopback(const std::string& host) {
  if (in_addr v4{}; inet_pton(AF_INET, host.c_str(), &v4) == 1) {
    return ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
  }
  return host == "localhost" || host == "::1";
}

void parse_broker(std::string text, Settings& settings) {
  uint16_t port = settings.given.has_tls() ? tls_port : plain_port;
  if (const size_t colon = text.rfind(':'); colon != std::string::npos && !text.ends_with(']')) {
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data() + colon + 1, last, port);
    if (error != std::errc() || end != last) port = 0;
    text.resize(colon);
  }
  const bool in_brackets = text.starts_with('[') && text.ends_with(']');
  settings.host = in_brackets ? text.substr(1, text.size() - 2) : text;
  settings.port = port;
  settings.is_loopback = is_loopback(settings.host);
  if (port != 0 && is_host(settings.host, in_brackets)) return;
  // The text is not repeated: it may be a URL with a password in it.
  throw invalid_argument(
      "give HOST or HOST:PORT with no scheme and no login, such as broker.example.org or "
      "127.0.0.1:1883",
      "broker");
}

std::string host_name() {
  std::array<char, HOST_NAME_MAX + 1> name{};
  gethostname(name.data(), HOST_NAME_MAX);
  const std::string whole = name.data();
  return whole.substr(0, whole.find('.'));
}

std::string prefix_of(const std::string& given, const char* usual, const char* field) {
  if (given.empty()) return usual;
  if (given.size() <= longest_prefix && is_text(given) &&
      given.find_first_of("+#$") == std::string::npos &&
      ("/" + given + "/").find("//") == std::string::npos) {
    return given;
  }
  throw invalid_argument(
      fmt::format("'{}' cannot start a topic; give up to {} bytes with no '+', '#' or '$' and no "
                  "empty level, such as 'site/north'",
                  printable(given), longest_prefix),
      field);
}

}  // namespace

Settings check_settings(const v1::MqttConfig& config) {
  Settings settings{.given = config, .node = config.node().empty() ? host_name() : config.node()};
  parse_broker(config.broker(), settings);
  if (!settings.is_loopback && !config.has_tls() && !config.allow_insecure_remote()) {
    throw invalid_argument(
        "vitals and the password would cross the network in the clear; set 'mqtt.tls', or accept "
        "that with 'allow_insecure_remote: true'",
        "broker");
  }
  check_id(settings.node, "node");
  settings.root = prefix_of(config.topic_prefix(), "vitalsd", "topic_prefix") + "/" + settings.node;
  const std::string discovery_prefix =
      prefix_of(config.home_assistant_prefix(), "homeassistant", "home_assistant_prefix");
  if (config.home_assistant()) settings.discovery_prefix = discovery_prefix;
  if (!config.username().empty()) check_name(config.username(), "username");
  if (config.username().empty() && !config.password_file().empty()) {
    throw invalid_argument("a password needs a 'username'", "password_file");
  }
  return settings;
}

void check_files(const v1::MqttConfig& config) {
  if (!config.password_file().empty()) read_password(config);
  within_field("tls", [&] { check_tls_files(config.tls()); });
}

std::string read_password(const v1::MqttConfig& config) {
  return within_field("password_file", [&] {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    const std::string& path = config.password_file();
    std::error_code unreadable;
    if (std::filesystem::file_size(path, unreadable) <= longest_password || unreadable) {
      std::string password = read_whole_file(path);
      check_private(path);
      if (password.starts_with(byte_order_mark)) password.erase(0, byte_order_mark.size());
      password.erase(password.find_last_not_of("\r\n") + 1);
      if (!password.empty() && is_text(password)) return password;
    }
    throw invalid_argument(
        fmt::format("{} must hold the password alone: one line of UTF-8, up to {} bytes", path,
                    longest_password));
  });
}

}  // namespace vitals::mqtt

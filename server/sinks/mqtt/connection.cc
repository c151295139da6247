#include "server/sinks/mqtt/connection.h"

#include <array>
#include <cerrno>
#include <system_error>

#include <fmt/core.h>
#include <mosquitto.h>
#include <openssl/ssl.h>
#include <poll.h>

#include "pipeline/core/error.h"

namespace vitals::mqtt {
namespace {

constexpr int keep_alive_s = 5;  // the broker sends the will after 1.5 times this
constexpr std::chrono::seconds answer_deadline{5};
constexpr int longest_wait_ms = 1000;
constexpr int login_packet_id = 0;  // which no real packet has

Error unavailable(const std::string& cause) { return {Error::Kind::unavailable, cause}; }

mosquitto* new_client(const std::string& id, void* owner) {
  [[maybe_unused]] static const int initialised = mosquitto_lib_init();
  mosquitto* client = mosquitto_new(id.c_str(), /*clean_session=*/true, owner);
  if (client == nullptr) throw unavailable(std::generic_category().message(errno));
  return client;
}

const char* or_null(const std::string& text) { return text.empty() ? nullptr : text.c_str(); }
int qos_of(const Message& message) { return message.delivery == Delivery::live ? 0 : 1; }
int size_of(const Message& message) { return static_cast<int>(message.payload.size()); }
Connection& self(void* owner) { return *static_cast<Connection*>(owner); }

bool has_decrypted_input(mosquitto* client) {
  const auto* tls = static_cast<const SSL*>(mosquitto_ssl_get(client));
  return tls != nullptr && SSL_pending(tls) > 0;
}

}  // namespace

Connection::Connection(const Settings& settings, const Message& will)
    : receipt_filter_(will.topic), client_(new_client(settings.root, this), mosquitto_destroy) {
  set_callbacks();
  set_credentials(settings.given);
  check(mosquitto_int_option(client_.get(), MOSQ_OPT_TCP_NODELAY, 1));
  check(mosquitto_will_set(client_.get(), will.topic.c_str(), size_of(will), will.payload.data(),
                           qos_of(will), will.delivery == Delivery::retained));
  // Unlike its asynchronous twin, this tries each of the host's addresses.
  check(mosquitto_connect(client_.get(), settings.host.c_str(), settings.port, keep_alive_s));
  await(login_packet_id);
}

void Connection::set_callbacks() {
  mosquitto* client = client_.get();
  mosquitto_connect_callback_set(client, [](mosquitto*, void* owner, int refusal) {
    if (refusal == 0) return self(owner).on_answer(login_packet_id);
    self(owner).complaint_ = fmt::format("{} Check 'mqtt.username' and 'mqtt.password_file'",
                                         mosquitto_connack_string(refusal));
  });
  const auto answered = [](mosquitto*, void* owner, int id) { self(owner).on_answer(id); };
  mosquitto_publish_callback_set(client, answered);
  mosquitto_unsubscribe_callback_set(client, answered);
  mosquitto_message_callback_set(client, [](mosquitto*, void* owner, const mosquitto_message* in) {
    const auto* payload = static_cast<const char*>(in->payload);
    self(owner).received_.push_back({in->topic, {payload, payload + in->payloadlen}});
  });
  mosquitto_log_callback_set(client, [](mosquitto*, void* owner, int level, const char* text) {
    if (level == MOSQ_LOG_ERR && self(owner).complaint_.empty()) {
      self(owner).complaint_ = fmt::format("{}; check 'mqtt.tls' and the port", text);
    }
  });
}

void Connection::set_credentials(const v1::MqttConfig& config) {
  const std::string password = config.password_file().empty() ? "" : read_password(config);
  check(mosquitto_username_pw_set(client_.get(), or_null(config.username()), or_null(password)));
  if (!config.has_tls()) return;
  const v1::MqttConfig::Tls& tls = config.tls();
  const auto no_passphrase = [](char*, int, int, void*) { return 0; };
  if (mosquitto_tls_set(client_.get(), or_null(tls.ca()),
                        tls.ca().empty() ? X509_get_default_cert_dir() : nullptr,
                        or_null(tls.certificate()), or_null(tls.key()),
                        no_passphrase) != MOSQ_ERR_SUCCESS) {
    throw unavailable("a file of 'mqtt.tls' can no longer be read");
  }
}

// The library's own loop uses select(), which fails in a daemon with over 1024 descriptors.
void Connection::exchange(int wake) {
  mosquitto* client = client_.get();
  const short wanted = mosquitto_want_write(client) ? POLLIN | POLLOUT : POLLIN;
  std::array<pollfd, 2> watched{{{mosquitto_socket(client), wanted}, {wake, POLLIN}}};
  poll(watched.data(), watched.size(), longest_wait_ms);
  const short ready = watched[0].revents;
  for (bool more = (ready & ~POLLOUT) != 0; more; more = has_decrypted_input(client)) {
    check(mosquitto_loop_read(client, 1));
  }
  if ((ready & POLLOUT) != 0) check(mosquitto_loop_write(client, 1));
  if (!is_settled() && read_clocks().steady - quiet_since_ > answer_deadline) {
    throw unavailable(fmt::format("it has not answered for {} s", answer_deadline.count()));
  }
  check(mosquitto_loop_misc(client));
}

void Connection::subscribe(const std::string& filter) {
  check(mosquitto_subscribe(client_.get(), nullptr, filter.c_str(), 0));
}

void Connection::publish(const Message& message) {
  int packet_id = 0;
  check(mosquitto_publish(client_.get(), &packet_id, message.topic.c_str(), size_of(message),
                          message.payload.data(), qos_of(message),
                          message.delivery == Delivery::retained));
  if (qos_of(message) > 0) await(packet_id);
}

// The library offers no ping, but a broker must answer this too, and it changes nothing.
void Connection::ask_for_receipt() {
  int packet_id = 0;
  check(mosquitto_unsubscribe(client_.get(), &packet_id, receipt_filter_.c_str()));
  await(packet_id);
}

void Connection::await(int packet_id) {
  if (is_settled()) quiet_since_ = read_clocks().steady;
  awaited_.insert(packet_id);
}

void Connection::on_answer(int packet_id) {
  if (awaited_.erase(packet_id) > 0) quiet_since_ = read_clocks().steady;
}

void Connection::check(int result) const {
  if (result == MOSQ_ERR_SUCCESS) return;
  if (!complaint_.empty()) throw unavailable(complaint_);
  if (result == MOSQ_ERR_EAI) throw unavailable("its name is not found; check 'mqtt.broker'");
  const std::string cause = result == MOSQ_ERR_ERRNO ? std::generic_category().message(errno)
                                                     : mosquitto_strerror(result);
  throw unavailable(cause.substr(0, cause.find_last_not_of('.') + 1) +
                    "; check that it is running, its port, and whether it wants TLS");
}

}  // namespace vitals::mqtt

#include <thread>

#include <pthread.h>
#include <spdlog/spdlog.h>

#include "sensors/formats/schema/yaml_file.h"
#include "server/sinks/mqtt/publish_loop.h"
#include "server/sinks/sink_type.h"

namespace vitals::mqtt {
namespace {

// Publishes through a thread of its own. Not even its destructor waits for the network.
class MqttSink final : public Sink {
 public:
  explicit MqttSink(const Settings& settings) {
    spdlog::info("publishing to the MQTT broker at {}, under {}/", settings.given.broker(),
                 settings.root);
    // Detached, since nothing can interrupt a name lookup.
    std::thread([settings, outbox = outbox_] {
      pthread_setname_np(pthread_self(), "mqtt");
      run_publish_loop(settings, *outbox);
    }).detach();
  }
  MqttSink(const MqttSink&) = delete;
  MqttSink& operator=(const MqttSink&) = delete;
  ~MqttSink() override { outbox_->close(); }

  void on_update(const SinkUpdate& update) override { outbox_->post(update); }
  bool is_ready_for_alert_events() const override { return !outbox_->holds_events(); }
  void on_alert_events(std::span<const v1::AlertEvent> events) override { outbox_->post(events); }
  SinkHealth health() const override { return {.is_connected = outbox_->is_connected()}; }

 private:
  std::shared_ptr<Outbox> outbox_ = std::make_shared<Outbox>();
};

std::vector<std::string> check_mqtt(const v1::DaemonConfig& config) {
  if (!config.has_mqtt()) return {};
  const Settings settings = within_field("mqtt", [&] { return check_settings(config.mqtt()); });
  if (settings.is_loopback || config.mqtt().has_tls()) return {};
  return {"MQTT crosses the network with no encryption"};
}

std::unique_ptr<Sink> make_mqtt(const v1::DaemonConfig& config, const SinkContext& /*context*/) {
  if (!config.has_mqtt()) return nullptr;
  return std::make_unique<MqttSink>(check_settings(config.mqtt()));
}

std::vector<std::string*> mqtt_paths(v1::DaemonConfig& config) {
  if (!config.has_mqtt()) return {};
  v1::MqttConfig& mqtt = *config.mutable_mqtt();
  if (!mqtt.has_tls()) return {mqtt.mutable_password_file()};
  v1::MqttConfig::Tls& tls = *mqtt.mutable_tls();
  return {mqtt.mutable_password_file(), tls.mutable_ca(), tls.mutable_certificate(),
          tls.mutable_key()};
}

void check_mqtt_files(const v1::DaemonConfig& config) {
  within_field("mqtt", [&] { check_files(config.mqtt()); });
}

const bool mqtt_is_registered = register_sink({.key = "mqtt",
                                               .check = check_mqtt,
                                               .make = make_mqtt,
                                               .paths = mqtt_paths,
                                               .check_files = check_mqtt_files});

}  // namespace
}  // namespace vitals::mqtt

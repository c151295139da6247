#include <fmt/format.h>

#include "sensors/formats/schema/yaml_file.h"
#include "server/config/plan.h"
#include "tests/fuzz/yaml_checks.h"
#include "tests/support/program.h"

namespace vitals::fuzz::configuration_target {
namespace {

// Making a plan opens each recording, and an input must not choose what is opened.
void confine(v1::DaemonConfig& config) {
  static const std::string recording = scratch_file(
      "replay.csv", bytes_of(std::string("time_s,chest_mm\n0,1\n0.1,3\n0.2,2\n0.3,1\n")));
  for (v1::SensorConfig& sensor : *config.mutable_sensors()) {
    if (sensor.has_replay()) sensor.mutable_replay()->set_path(recording);
  }
}

bool parse(ByteView input) {
  v1::DaemonConfig config;
  const YamlPlaces places = read_yaml_file(scratch_file("ward.yaml", input), config);
  confine(config);
  Plan plan;
  try {
    plan = make_plan(config);
  } catch (const Error& error) {
    throw places.locate(error);
  }
  require(std::cmp_equal(plan.sensors().size(), config.sensors_size()),
          "every sensor is in the plan, under an id of its own");
  const bool asks_for_credentials = config.grpc().has_tls() && config.has_access();
  require(plan.grpc.is_loopback || asks_for_credentials || config.grpc().allow_insecure_remote(),
          "the API is not open to the network by accident");
  require_round_trip(config);
  return true;
}

Texts seeds() {
  Texts all{
      test::read_file(test::source_path("deploy/demo.yaml")),
      fmt::format("grpc: {{listen: '0.0.0.0:1', tls: {{certificate: c, key: k, client_ca: a}}}}\n"
                  "metrics: {{listen: '[::1]:2', secure: true}}\n"
                  "access:\n  tokens: [{{name: t, role: viewer, sha256: {}}}]\n"
                  "  certificates: [{{name: c, role: admin}}]\n",
                  std::string(64, 'a')),
      "mqtt: {broker: '127.0.0.1:1883', node: n, topic_prefix: a/b, username: u}\n"
      "history: {retention_days: 7}\nevidence: {quota_mib: 1}\nlog_level: debug\n"
      "allow: {devices: [d], folders: [f]}\n",
      "sensors:\n  - &a {id: a, bed: b, scene: {}}\n  - {<<: *a, id: c}\n"
      "beds: [{id: b, alerts: {apnea: {delay_s: 15}, heart_rate: {low_bpm: 40, high_bpm: "
      "130}}}]\n"};
  for (const char* sensor : {
           "x4m03: {device: d, fps: 20, layout: rf, frame_start_m: 0.4, frame_end_m: 2.5}",
           ("x4m03: {device: d, iterations: 16, pulses_per_step: 30, dac_min: 949, dac_max: 1100}, "
            "zone: {near_m: 0.5, far_m: 2}, exclusions: [{near_m: 1, far_m: 1.2}]"),
           ("scene: {seed: 3, speed: 2, events: [{type: apnea, start_s: 40, duration_s: 20}]}, "
            "graph: uwb, parameters: {zone.margin_m: 0.5, chest.imbalanced: true}"),
           "replay: {path: p, loop: true, rate_hz: 10, column: chest, time_column: '1'}",
           "ppg_serial: {device: d, baud: 9600, field: IR, rate_hz: 100}",
           "oximeter: {device: d, model: nonin}",
           "max30102: {led: red, device_number: 1}",
           "sonar: {rate_hz: 48000, start_hz: 18000, end_hz: 21000, chirp_ms: 20, period_ms: 100}",
           "doppler_serial: {device: d, field: 'I,Q', carrier_hz: 24e9}",
           "doppler_line: {device: d, rate_hz: 48000, carrier_hz: 24e9, single_channel: true}",
           "camera: {input: 'rtsp://name:word@127.0.0.1/a?b'}",
       }) {
    all.push_back(fmt::format("sensors:\n  - {{id: a, bed: b, {}}}\n", sensor));
  }
  return all;
}

Texts words() { return yaml_words(*v1::DaemonConfig::descriptor()); }

const bool registered = register_target("configuration", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::configuration_target

#include "server/sinks/mqtt/discovery.h"
#include "tests/fuzz/target.h"

namespace vitals::fuzz::mqtt_discovery_target {
namespace {

const mqtt::Settings settings{.node = "n", .root = "vitals/n", .discovery_prefix = "homeassistant"};

// The input is a retained message that the broker sends back.
bool parse(ByteView input) {
  const std::string topic = "homeassistant/sensor/vitalsd_n/any/config";
  mqtt::Discovery discovery(settings);
  discovery.on_received({topic, std::string(as_text(input))});
  const std::vector<mqtt::Message> removals = discovery.keep_only({"bed-1"});
  for (const mqtt::Message& removal : removals) {
    require(removal.topic == topic && removal.payload.empty(), "a message can remove only itself");
  }
  return !removals.empty();
}

Texts seeds() {
  v1::BedVitals bed;
  bed.set_bed_id("gone");
  bed.set_provenance(v1::PROVENANCE_DEVICE);
  return {mqtt::Discovery(settings).announce(bed).at(0).payload,
          R"({"unique_id": "vitals/n/a/b"})"};
}

Texts words() { return with_awkward_numbers({"/", "vitals/n/", "\"", "[]", "null", "\\u0000"}); }

const bool registered = register_target("mqtt_discovery", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::mqtt_discovery_target

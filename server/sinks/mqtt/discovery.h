#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "server/sinks/mqtt/message.h"
#include "server/sinks/mqtt/settings.h"
#include "vitals/v1/vitals.pb.h"

namespace vitals::mqtt {

// Keeps Home Assistant's devices the same as the daemon's beds, over one connection. Each function
// returns what to publish.
class Discovery {
 public:
  explicit Discovery(const Settings& settings);

  std::vector<std::string> filters() const;
  // Nothing, unless the bed is new or its provenance has changed.
  std::vector<Message> announce(const v1::BedVitals& bed);
  // Removes the entities of all other beds, whichever run of the daemon announced them.
  std::vector<Message> keep_only(const std::set<std::string>& bed_ids);
  void on_received(const Message& message);

 private:
  const Settings& settings_;
  std::string node_id_;
  std::map<std::string, v1::Provenance> announced_;
  std::map<std::string, std::set<std::string>> topics_by_bed_;  // all that the broker is holding
};

}  // namespace vitals::mqtt

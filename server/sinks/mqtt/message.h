#pragma once

#include <string>

namespace vitals::mqtt {

enum class Delivery {
  live,       // QoS 0, so that no broker keeps it for a client that is away
  confirmed,  // QoS 1
  retained,   // QoS 1, and kept for later subscribers. An empty one removes what was kept
};

struct Message {
  std::string topic{};
  std::string payload{};
  Delivery delivery = Delivery::live;
};

}  // namespace vitals::mqtt

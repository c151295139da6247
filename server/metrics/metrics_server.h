#pragma once

#include <functional>
#include <memory>

#include "server/config/address.h"
#include "server/metrics/families.h"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace vitals {

// Serves /metrics, from a snapshot taken for each scrape.
class MetricsServer {
 public:
  // `take_snapshot` is called on the server's own threads. Throws Error when it cannot listen.
  MetricsServer(Address address, std::function<MetricsSnapshot()> take_snapshot);
  ~MetricsServer();

  // With the port that was taken.
  const Address& address() const { return address_; }

 private:
  Address address_;
  std::shared_ptr<prometheus::Collectable> collector_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace vitals

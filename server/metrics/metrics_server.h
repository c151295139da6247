#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "server/access/tls_files.h"
#include "server/config/address.h"
#include "server/metrics/families.h"
#include "server/metrics/secure_endpoint.h"

namespace prometheus {
class Collectable;
class Exposer;
}  // namespace prometheus

namespace vitals {

// Serves /metrics, from a snapshot taken for each scrape.
class MetricsServer {
 public:
  struct Protection {
    TlsFiles tls;
    std::function<bool(const std::string& token)> accepts;
  };

  // `take_snapshot` is called on the server's own threads. Throws Error when it cannot listen.
  MetricsServer(Address address, const std::optional<Protection>& protection,
                std::function<MetricsSnapshot()> take_snapshot);
  ~MetricsServer();

  // With the port that was taken.
  const Address& address() const { return address_; }

 private:
  Address address_;
  std::unique_ptr<SecureEndpoint> secure_;
  std::shared_ptr<prometheus::Collectable> collector_;
  std::unique_ptr<prometheus::Exposer> exposer_;
};

}  // namespace vitals

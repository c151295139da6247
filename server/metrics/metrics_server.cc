#include "server/metrics/metrics_server.h"

#include <prometheus/collectable.h>
#include <prometheus/exposer.h>
#include <prometheus/text_serializer.h>

namespace vitals {
namespace {

class Collector final : public prometheus::Collectable {
 public:
  explicit Collector(std::function<MetricsSnapshot()> take) : take_(std::move(take)) {}

  std::vector<prometheus::MetricFamily> Collect() const override {
    return metric_families(take_());
  }

 private:
  std::function<MetricsSnapshot()> take_;
};

}  // namespace

MetricsServer::MetricsServer(Address address, const std::optional<Protection>& protection,
                             std::function<MetricsSnapshot()> take_snapshot)
    : address_(std::move(address)),
      collector_(std::make_shared<Collector>(std::move(take_snapshot))) {
  if (protection) {
    const auto page = [collector = collector_] {
      return prometheus::TextSerializer().Serialize(collector->Collect());
    };
    secure_ = std::make_unique<SecureEndpoint>(address_, protection->tls,
                                               SecureEndpoint::Handlers{protection->accepts, page});
    return;
  }
  try {
    exposer_ = std::make_unique<prometheus::Exposer>(std::vector<std::string>{
        "listening_ports", address_.to_string(), "num_threads", "4", "request_timeout_ms", "3000"});
  } catch (const std::exception&) {
    throw cannot_listen(address_.to_string(), "metrics.listen");
  }
  exposer_->RegisterCollectable(collector_);
  address_.port = exposer_->GetListeningPorts().at(0);
}

MetricsServer::~MetricsServer() = default;

}  // namespace vitals

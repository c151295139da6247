#include "clients/cpp/follow.h"

#include <thread>

#include "pipeline/core/error.h"

namespace vitals::remote {
namespace {

constexpr std::chrono::milliseconds retry_period{250};

// `request` is read anew for each attempt.
template <class Request, class Response>
void persist(const Client& client, const Request& request, const Client::Reader<Response>& read,
             const LossHandler& on_lost, const std::stop_token& stop) {
  bool lost = false;
  const Client::Reader<Response> note_and_read = [&](const Response& message) {
    lost = false;
    return read(message);
  };
  while (!stop.stop_requested()) {
    try {
      client.stream(request, note_and_read, stop);
      return;
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::unavailable) throw;
      if (!std::exchange(lost, true)) on_lost(error.what());
    }
    std::this_thread::sleep_for(retry_period);
  }
}

}  // namespace

void follow(const Client& client, const v1::StreamVitalsRequest& request,
            const Client::Reader<v1::StreamVitalsResponse>& read, const LossHandler& on_lost,
            const std::stop_token& stop) {
  persist(client, request, read, on_lost, stop);
}

void follow(const Client& client, v1::StreamAlertsRequest request,
            const Client::Reader<v1::StreamAlertsResponse>& read, const LossHandler& on_lost,
            const std::stop_token& stop) {
  const Client::Reader<v1::StreamAlertsResponse> keep_place = [&](const auto& message) {
    request.set_boot_id(message.boot_id());
    request.set_after_sequence(message.sequence());
    return read(message);
  };
  persist(client, request, keep_place, on_lost, stop);
}

}  // namespace vitals::remote

#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "clients/cpp/client.h"

// Streams that outlast the daemon's absences. `on_lost` hears of each absence once. They return
// when the reader or `stop` asks for it, and throw Error when trying again cannot help.
namespace vitals::remote {

using LossHandler = std::function<void(const std::string& problem)>;

void follow(const Client& client, const v1::StreamVitalsRequest& request,
            const Client::Reader<v1::StreamVitalsResponse>& read, const LossHandler& on_lost,
            const std::stop_token& stop = {});

// Resumes after the last event that was read.
void follow(const Client& client, v1::StreamAlertsRequest request,
            const Client::Reader<v1::StreamAlertsResponse>& read, const LossHandler& on_lost,
            const std::stop_token& stop = {});

}  // namespace vitals::remote

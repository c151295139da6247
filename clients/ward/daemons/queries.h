#pragma once

#include <chrono>
#include <string>

#include "clients/cpp/client.h"
#include "clients/ward/api.pb.h"

// What a bed's page asks of its daemon. Each blocks, and throws Error.
namespace vitals::ward {

api::BedDetail bed_detail(const remote::Client& client, const std::string& bed_id);

// The last `span`, in as many points as a chart can show.
v1::ListTrendPointsResponse bed_trends(const remote::Client& client, const std::string& bed_id,
                                       std::chrono::seconds span);

}  // namespace vitals::ward

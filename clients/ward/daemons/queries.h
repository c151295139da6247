#pragma once

#include <chrono>
#include <string>

#include "clients/cpp/client.h"
#include "clients/ward/api.pb.h"

// What a bed's page asks of its daemon. Each blocks, and throws Error.
namespace vitals::ward {

// Whose history is wanted, and which part of it. Each query takes the fields that it needs.
struct Query {
  std::string bed_id{};
  std::string stay_id{};  // in place of the bed
  std::chrono::seconds span{};
  int32_t page_size = 0;
  std::string page_token{};
};

api::BedDetail bed_detail(const remote::Client& client, const std::string& bed_id);

// The last `span`, in as many points as a chart can show.
v1::ListTrendPointsResponse trends_of(const remote::Client& client, const Query& query);
// All that overlap the last `span`.
v1::ListEpisodesResponse episodes_of(const remote::Client& client, const Query& query);

// These give one page. With neither a bed nor a stay, it is of the whole daemon.
v1::ListAlertsResponse alerts_of(const remote::Client& client, const Query& query);
v1::ListActionsResponse actions_of(const remote::Client& client, const Query& query);
v1::ListStaysResponse stays_of(const remote::Client& client, const Query& query);

}  // namespace vitals::ward

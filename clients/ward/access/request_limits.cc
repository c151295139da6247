#include "clients/ward/access/request_limits.h"

#include <algorithm>

#include <fmt/core.h>
#include <prometheus/text_serializer.h>

#include "pipeline/core/error.h"

namespace vitals::ward {

void RequestLimits::add(Allowance allowance, const std::string& client, Time now,
                        std::function<void()> serve) {
  Account& account = allowance == Allowance::answers ? answers_ : other_;
  const auto wait = account.rate.take(client, now);
  if (!wait) {
    ++account.refused;
    throw Error(Error::Kind::over_limit, account.rate.refusal());
  }
  if (*wait == Clock::duration::zero()) return serve();
  ++account.slowed;
  waiting_.emplace(now + *wait, std::move(serve));
}

void RequestLimits::advance(Time now) {
  while (!waiting_.empty() && waiting_.begin()->first <= now) {
    waiting_.extract(waiting_.begin()).mapped()();
  }
}

void RequestLimits::check_room_for_channel(const std::string& peer) {
  channels_.remove_if([](const auto& entry) { return entry.second.expired(); });
  const auto is_theirs = [&](const auto& entry) { return entry.first == peer; };
  if (channels_.size() < most_channels &&
      std::ranges::count_if(channels_, is_theirs) < most_channels_of_one_peer) {
    return;
  }
  ++other_.refused;
  throw Error(Error::Kind::over_limit,
              fmt::format("the limit is {} WebSockets, and {} from one address; close a page",
                          most_channels, most_channels_of_one_peer));
}

void RequestLimits::count_channel(const std::string& peer,
                                  const std::shared_ptr<http::Channel>& channel) {
  channels_.emplace_back(peer, channel);
}

http::Response RequestLimits::metrics() const {
  prometheus::MetricFamily family{
      "vitals_ward_requests_limited_total",
      "Requests that were slowed or refused because their client asked too much.",
      prometheus::MetricType::Counter,
      {}};
  for (const Account* account : {&answers_, &other_}) {
    for (const auto& [outcome, count] :
         {std::pair("slowed", account->slowed), std::pair("refused", account->refused)}) {
      prometheus::ClientMetric& metric = family.metric.emplace_back();
      metric.label = {{"allowance", account->name}, {"outcome", outcome}};
      metric.counter.value = static_cast<double>(count);
    }
  }
  return {.content_type = "text/plain; version=0.0.4",
          .body = prometheus::TextSerializer().Serialize({family})};
}

}  // namespace vitals::ward

#pragma once

#include "server/rpc/call_queue.h"
#include "vitals/v1/alert_service.pb.h"

namespace vitals {

// How often one client may call. Answers to alerts have an allowance and a queue of their own, so
// that no other call, even of the same client, uses them up. Safe from any thread.
class Allowances {
 public:
  CallQueue& queue_for(const google::protobuf::Descriptor& request) const {
    const bool is_answer = &request == v1::AcknowledgeAlertRequest::descriptor() ||
                           &request == v1::PauseAlertRequest::descriptor() ||
                           &request == v1::ResumeAlertRequest::descriptor();
    return is_answer ? *answers_ : *other_;
  }

  std::map<std::string, LimitedCalls> limited() const {
    return {{"answers", answers_->limited()}, {"other", other_->limited()}};
  }

 private:
  std::shared_ptr<CallQueue> answers_ =
      std::make_shared<CallQueue>(http::RateLimit(/*calls_per_s=*/200, /*burst=*/1000));
  std::shared_ptr<CallQueue> other_ =
      std::make_shared<CallQueue>(http::RateLimit(/*calls_per_s=*/1000, /*burst=*/4000));
};

}  // namespace vitals

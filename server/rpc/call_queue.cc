#include "server/rpc/call_queue.h"

#include <utility>

#include <fmt/core.h>

#include "pipeline/core/error.h"

namespace vitals {

void CallQueue::add(Worker& worker, Call call) {
  const std::scoped_lock lock(mutex_);
  const Span wait = admit(call);
  if (wait == Span::zero()) return line_up(worker, std::move(call));
  ++limited_.slowed;
  worker.post_after(wait, [self = shared_from_this(), &worker, call = std::move(call)]() mutable {
    const std::scoped_lock relock(self->mutex_);
    self->line_up(worker, std::move(call));
  });
}

LimitedCalls CallQueue::limited() const {
  const std::scoped_lock lock(mutex_);
  return limited_;
}

Span CallQueue::admit(const Call& call) {
  const auto refusal = [&](const std::string& message) {
    ++limited_.refused;
    return Error(Error::Kind::over_limit, message);
  };
  const Held before = held_.contains(call.client) ? held_.at(call.client) : Held();
  const Held after{before.calls + 1, before.bytes + call.request_bytes};
  if (after.calls > most_calls_of_one || after.bytes > most_bytes_of_one) {
    throw refusal(
        fmt::format("one client may have {} calls or {} MiB of requests waiting, which is the "
                    "limit; wait for answers before you ask for more",
                    most_calls_of_one, most_bytes_of_one >> 20));
  }
  const auto wait = rate_.take(call.client, http::RateLimit::Clock::now());
  if (!wait) throw refusal(rate_.refusal());
  held_[call.client] = after;
  return *wait;
}

void CallQueue::line_up(Worker& worker, Call call) {
  Turns& turns = turns_[&worker];
  if (!turns.calls.contains(call.client)) turns.order.push_back(call.client);
  std::deque<Call>& own = turns.calls[call.client];
  own.push_back(std::move(call));
  if (!std::exchange(turns.is_posted, true)) post_next(worker);
}

void CallQueue::post_next(Worker& worker) {
  worker.post([self = shared_from_this(), &worker] { self->run_next(worker); });
}

void CallQueue::run_next(Worker& worker) {
  std::unique_lock lock(mutex_);
  Turns& turns = turns_.at(&worker);
  const std::string client = turns.order.front();
  std::deque<Call>& own = turns.calls.at(client);
  const Call call = std::move(own.front());
  own.pop_front();
  Held& held = held_.at(client);
  held.bytes -= call.request_bytes;
  if (--held.calls == 0) held_.erase(client);
  lock.unlock();

  call.run();

  // Only now, so that a client who came meanwhile goes first.
  lock.lock();
  turns.order.pop_front();
  own.empty() ? void(turns.calls.erase(client)) : turns.order.push_back(client);
  turns.is_posted = !turns.order.empty();
  if (turns.is_posted) post_next(worker);
}

}  // namespace vitals

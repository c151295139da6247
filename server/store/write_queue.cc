#include "server/store/write_queue.h"

#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr Span write_period = 5s;
// Better an alert that a crash could lose than one that nobody hears.
constexpr Span longest_hold = 2s;
constexpr Span hung_after = 10s;

}  // namespace

WriteQueue::WriteQueue(Writer writer, std::string problem, Moment now)
    : writer_(std::move(writer)), problem_(std::move(problem)), last_start_(now) {}

void WriteQueue::once_stored(Moment now, std::function<void()> announce) {
  urgent_ = true;
  if (announce) waiters_.push_back({writes_started_ + 1, now, std::move(announce)});
}

void WriteQueue::advance(Moment now) {
  const bool due = urgent_ || now - last_start_ >= write_period;
  if (due && !in_flight_) {
    in_flight_ = std::make_shared<Batch>(std::exchange(pending_, {}));
    urgent_ = false;
    last_start_ = now;
    ++writes_started_;
    writer_(in_flight_);
  }
  // A write that the database refuses is still worth waiting for, since the checkpoint has it.
  while (!waiters_.empty() && (is_hung(now) || waiters_.front().write_number <= writes_ended() ||
                               now - waiters_.front().since >= longest_hold)) {
    const Waiter waiter = std::move(waiters_.front());
    waiters_.pop_front();
    waiter.announce();
  }
}

void WriteQueue::on_written(const std::string& problem) {
  const std::shared_ptr<Batch> batch = std::exchange(in_flight_, nullptr);
  problem_ = problem;
  if (!problem_.empty()) {
    batch->append(pending_);
    pending_ = std::move(*batch);
  } else if (!batch->events.empty()) {
    last_stored_sequence_ = batch->events.back().sequence();
  }
}

std::string WriteQueue::problem(Moment now) const {
  return is_hung(now) ? "the disk of state_dir does not answer" : problem_;
}

bool WriteQueue::is_hung(Moment now) const { return in_flight_ && now - last_start_ >= hung_after; }

}  // namespace vitals

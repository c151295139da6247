#include "server/store/write_queue.h"

#include <utility>

namespace vitals {
namespace {

using namespace std::chrono_literals;

constexpr Span write_period = 5s;
// Better an alert that a crash could lose than one that nobody hears.
constexpr Span longest_hold = 2s;
constexpr Span overdue_after = 500ms;
constexpr Span hung_after = 10s;

}  // namespace

WriteQueue::WriteQueue(Writer writer, OverdueKeeper keep_overdue, std::string problem, Moment now)
    : writer_(std::move(writer)),
      keep_overdue_(std::move(keep_overdue)),
      problem_(std::move(problem)),
      last_start_(now) {}

void WriteQueue::once_stored(Moment now, std::function<void()> announce) {
  urgent_ = true;
  has_unkept_ = true;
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
  if (has_unkept_ && in_flight_ && now - last_start_ >= overdue_after) hand_over_overdue();
  // A write that the database refuses is still worth waiting for, since the checkpoint has it.
  while (!waiters_.empty() && (is_hung(now) || waiters_.front().write_number <= writes_ended() ||
                               now - waiters_.front().since >= longest_hold)) {
    const Waiter waiter = std::move(waiters_.front());
    waiters_.pop_front();
    waiter.announce();
  }
}

void WriteQueue::hand_over_overdue() {
  const auto without_trends = [](const Batch& batch) {
    return Batch{.events = batch.events, .beds = batch.beds, .records = batch.records};
  };
  const auto overdue = std::make_shared<Batch>(without_trends(*in_flight_));
  overdue->append(without_trends(pending_));
  has_unkept_ = false;
  keep_overdue_(overdue, writes_started_ + 1);
}

void WriteQueue::on_written(const std::string& problem) {
  has_unkept_ &= urgent_;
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

#include "server/sinks/mqtt/outbox.h"

#include <utility>

#include <sys/eventfd.h>

#include "pipeline/core/error.h"

namespace vitals::mqtt {

Outbox::Outbox() : wake_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!wake_) throw Error(Error::Kind::unavailable, "MQTT cannot start: too many files are open");
}

void Outbox::post(const SinkUpdate& update) {
  const std::scoped_lock lock(mutex_);
  SinkUpdate& waiting = pending_.update ? *pending_.update : pending_.update.emplace();
  waiting.bed_ids = update.bed_ids;
  std::erase_if(waiting.beds, [&](const auto& bed) { return !update.bed_ids.contains(bed.first); });
  for (const auto& [id, bed] : update.beds) waiting.beds[id] = bed;
  if (update.other_alerts) waiting.other_alerts = update.other_alerts;
  eventfd_write(wake_.get(), 1);
}

void Outbox::post(std::span<const v1::AlertEvent> events) {
  const std::scoped_lock lock(mutex_);
  pending_.events.assign(events.begin(), events.end());
  eventfd_write(wake_.get(), 1);
}

bool Outbox::holds_events() const {
  const std::scoped_lock lock(mutex_);
  return !pending_.events.empty();
}

bool Outbox::is_connected() const {
  const std::scoped_lock lock(mutex_);
  return is_connected_;
}

void Outbox::close() {
  std::unique_lock lock(mutex_);
  is_closed_ = true;
  eventfd_write(wake_.get(), 1);
  changed_.notify_all();
  changed_.wait(lock, [this] { return is_blocking_; });
}

bool Outbox::is_open() {
  const std::scoped_lock lock(mutex_);
  eventfd_t posts = 0;
  eventfd_read(wake_.get(), &posts);
  return !is_closed_;
}

Pending Outbox::take() {
  const std::scoped_lock lock(mutex_);
  return {std::exchange(pending_.update, {}), pending_.events};
}

void Outbox::confirm_events() {
  const std::scoped_lock lock(mutex_);
  pending_.events.clear();
}

void Outbox::set_connected(bool is_connected) {
  const std::scoped_lock lock(mutex_);
  is_connected_ = is_connected;
}

void Outbox::pause(Span span) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, span, [this] { return is_closed_; });
}

bool Outbox::set_blocking(bool is_blocking) {
  const std::scoped_lock lock(mutex_);
  is_blocking_ = is_blocking || is_closed_;
  changed_.notify_all();
  return !is_closed_;
}

}  // namespace vitals::mqtt

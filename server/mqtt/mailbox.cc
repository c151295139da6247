#include "server/mqtt/mailbox.h"

#include <utility>

#include <sys/eventfd.h>

#include "pipeline/core/error.h"

namespace vitals::mqtt {

Mailbox::Mailbox() : bell_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!bell_) throw Error(Error::Kind::unavailable, "MQTT cannot start: too many files are open");
}

void Mailbox::post(News news) {
  const std::scoped_lock lock(mutex_);
  if (news.bed_ids) {
    std::erase_if(news_.beds, [&](const auto& bed) { return !news.bed_ids->contains(bed.first); });
    news_.bed_ids = std::move(news.bed_ids);
  }
  for (auto& [id, bed] : news.beds) news_.beds[id] = std::move(bed);
  if (news.daemon_alerts) news_.daemon_alerts = std::move(news.daemon_alerts);
  if (!news.events.empty()) news_.events = std::move(news.events);
  eventfd_write(bell_.get(), 1);
}

bool Mailbox::holds_events() const {
  const std::scoped_lock lock(mutex_);
  return !news_.events.empty();
}

bool Mailbox::is_connected() const {
  const std::scoped_lock lock(mutex_);
  return is_connected_;
}

void Mailbox::close() {
  std::unique_lock lock(mutex_);
  is_closed_ = true;
  eventfd_write(bell_.get(), 1);
  changed_.notify_all();
  changed_.wait(lock, [this] { return is_away_; });
}

bool Mailbox::is_open() {
  const std::scoped_lock lock(mutex_);
  eventfd_t rings = 0;
  eventfd_read(bell_.get(), &rings);
  return !is_closed_;
}

News Mailbox::take() {
  const std::scoped_lock lock(mutex_);
  return {news_.bed_ids, std::exchange(news_.beds, {}), std::exchange(news_.daemon_alerts, {}),
          news_.events};
}

void Mailbox::confirm_events() {
  const std::scoped_lock lock(mutex_);
  news_.events.clear();
}

void Mailbox::set_connected(bool is_connected) {
  const std::scoped_lock lock(mutex_);
  is_connected_ = is_connected;
}

void Mailbox::pause(Span span) {
  std::unique_lock lock(mutex_);
  changed_.wait_for(lock, span, [this] { return is_closed_; });
}

bool Mailbox::set_away(bool is_away) {
  const std::scoped_lock lock(mutex_);
  is_away_ = is_away || is_closed_;
  changed_.notify_all();
  return !is_closed_;
}

}  // namespace vitals::mqtt

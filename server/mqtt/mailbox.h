#pragma once

#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sensors/transport/io/descriptor.h"
#include "server/core/moment.h"
#include "vitals/v1/alert.pb.h"

namespace vitals::mqtt {

using Alerts = std::vector<v1::Alert>;

struct BedNews {
  v1::BedVitals vitals{};
  Alerts open_alerts{};
  SteadyTime made{};
};

// What is waiting to be published. A later state replaces an earlier one, so it does not grow.
struct News {
  std::optional<std::set<std::string>> bed_ids{};  // every bed; unset until the first look
  std::map<std::string, BedNews> beds{};
  std::optional<Alerts> daemon_alerts{};
  std::vector<v1::AlertEvent> events{};  // they stay until the broker has confirmed them
};

// All that the publishing thread shares with the daemon, which it may outlive.
class Mailbox {
 public:
  Mailbox();

  // For the daemon.
  void post(News news);
  bool holds_events() const;
  bool is_connected() const;
  // Waits for the thread to end, unless it is in a blocking call: it then ends in silence later.
  void close();

  // For the thread. This descriptor becomes readable with news, or on closing.
  int bell() const { return bell_.get(); }
  // Silences the bell, and tells whether to go on.
  bool is_open();
  News take();
  void confirm_events();
  void set_connected(bool is_connected);
  void pause(Span span);
  // While it is away, the thread touches nothing of the daemon's, not even the log. Returns whether
  // to go on.
  bool set_away(bool is_away);

 private:
  Descriptor bell_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  News news_;
  bool is_connected_ = false;
  bool is_away_ = true;
  bool is_closed_ = false;
};

}  // namespace vitals::mqtt

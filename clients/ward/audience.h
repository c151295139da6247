#pragma once

#include <list>
#include <memory>

#include "clients/ward/access/door.h"
#include "clients/ward/daemons/range_feed.h"
#include "clients/ward/daemons/ward.h"
#include "clients/ward/http/message.h"

namespace vitals::ward {

// The browsers that are watching. Use it on the server's thread.
class Audience {
 public:
  static constexpr size_t most_range_viewers = 16;

  Audience(Ward& ward, const Door& door) : ward_(ward), door_(door) {}

  void show_board(std::shared_ptr<http::Channel> channel, const Session& session);
  void show_range(std::shared_ptr<http::Channel> channel, const Session& session,
                  const DaemonLink& daemon, const std::string& sensor_id);

  // Sends the news. With none it sends the time, by which a page knows that it is not cut off.
  void tick(Time now);

 private:
  struct Viewer {
    std::shared_ptr<http::Channel> channel;
    Session session;
    std::unique_ptr<RangeFeed> range{};
  };

  Ward& ward_;
  const Door& door_;
  std::list<Viewer> newcomers_;
  std::list<Viewer> board_viewers_;
  std::list<Viewer> range_viewers_;
};

}  // namespace vitals::ward

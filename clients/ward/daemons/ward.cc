#include "clients/ward/daemons/ward.h"

#include <google/protobuf/util/time_util.h>

#include "pipeline/core/near_miss.h"

namespace vitals::ward {

Ward::Ward(const Settings& settings) : title_(settings.title) {
  for (const DaemonSettings& daemon : settings.daemons) daemons_.emplace_back(daemon);
}

Ward::~Ward() {
  for (DaemonLink& link : daemons_) link.stop();  // so that they are all waited for at once
}

DaemonLink& Ward::daemon(const std::string& name) {
  std::vector<std::string> names;
  for (DaemonLink& link : daemons_) {
    if (link.view().name() == name) return link;
    names.push_back(link.view().name());
  }
  throw Error(Error::Kind::not_found, unknown_name("daemon", name, names));
}

api::Board Ward::snapshot(Time now) {
  api::Board board = blank_board(true, now);
  for (DaemonLink& link : daemons_) link.view().describe(now, board);
  return board;
}

api::Board Ward::take_changes(Time now) {
  bool has_changed = false;
  for (DaemonLink& link : daemons_) has_changed |= link.view().advance(now);
  api::Board board = blank_board(has_changed, now);
  for (DaemonLink& link : daemons_) link.view().take_changes(now, board);
  return board;
}

api::Board Ward::blank_board(bool is_snapshot, Time now) const {
  api::Board board;
  board.set_snapshot(is_snapshot);
  if (is_snapshot) board.set_title(title_);
  *board.mutable_time() = google::protobuf::util::TimeUtil::NanosecondsToTimestamp(
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::nanoseconds(1));
  board.set_clock_ms(std::chrono::duration<double, std::milli>(now - started_).count());
  return board;
}

}  // namespace vitals::ward

#include "clients/ward/daemons/ward.h"

#include <algorithm>
#include <utility>

#include <google/protobuf/util/time_util.h>

#include "pipeline/core/near_miss.h"

namespace vitals::ward {
namespace {

// A change of who is in a bed brings no snapshot.
constexpr std::chrono::seconds save_period{1};

}  // namespace

Ward::Ward(const Settings& settings, StateFile& file) : title_(settings.title), file_(file) {
  SavedWard saved;
  file_.load(saved);
  for (const DaemonSettings& daemon : settings.daemons) {
    const auto known =
        std::ranges::find(saved.daemons(), daemon.connection.server, &SavedDaemon::address);
    daemons_.emplace_back(daemon, known != saved.daemons().end() ? &*known : nullptr);
  }
}

Ward::~Ward() {
  save();
  for (DaemonLink& link : daemons_) link.stop();  // so that they are all waited for at once
  // A transfer that is under way uses the clients of two.
  for (DaemonLink& link : daemons_) link.actions().finish();
}

DaemonLink& Ward::daemon(const std::string& name) {
  std::vector<std::string> names;
  for (DaemonLink& link : daemons_) {
    if (link.view().name() == name) return link;
    names.push_back(link.view().name());
  }
  throw Error(Error::Kind::not_found, unknown_name("daemon", name, names));
}

std::vector<DaemonLink*> Ward::daemons() {
  std::vector<DaemonLink*> links;
  links.reserve(daemons_.size());
  for (DaemonLink& link : daemons_) links.push_back(&link);
  return links;
}

void Ward::warn(const std::string& warning) {
  has_new_warning_ |= std::exchange(warning_, warning) != warning;
}

api::Board Ward::snapshot(Time now) {
  api::Board board = blank_board(true, now);
  for (DaemonLink& link : daemons_) link.view().describe(now, board);
  return board;
}

api::Board Ward::take_changes(Time now) {
  bool has_changed = std::exchange(has_new_warning_, false);
  for (DaemonLink& link : daemons_) has_changed |= link.view().advance(now);
  api::Board board = blank_board(has_changed, now);
  for (DaemonLink& link : daemons_) link.view().take_changes(now, board);
  if (has_changed || now - saved_ >= save_period) {
    save();
    saved_ = now;
  }
  return board;
}

void Ward::save() {
  SavedWard ward;
  for (DaemonLink& link : daemons_) {
    if (std::optional<SavedDaemon> daemon = link.view().saved()) {
      daemon->set_address(link.client().address());
      *ward.add_daemons() = std::move(*daemon);
    }
  }
  file_.save(ward);
}

api::Board Ward::blank_board(bool is_snapshot, Time now) const {
  api::Board board;
  board.set_snapshot(is_snapshot);
  if (is_snapshot) {
    board.set_title(title_);
    board.set_warning(warning_);
  }
  *board.mutable_time() = google::protobuf::util::TimeUtil::NanosecondsToTimestamp(
      std::chrono::system_clock::now().time_since_epoch() / std::chrono::nanoseconds(1));
  board.set_clock_ms(std::chrono::duration<double, std::milli>(now - started_).count());
  return board;
}

}  // namespace vitals::ward

#include "clients/ward/audience.h"

#include <fmt/core.h>

#include "clients/ward/json.h"

namespace vitals::ward {
namespace {

http::Text text_of(const google::protobuf::Message& message) {
  return std::make_shared<const std::string>(to_json(message));
}

}  // namespace

void Audience::show_board(std::shared_ptr<http::Channel> channel, const Session& session) {
  newcomers_.push_back({std::move(channel), session});
}

void Audience::show_range(std::shared_ptr<http::Channel> channel, const Session& session,
                          const DaemonLink& daemon, const std::string& sensor_id) {
  if (range_viewers_.size() < most_range_viewers) {
    range_viewers_.push_back(
        {std::move(channel), session, std::make_unique<RangeFeed>(daemon, sensor_id)});
    return;
  }
  api::RangeRows refusal;
  refusal.set_problem(
      fmt::format("{} pictures are open, which is the limit; close one", most_range_viewers));
  channel->send(text_of(refusal));
}

void Audience::tick(Time now) {
  const auto send_to = [&](const Viewer& viewer, const http::Text& text) {
    door_.has_left(viewer.session) ? viewer.channel->close() : viewer.channel->send(text);
  };

  const api::Board news = ward_.take_news(now);
  board_viewers_.remove_if([](const Viewer& viewer) { return !viewer.channel->is_open(); });
  if (!board_viewers_.empty()) {
    const http::Text text = text_of(news);
    for (const Viewer& viewer : board_viewers_) send_to(viewer, text);
  }
  if (!newcomers_.empty()) {
    const http::Text text = text_of(ward_.snapshot(now));
    for (const Viewer& viewer : newcomers_) send_to(viewer, text);
    board_viewers_.splice(board_viewers_.end(), newcomers_);
  }

  range_viewers_.remove_if([&](const Viewer& viewer) {
    send_to(viewer, text_of(viewer.range->take()));
    if (viewer.channel->is_open()) return false;
    viewer.range->stop();
    return viewer.range->has_finished();
  });
}

}  // namespace vitals::ward

#include "clients/ctl/remote/watch.h"

#include <algorithm>
#include <mutex>
#include <thread>

#include <fmt/format.h>

#include "clients/cpp/follow.h"
#include "clients/cpp/rest.h"
#include "clients/ctl/remote/screen.h"
#include "clients/ctl/remote/times.h"
#include "clients/ctl/remote/views.h"
#include "pipeline/core/error.h"

namespace vitals::remote {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto redraw_period = 250ms;
// With a redraw on top, a value is withdrawn within 3 s.
constexpr auto freshness = 3s - redraw_period;
constexpr auto listing_period = 1s;
constexpr auto listing_deadline = 2s;  // the end of the program waits for it

// The latest update of each bed or sensor, in the order of the daemon's snapshot.
template <class Vitals>
class Latest {
 public:
  void put(const std::string& id, const Vitals& vitals) {
    const auto [place, is_new] = places_.try_emplace(id, entries_.size());
    if (is_new) entries_.emplace_back();
    entries_[place->second] = {vitals, Clock::now()};
  }

  std::vector<Aged<Vitals>> aged(bool connected) const {
    std::vector<Aged<Vitals>> all;
    all.reserve(entries_.size());
    for (const auto& [vitals, heard] : entries_) {
      all.push_back({vitals, !connected || Clock::now() - heard > freshness});
    }
    return all;
  }

 private:
  std::map<std::string, size_t> places_;
  std::vector<std::pair<Vitals, Clock::time_point>> entries_;
};

// What the two streams have told so far. Safe from any thread.
class Board {
 public:
  explicit Board(WatchOptions wanted) : wanted_(std::move(wanted)) {}

  bool take(const v1::StreamVitalsResponse& message) {
    const std::scoped_lock lock(mutex_);
    if (message.snapshot()) {
      beds_ = {};
      sensors_ = {};
      problem_.clear();
    }
    for (const auto& bed : message.beds()) beds_.put(bed.bed_id(), bed);
    for (const auto& sensor : message.sensors()) sensors_.put(sensor.sensor_id(), sensor);
    return true;
  }

  bool take(const v1::StreamAlertsResponse& message) {
    const std::scoped_lock lock(mutex_);
    if (message.snapshot()) alerts_.clear();
    for (const v1::Alert& alert : message.open_alerts()) alerts_[alert.id()] = alert;
    for (const v1::AlertEvent& event : message.events()) {
      alerts_[event.alert().id()] = event.alert();
      if (event.change() == v1::ALERT_CHANGE_CLEARED) alerts_.erase(event.alert().id());
    }
    for (const v1::Alert& alert : message.refreshed_alerts()) alerts_[alert.id()] = alert;
    return true;
  }

  void take(std::vector<v1::Bed> beds) {
    const std::scoped_lock lock(mutex_);
    listed_ = std::move(beds);
  }

  void lose(const std::string& problem) {
    const std::scoped_lock lock(mutex_);
    problem_ = problem;
  }

  // Alerts come first, so that a small window never hides them.
  std::string draw(const std::string& address) const {
    const std::scoped_lock lock(mutex_);
    const bool connected = problem_.empty();
    std::vector<Table> tables{
        {{{local_time(now_unix_s()), Tone::heading},
          connected ? Cell{"vitalsd at " + address} : Cell{problem_, Tone::danger}}}};
    std::vector<v1::Alert> open;
    open.reserve(alerts_.size());
    for (const auto& [id, alert] : alerts_) open.push_back(alert);
    sort_by_urgency(open);
    if (!open.empty()) tables.push_back(alert_table(open));
    if (const auto beds = with_unwatched(beds_.aged(connected)); !beds.empty()) {
      tables.push_back(bed_table(beds, listed_));
    }
    if (const auto sensors = sensors_.aged(connected); !sensors.empty()) {
      tables.push_back(sight_table(sensors));
    }
    std::string text;
    for (const Table& table : tables) text += render(table, has_colour()) + '\n';
    return text;
  }

 private:
  // No stream has those.
  std::vector<Aged<v1::BedVitals>> with_unwatched(std::vector<Aged<v1::BedVitals>> updates) const {
    const bool wants_all = wanted_.beds.empty() && wanted_.sensors.empty();
    for (const v1::Bed& bed : listed_) {
      const auto is_its = [&](const auto& update) { return update.vitals.bed_id() == bed.id(); };
      if (bed.unwatched() && (wants_all || std::ranges::count(wanted_.beds, bed.id()) > 0) &&
          std::ranges::none_of(updates, is_its)) {
        updates.push_back(update_of(bed));
      }
    }
    return updates;
  }

  const WatchOptions wanted_;
  mutable std::mutex mutex_;
  Latest<v1::BedVitals> beds_;
  Latest<v1::SensorVitals> sensors_;
  std::map<uint64_t, v1::Alert> alerts_;
  std::vector<v1::Bed> listed_;
  std::string problem_;
};

v1::StreamVitalsRequest request_for(const WatchOptions& options) {
  v1::StreamVitalsRequest request;
  for (const std::string& id : options.beds) request.add_bed_ids(id);
  for (const std::string& id : options.sensors) request.add_sensor_ids(id);
  return request;
}

// Runs `work` on a thread, and puts its failure on the board.
template <class Work>
std::jthread in_background(Board& board, Work work) {
  return std::jthread([&board, work](const std::stop_token& stop) {
    try {
      work(stop);
    } catch (const std::exception& failure) {
      board.lose(failure.what());
    }
  });
}

// No stream tells of a bed's name, its patient or the loss of its last sensor.
void keep_listing(Connection connection, Board& board, const std::stop_token& stop) {
  connection.deadline = listing_deadline;
  const Client client(connection);
  while (rest(listing_period, stop)) {
    try {
      board.take(client.beds());
    } catch (const Error&) {
      continue;  // the stream of vitals tells of the daemon's absence
    }
  }
}

}  // namespace

void watch_table(const Connection& connection, const WatchOptions& options) {
  const Client client(connection);
  const v1::StreamVitalsRequest request = request_for(options);
  Board board(options);
  // A wrong address or id is an error now; later, the daemon's absence is only shown.
  client.stream(request, [&](const auto& snapshot) { return !board.take(snapshot); });
  client.stream(v1::StreamAlertsRequest(), [&](const auto& open) { return !board.take(open); });
  board.take(client.beds());

  const std::jthread listing = in_background(
      board, [&](const std::stop_token& stop) { keep_listing(connection, board, stop); });
  const std::jthread vitals = in_background(board, [&](const std::stop_token& stop) {
    const auto take = [&](const v1::StreamVitalsResponse& message) { return board.take(message); };
    follow(client, request, take, [&](const std::string& problem) { board.lose(problem); }, stop);
  });
  const std::jthread alerts = in_background(board, [&](const std::stop_token& stop) {
    const auto take = [&](const v1::StreamAlertsResponse& message) { return board.take(message); };
    v1::StreamAlertsRequest live;
    live.set_with_refreshes(true);
    follow(client, live, take, [](const std::string&) {}, stop);
  });

  std::optional<Screen> screen;
  if (has_screen() && !options.count) screen.emplace();
  for (unsigned drawn = 1; !Screen::interrupted(); ++drawn) {
    const std::string text = board.draw(client.address());
    screen ? Screen::show(text) : print(text);
    if (drawn == options.count) return;
    std::this_thread::sleep_for(screen ? redraw_period : 1s);
  }
}

void watch_json(const Connection& connection, const WatchOptions& options) {
  const Client client(connection);
  client.daemon();  // fails at once if there is none
  unsigned printed = 0;
  const auto print_line = [&](const auto& vitals) {
    print(to_json(vitals) + '\n');
    return ++printed != options.count;
  };
  const auto print_all = [&](const v1::StreamVitalsResponse& message) {
    if (message.dropped_count() > 0) {
      fmt::print(stderr,
                 "vitalsctl: {} updates were dropped, because the output is read too slowly\n",
                 message.dropped_count());
    }
    return std::ranges::all_of(message.beds(), print_line) &&
           std::ranges::all_of(message.sensors(), print_line);
  };
  follow(client, request_for(options), print_all, report_loss);
}

}  // namespace vitals::remote

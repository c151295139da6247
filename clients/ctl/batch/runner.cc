#include "clients/ctl/batch/runner.h"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <numeric>
#include <thread>
#include <utility>

#include <fmt/format.h>
#include <sched.h>

#include "clients/ctl/analyze/console.h"
#include "sensors/formats/recording/input_file.h"

namespace vitals::batch {
namespace {

// A container or taskset may allow fewer than the machine has.
unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

// The console that all jobs share.
class Board {
 public:
  Board(std::ostream& messages, bool shows_progress, size_t items)
      : console_(messages, shows_progress), shares_(items) {}

  void warn(const std::string& text) {
    const std::scoped_lock lock(mutex_);
    console_.warn(text);
  }

  void advance(size_t item, double share) {
    const std::scoped_lock lock(mutex_);
    shares_[item] = std::clamp(share, 0.0, 1.0);
    console_.show_progress([this] { return bar(); });
  }

  void finish(size_t item, const std::string& error) {
    const std::scoped_lock lock(mutex_);
    shares_[item] = 1;
    ++finished_;
    if (!error.empty()) console_.say("error: " + error);
    console_.show_progress([this] { return bar(); });
  }

 private:
  std::string bar() const {
    constexpr size_t width = 30;
    const double share =
        std::reduce(shares_.begin(), shares_.end()) / static_cast<double>(shares_.size());
    return fmt::format("[{:.<{}}] {:3.0f} %, {} of {} recordings done",
                       std::string(static_cast<size_t>(share * width), '#'), width, 100 * share,
                       finished_, shares_.size());
  }

  std::mutex mutex_;
  analyze::Console console_;
  std::vector<double> shares_;
  size_t finished_ = 0;
};

// Not every failure says which recording it was in.
std::string with_path(const Item& item, std::string_view text) {
  const bool says_it = text.starts_with(item.path + ':') || text.starts_with(item.path + '/');
  return says_it ? std::string(text) : about(item.path, text);
}

}  // namespace

Summary run(const std::vector<Item>& items, std::vector<Column> columns, const Job& job,
            const Options& options, std::ostream& messages) {
  Summary summary{std::move(columns), std::vector<Summary::Row>(items.size())};
  Board board(messages, options.shows_progress, items.size());
  std::atomic<size_t> next = 0;
  const auto work = [&] {
    for (size_t index = next++; index < items.size(); index = next++) {
      const Item& item = items[index];
      Summary::Row& row = summary.rows[index];
      row.path = item.path;
      try {
        row.cells = job(item, {[&](const std::string& text) { board.warn(with_path(item, text)); },
                               [&](double share) { board.advance(index, share); }});
      } catch (const std::exception& failure) {
        row.error = with_path(item, failure.what());
      }
      board.finish(index, row.error);
    }
  };
  std::vector<std::jthread> threads(
      std::min<size_t>(options.jobs > 0 ? options.jobs : usable_cores(), items.size()));
  for (std::jthread& thread : threads) thread = std::jthread(work);
  threads.clear();  // waits for them
  return summary;
}

}  // namespace vitals::batch

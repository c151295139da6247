#pragma once

#include <future>
#include <mutex>
#include <stop_token>
#include <thread>
#include <vector>

#include "clients/cpp/client.h"
#include "clients/ward/common/jobs.h"
#include "clients/ward/daemons/daemon_view.h"
#include "clients/ward/settings/settings.h"
#include "pipeline/core/error.h"

namespace vitals::ward {

// Keeps a view of one daemon up to date. Each has threads of its own, so one that hangs delays no
// other.
class DaemonLink {
 public:
  // `saved` is what an earlier run last knew, or null.
  DaemonLink(const DaemonSettings& settings, const remote::Secrets& secrets,
             const SavedDaemon* saved);

  DaemonView& view() { return view_; }
  const DaemonView& view() const { return view_; }
  const remote::Connection& connection() const { return connection_; }
  const remote::Client& client() const { return client_; }
  // Apart, so that no acknowledgement waits behind a night of trends.
  Jobs& queries() { return queries_; }
  Jobs& reports() { return reports_; }
  Jobs& actions() { return actions_; }
  Jobs& answers() { return answers_; }  // to alerts

  // Brings the view's beds up to date, and returns whether it could. It blocks.
  bool read_beds();

  // The client's error, in words for someone at the station.
  Error explain(const Error& error) const;

  // Its streams go on as they are.
  void replace_secrets(const remote::Secrets& secrets) { client_.replace_secrets(secrets); }

  // Does not wait, as destruction does.
  void stop();
  // Also gives up its threads and its connection, without waiting. Its client can still be used.
  void retire();

 private:
  template <class Follow>
  void keep_following(DaemonView::Feed feed, Follow follow);
  void poll_beds(const std::stop_token& stop);

  const remote::Connection connection_;
  remote::Client client_;
  DaemonView view_;
  std::mutex reading_beds_;  // so that an older list never replaces a newer
  Jobs queries_{32};
  Jobs reports_{8};
  Jobs actions_{32};
  Jobs answers_{64};
  std::vector<std::jthread> threads_;
  std::future<void> retiring_;
};

}  // namespace vitals::ward

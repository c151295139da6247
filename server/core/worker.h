#pragma once

#include <functional>
#include <future>
#include <memory>

#include "server/core/clock.h"

namespace vitals {

// A thread that runs tasks in the order in which they were posted. What only its tasks touch needs
// no lock.
class Worker {
 public:
  explicit Worker(const char* name);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker();

  void post(std::function<void()> task);
  void post_after(Span delay, std::function<void()> task);
  // Call it once at most.
  void repeat(Span period, std::function<void()> task);
  // Finishes the tasks posted so far. Later ones never run.
  void stop();

  // Waits for the task's result. Not for use from this worker's own thread.
  template <class Task>
  auto call(Task task) {
    auto job = std::make_shared<std::packaged_task<decltype(task())()>>(std::move(task));
    post([job] { (*job)(); });
    return job->get_future().get();
  }

 private:
  struct Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace vitals

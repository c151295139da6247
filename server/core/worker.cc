#include "server/core/worker.h"

#include <thread>
#include <utility>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>

#include "server/core/run_loop.h"

namespace vitals {

namespace asio = boost::asio;

struct Worker::Loop {
  void repeat(Span period, const std::function<void()>& task) {
    timer.expires_after(period);
    timer.async_wait([this, period, task](const boost::system::error_code& cancelled) {
      if (cancelled) return;
      repeat(period, task);
      task();
    });
  }

  asio::io_context context{1};
  asio::executor_work_guard<asio::io_context::executor_type> busy{context.get_executor()};
  asio::steady_timer timer{context};
  std::thread thread;
};

Worker::Worker(const char* name) : loop_(std::make_unique<Loop>()) {
  loop_->thread = std::thread([this, name] { run_loop(loop_->context, name); });
}

Worker::~Worker() { stop(); }

void Worker::post(std::function<void()> task) { asio::post(loop_->context, std::move(task)); }

void Worker::post_after(Span delay, std::function<void()> task) {
  const auto timer = std::make_shared<asio::steady_timer>(loop_->context, delay);
  timer->async_wait([timer, task = std::move(task)](const boost::system::error_code&) { task(); });
}

void Worker::repeat(Span period, std::function<void()> task) {
  post([this, period, task = std::move(task)] { loop_->repeat(period, task); });
}

void Worker::stop() {
  if (!loop_->thread.joinable()) return;
  post([this] { loop_->context.stop(); });
  loop_->thread.join();
}

}  // namespace vitals

#pragma once

#include <exception>

#include <pthread.h>
#include <spdlog/spdlog.h>

namespace vitals {

// Runs an Asio context on this thread until it stops. One handler's exception ends no monitoring.
template <class Context>
void run_loop(Context& context, const char* thread_name) {
  pthread_setname_np(pthread_self(), thread_name);
  for (;;) {
    try {
      context.run();
      return;
    } catch (const std::exception& error) {
      spdlog::error("unexpected failure on the {} thread: {}", thread_name, error.what());
    }
  }
}

}  // namespace vitals

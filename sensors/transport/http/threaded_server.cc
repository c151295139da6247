#include "sensors/transport/http/threaded_server.h"

#include <utility>

#include <pthread.h>
#include <spdlog/spdlog.h>

namespace vitals::http {
namespace {

constexpr std::chrono::milliseconds accept_retry_period{250};

Response answer_or_500(const ThreadedServer::Answer& answer, const Request& request) {
  try {
    return answer(request);
  } catch (const std::exception& failure) {
    spdlog::error("an HTTP request failed unexpectedly: {}", failure.what());
    return {500, "text/plain", "The server failed; see its log.\n"};
  }
}

}  // namespace

ThreadedServer::ThreadedServer(const Address& address, const std::optional<Tls>& tls,
                               std::string thread_name, Answer answer)
    : ThreadedServer(address, std::move(thread_name), std::move(answer), always(tls)) {}

ThreadedServer::ThreadedServer(const Address& address, std::string thread_name, Answer answer,
                               TlsSource tls)
    : thread_name_(std::move(thread_name)),
      handler_([answer = std::move(answer)](const Request& request, const Reply& reply) {
        reply(answer_or_500(answer, request));
      }),
      server_(address, std::move(tls)),
      thread_([this] { run(); }) {}

ThreadedServer::~ThreadedServer() { server_.stop(); }

void ThreadedServer::run() {
  pthread_setname_np(pthread_self(), thread_name_.c_str());
  for (;;) {
    try {
      return server_.run(handler_, accept_retry_period, [] {});
    } catch (const std::exception& failure) {
      spdlog::error("unexpected failure on the {} thread: {}", thread_name_, failure.what());
    }
  }
}

}  // namespace vitals::http

#include "server/rpc/call_queue.h"

#include <future>

#include <gmock/gmock.h>

#include "pipeline/core/error.h"
#include "server/rpc/allowances.h"
#include "vitals/v1/bed_service.pb.h"

namespace vitals::test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(RateLimit, LetsABurstThroughThenSlowsAndOnlyThenRefuses) {
  http::RateLimit limit(/*calls_per_s=*/10, /*burst=*/3);
  const http::RateLimit::Clock::time_point now(1h);
  for (int i = 0; i < 3; ++i) EXPECT_EQ(limit.take("eager", now), 0s);
  for (int i = 1; i <= 40; ++i) EXPECT_EQ(limit.take("eager", now), i * 100ms);
  EXPECT_EQ(limit.take("eager", now), std::nullopt);
  EXPECT_EQ(limit.take("other", now), 0s);
  EXPECT_EQ(limit.take("eager", now + 100ms), 4s) << "a refused call does not count";
  for (int i = 0; i < 3; ++i) EXPECT_EQ(limit.take("eager", now + 1h), 0s);
  EXPECT_EQ(limit.take("eager", now + 1h), 100ms) << "a long rest earns one burst";
}

// Calls pile up while the worker is busy.
class CallTurns : public testing::Test {
 protected:
  CallTurns() {
    worker.post([busy = release.get_future().share()] { busy.wait(); });
  }

  void add(CallQueue& queue, const std::string& client, size_t bytes = 0) {
    queue.add(worker, {client, bytes, [this, client] { served.push_back(client); }});
  }

  void serve(size_t count) {
    release.set_value();
    while (worker.call([&] { return served.size(); }) < count) std::this_thread::yield();
  }

  Allowances allowances;
  CallQueue& answers = allowances.queue_for(*v1::AcknowledgeAlertRequest::descriptor());
  CallQueue& others = allowances.queue_for(*v1::ListBedsRequest::descriptor());
  std::vector<std::string> served;
  Worker worker{"test"};
  std::promise<void> release;
};

TEST_F(CallTurns, AnAnswerAndAReadingWaitForOneCallOfAFlood) {
  for (int i = 0; i < 1000; ++i) add(others, "flood " + std::to_string(i % 100));
  add(answers, "nurse");
  worker.post([this] { served.emplace_back("reading"); });
  serve(1002);
  EXPECT_THAT(std::span(served).first(3), ElementsAre("flood 0", "nurse", "reading"));
}

TEST_F(CallTurns, ClientsOfOneAllowanceTakeTurns) {
  for (const char* client : {"a", "a", "a", "b", "b", "c"}) add(answers, client);
  serve(6);
  EXPECT_THAT(served, ElementsAre("a", "b", "c", "a", "b", "a"));
}

TEST_F(CallTurns, EveryAnswerToAnAlertHasTheAllowanceOfAnswers) {
  EXPECT_NE(&answers, &others);
  EXPECT_EQ(&allowances.queue_for(*v1::PauseAlertRequest::descriptor()), &answers);
  EXPECT_EQ(&allowances.queue_for(*v1::ResumeAlertRequest::descriptor()), &answers);
}

TEST_F(CallTurns, ACallBeyondTheRateIsServedLaterAndCounted) {
  const auto queue = std::make_shared<CallQueue>(http::RateLimit(/*calls_per_s=*/10, /*burst=*/0));
  add(*queue, "eager");
  EXPECT_EQ(queue->limited().slowed, 1);
  serve(1);
}

TEST_F(CallTurns, OneClientHasOnlySoMuchWaiting) {
  const auto queue = std::make_shared<CallQueue>(http::RateLimit(1, /*burst=*/100'000));
  add(*queue, "large", CallQueue::most_bytes_of_one);
  for (size_t i = 0; i < CallQueue::most_calls_of_one; ++i) add(*queue, "many");
  for (const char* client : {"large", "many"}) {
    EXPECT_THAT([&] { add(*queue, client, 1); },
                ThrowsMessage<Error>(HasSubstr("8192 calls or 64 MiB")));
  }
  EXPECT_EQ(queue->limited().refused, 2);
  serve(CallQueue::most_calls_of_one + 1);
  EXPECT_NO_THROW(add(*queue, "large", CallQueue::most_bytes_of_one));
}

}  // namespace
}  // namespace vitals::test

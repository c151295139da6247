#include "clients/ward/access/request_limits.h"

#include <gmock/gmock.h>

#include "clients/ward/common/jobs.h"

namespace vitals::ward {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(RequestLimits, SlowAndThenRefuseOneClientsRequestsButNotItsAnswers) {
  using enum RequestLimits::Allowance;
  RequestLimits limits;
  const Time now(std::chrono::hours(1));
  int served = 0;
  const auto serve = [&] { ++served; };
  for (int i = 0; i < 2800; ++i) limits.add(other, "eager", now, serve);
  EXPECT_EQ(served, 2000);
  EXPECT_THAT([&] { limits.add(other, "eager", now, serve); },
              ThrowsMessage<Error>(HasSubstr("200 such calls a second")));
  limits.add(answers, "eager", now, serve);
  limits.add(other, "another", now, serve);
  EXPECT_EQ(served, 2002);
  limits.advance(now + std::chrono::seconds(1));
  EXPECT_EQ(served, 2202);
  EXPECT_THAT(limits.metrics().body, HasSubstr(R"({allowance="other",outcome="slowed"} 800)"));
  EXPECT_THAT(limits.metrics().body, HasSubstr(R"({allowance="other",outcome="refused"} 1)"));
}

TEST(Jobs, LeaveHalfOfTheirRoomToOtherClients) {
  Jobs jobs(4);
  std::promise<void> release;  // its end lets them all go
  const auto wait = [released = release.get_future().share()] { released.wait(); };
  for (int i = 0; i < 2; ++i) jobs.start(wait, "eager");
  EXPECT_THAT([&] { jobs.start(wait, "eager"); }, ThrowsMessage<Error>(HasSubstr("2 of your")));
  EXPECT_NO_THROW(jobs.start(wait, "nurse"));
}

}  // namespace
}  // namespace vitals::ward

#include <gtest/gtest.h>

#include "clients/ward/access/sessions.h"
#include "clients/ward/access/throttle.h"

namespace vitals::ward {
namespace {

using namespace std::chrono_literals;

User user(const std::string& name, const std::string& password_hash) {
  User made;
  made.set_name(name);
  made.set_password_hash(password_hash);
  return made;
}

TEST(WardSessions, ATokenLastsItsTimeWithTheSameKeyAndPassword) {
  const Sessions::WallTime start(1000h);
  const User kim = user("Kim", "hash");
  const Sessions sessions({user("Lee", "hash"), kim}, "key");
  const std::string token = sessions.token_of(Sessions::begin(kim), start);

  EXPECT_EQ(sessions.verify(token, start + Sessions::lifetime - 1s).value().user.name(), "Kim");
  EXPECT_FALSE(sessions.verify(token, start + Sessions::lifetime));
  EXPECT_TRUE(Sessions({kim}, "key", sessions.saved()).verify(token, start));
  EXPECT_FALSE(Sessions({kim}, "key").verify(token, start));
  EXPECT_FALSE(Sessions({kim}, "another key", sessions.saved()).verify(token, start));
  EXPECT_FALSE(
      Sessions({user("Kim", "another hash")}, "key", sessions.saved()).verify(token, start));
  for (size_t i = 0; i < token.size(); ++i) {
    std::string altered = token;
    altered[i] ^= 1;
    EXPECT_FALSE(sessions.verify(altered, start)) << altered;
    EXPECT_FALSE(sessions.verify(token.substr(0, i), start));
  }
}

TEST(WardSessions, ASignOutIsKeptUntilItsTokensHaveRunOut) {
  const Sessions::WallTime start(1000h);
  const User kim = user("Kim", "hash");
  Sessions sessions({kim}, "key");
  const Session first = Sessions::begin(kim);
  const std::string token = sessions.token_of(first, start);
  sessions.end(first, start);

  sessions.end(Sessions::begin(kim), start + Sessions::lifetime - 1s);
  EXPECT_FALSE(Sessions({kim}, "key", sessions.saved()).verify(token, start));
  sessions.end(Sessions::begin(kim), start + Sessions::lifetime);
  EXPECT_EQ(sessions.saved().ended_size(), 2);
}

TEST(WardThrottle, GivesEachAddressOneTryAPeriodAfterItsFreeOnes) {
  Throttle throttle;
  for (int i = 0; i < Throttle::free_tries; ++i) EXPECT_TRUE(throttle.take("one", Time()));
  EXPECT_FALSE(throttle.take("one", Time(Throttle::period - 1s)));
  EXPECT_TRUE(throttle.take("other", Time(Throttle::period - 1s)));
  EXPECT_TRUE(throttle.take("one", Time(Throttle::period)));
  throttle.refund("one");
  EXPECT_TRUE(throttle.take("one", Time(Throttle::period)));
  EXPECT_FALSE(throttle.take("one", Time(Throttle::period)));
}

}  // namespace
}  // namespace vitals::ward

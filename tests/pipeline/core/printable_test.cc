#include "pipeline/core/printable.h"

#include <gtest/gtest.h>

namespace vitals {
namespace {

TEST(Printable, KeepsEveryLengthOfCharacter) {
  const std::string text = "a\u00A0\u0800\uD7FF\uE000\U00010000\U0010FFFF";
  EXPECT_EQ(printable(text), text);
}

// Protobuf refuses a whole message for one of these in a string.
TEST(Printable, HidesWhatOnlyLooksLikeUtf8) {
  EXPECT_EQ(printable("\xE0\x80\x9B"), "???") << "a long form of escape";
  EXPECT_EQ(printable("\xED\xA0\x80"), "???") << "a surrogate";
  EXPECT_EQ(printable("\xF4\x90\x80\x80"), "????") << "beyond Unicode";
}

}  // namespace
}  // namespace vitals

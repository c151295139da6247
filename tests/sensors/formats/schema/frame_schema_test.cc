#include "sensors/formats/schema/frame_schema.h"

#include "tests/sensors/expect_error.h"

namespace vitals {
namespace {

Frame sent_and_received(const Frame& frame) {
  return FrameDecoder().decode(FrameEncoder().encode(frame, nullptr));
}

TEST(FrameSchema, RefusesAFrameWhoseRowsSpanCenturies) {
  Frame frame{.format = channel_format(1e-6, {"chest"}), .values = {1}};
  EXPECT_EQ(sent_and_received(frame).values, frame.values);
  frame.values.resize(10'000);
  EXPECT_EQ(test::error_of([&] { sent_and_received(frame); }).kind(), Error::Kind::bad_data);
}

}  // namespace
}  // namespace vitals

#include <cerrno>

#include <gmock/gmock.h>

#include "sensors/transport/io/backoff.h"
#include "sensors/transport/io/timer.h"
#include "sensors/transport/serial/pseudo_terminal.h"
#include "sensors/transport/serial/serial_port.h"
#include "tests/sensors/expect_error.h"
#include "tests/sensors/source_run.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

TEST(Backoff, DoublesUpToALimit) {
  Backoff backoff;
  for (const auto wait : {250ms, 500ms, 1000ms, 2000ms, 4000ms, 4000ms})
    EXPECT_EQ(backoff.next(), wait);
  backoff.reset();
  EXPECT_EQ(backoff.next(), 250ms);
}

TEST(Timer, RunsOnlyItsLatestActionAndNoneOnceDestroyed) {
  test::Loop loop;
  std::string ran;
  Timer timer(loop.executor());
  Timer(loop.executor()).after(0s, [&] { ran += "destroyed"; });
  timer.after(0s, [&] { ran += "replaced"; });
  timer.after(1ms, [&] { ran += "latest"; });
  ASSERT_TRUE(loop.run_until([&] { return !ran.empty(); }));
  EXPECT_EQ(ran, "latest");
}

TEST(SerialPort, PassesEveryByteUnchanged) {
  test::Loop loop;
  std::optional<PseudoTerminal> echo;
  echo.emplace(loop.executor(), "", [&](ByteView bytes) { echo->write(bytes); });
  Bytes received;
  SerialPort port(loop.executor(), echo->path(), {19200},
                  {[&](ByteView bytes) { append(received, bytes); }, [](const std::string&) {}});
  Bytes sent(50'000);
  for (size_t i = 0; i < sent.size(); ++i) sent[i] = static_cast<uint8_t>(i);
  port.write(sent);
  ASSERT_TRUE(loop.run_until([&] { return received.size() >= sent.size(); }));
  EXPECT_EQ(received, sent);
  EXPECT_EQ(echo->baud(), 19200);
}

TEST(SerialPort, SaysHowToGetPermission) {
  EXPECT_THAT(explain_open_failure("no-such-port", EACCES), HasSubstr("to the group 'dialout'"));
}

TEST(SerialPort, FindsTheUsbIdBehindALink) {
  const test::TempDir root;
  const auto& path = root.path();
  create_directories(path / "usb/1-1:1.0");
  create_directories(path / "tty/ttyACM0");
  create_symlink(path / "usb/1-1:1.0", path / "tty/ttyACM0/device");
  create_symlink(root.write("ttyACM0", ""), path / "radar");
  root.write("usb/idVendor", "03eb\n");
  root.write("usb/idProduct", "2404\n");
  EXPECT_EQ(usb_id(path / "radar", path / "tty"), "03eb:2404");
  EXPECT_EQ(usb_id(root.write("ttyS0", ""), path / "tty"), std::nullopt);
}

TEST(PseudoTerminal, NeverReplacesAFileWithItsLink) {
  test::Loop loop;
  const test::TempDir folder;
  const auto file = folder.write("notes", "keep");
  const Error error =
      test::error_of([&] { const PseudoTerminal terminal(loop.executor(), file, {}); });
  EXPECT_THAT(error.what(), HasSubstr("choose another path"));
  EXPECT_EQ(file_size(file), 4);
}

}  // namespace
}  // namespace vitals

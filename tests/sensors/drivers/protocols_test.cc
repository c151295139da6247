#include "sensors/drivers/oximeter/protocols.h"

#include <gmock/gmock.h>

#include "sensors/drivers/max30102/iio_device.h"
#include "sensors/drivers/text/text_protocol.h"
#include "sensors/sim/scene/random.h"
#include "tests/sensors/expect_error.h"

namespace vitals {
namespace {

using oximeter::Model;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<float> byte_by_byte(Protocol& protocol, ByteView bytes) {
  std::vector<float> rows;
  for (const uint8_t& byte : bytes) protocol.decode({&byte, 1}, rows);
  return rows;
}

std::vector<float> samples_in(const std::string& text, std::string_view field = "",
                              size_t width = 1) {
  TextProtocol protocol(field, width);
  return byte_by_byte(protocol, bytes_of("\xFF"
                                         "99\r\n" +
                                         text));
}

TEST(TextProtocol, FindsTheSampleInEachSketchsLines) {
  for (const std::string line :
       {" R[51234] IR[60321] G[412] Hz[49.95]", "IR[60321] Hz[24.80] delta[12]",
        "IR=60321, BPM=71.43, Avg BPM=70 No finger?", "red=51234, ir=60321, HR=-999, SPO2=98",
        "S60321", "a60321", "Signal 60321"}) {
    EXPECT_THAT(
        samples_in("MAX30105 Example\r\nB72\r\nA72\r\n\xE2\x99\xA5 BPM: 72\r\n" + line + "\r\n"),
        ElementsAre(60321))
        << line;
  }
  EXPECT_THAT(samples_in("1\n2\n-3.5\n"), ElementsAre(2, -3.5));
  EXPECT_THAT(samples_in("72,833,511\r72,833,512\r"), ElementsAre(512));
}

TEST(TextProtocol, TakesFieldsByLabelOrPosition) {
  EXPECT_THAT(samples_in("red=5, ir=6\n", "RED"), ElementsAre(5));
  EXPECT_THAT(samples_in("1,2\n3,4\nMAX30105 2\n", "1"), ElementsAre(3));
  EXPECT_THAT(samples_in("0 1 2\n10 3 4\nq:6 i:5\n", "", 2), ElementsAre(3, 4, 5, 6));
  EXPECT_THAT(samples_in("1;2;0\n3;4;0\n", "2,1", 2), ElementsAre(4, 3));
  for (const char* field : {"0", "I R", "1,2", "-1"}) {
    EXPECT_EQ(test::error_of([&] { TextProtocol(field, 1); }).field(), "field") << field;
  }
}

TEST(TextProtocol, PassesOverTornAndEndlessLines) {
  EXPECT_THAT(samples_in("1,2\n1,3\n1\n1,4\n1,5\n"), ElementsAre(3, 5));
  EXPECT_THAT(samples_in("S" + std::string(999, '0') + "\nS1e99\nS7\n"), ElementsAre(7));
}

TEST(TextProtocol, ShowsTheLinesThatItCannotUse) {
  TextProtocol protocol("", 1);
  EXPECT_THAT(byte_by_byte(protocol, bytes_of(std::string("\nlight=512\n"))), IsEmpty());
  EXPECT_THAT(protocol.diagnosis(true), HasSubstr("'light=#'"));
}

std::vector<float> last_row(Model model, const Bytes& packets) {
  Bytes bytes{0x01, 0x0B, 0x81};
  for (int i = 0; i < 6; ++i) append(bytes, packets);
  const auto rows = byte_by_byte(*oximeter::make_protocol(model, ""), bytes);
  return {rows.end() - std::min<ptrdiff_t>(3, std::ssize(rows)), rows.end()};
}

TEST(OximeterProtocols, ReadTraceSaturationAndFingerOut) {
  using enum Model;
  EXPECT_THAT(last_row(contec_legacy, {0xC5, 0x64, 0x4C, 0x0C, 0x5F}), ElementsAre(100, 95, 0));
  EXPECT_THAT(last_row(contec_legacy, {0xA5, 0x11, 0x06, 0x13, 0x62}), ElementsAre(17, 98, 0));
  EXPECT_THAT(last_row(contec_legacy, {0x95, 0x32, 0x06, 0x48, 0x62}), ElementsAre(50, 0, 1));
  EXPECT_THAT(last_row(berrymed, {0x85, 0x32, 0x06, 0x48, 0x62}), ElementsAre(50, 98, 0));
  EXPECT_THAT(last_row(berrymed, {0x80, 0x00, 0x50, 0x7F, 0x7F}), ElementsAre(0, 0, 1));
  EXPECT_THAT(last_row(berrymed, {0xA0, 0x00, 0x00, 0x7F, 0x7F}), ElementsAre(0, 0, 1));
  EXPECT_THAT(last_row(contec_v7, {0x01, 0xE8, 0xC5, 0xE4, 0x9C, 0x8C, 0xDF, 0xFF, 0xFF}),
              ElementsAre(100, 95, 0));
  EXPECT_THAT(last_row(contec_v7, {0x01, 0xE9, 0x80, 0xC0, 0x90, 0xFF, 0xFF, 0xFF, 0xFF}),
              ElementsAre(64, 0, 1));
  EXPECT_THAT(last_row(nonin, {0x01, 0x81, 0x64, 0x00, 0xE6, 0x01, 0x80, 0x70, 0x48, 0x39, 0x01,
                               0x82, 0xC8, 0x62, 0xAD}),
              ElementsAre(200, 98, 0));
  EXPECT_THAT(last_row(nonin, {0x01, 0x81, 0x64, 0x00, 0xE7}), IsEmpty());
  EXPECT_THAT(last_row(nonin_16_bit, {0x88, 0x01, 0x02, 0x00, 0x8B}), ElementsAre(258, 0, 1));
}

TEST(OximeterProtocols, TellALostPulseFromAFingerThatIsOut) {
  using enum Model;
  EXPECT_THAT(last_row(berrymed, {0x90, 0x32, 0x20, 0x48, 0x62}), ElementsAre(50, 0, 0));
  EXPECT_THAT(last_row(contec_v7, {0x01, 0xE8, 0x90, 0xC0, 0x90, 0xFF, 0xFF, 0xFF, 0xFF}),
              ElementsAre(64, 0, 0));
}

TEST(OximeterProtocols, TakeNothingFromNoise) {
  sim::Random random(1, sim::Random::Stream::loss);
  Bytes noise(100'000);
  for (uint8_t& byte : noise) byte = static_cast<uint8_t>(random.bits());
  for (size_t model = 0; model < oximeter::models.size(); ++model) {
    std::vector<float> rows;
    oximeter::make_protocol(static_cast<Model>(model), "")->decode(noise, rows);
    EXPECT_THAT(rows, IsEmpty()) << model;
  }
}

TEST(OximeterProtocols, ContecV7IsKeptAliveAndStartedAgainWhenSilent) {
  const auto protocol = oximeter::make_protocol(Model::contec_v7, "");
  EXPECT_THAT(protocol->prompt(8, true),
              ElementsAre(0x7D, 0x81, 0xAF, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80));
  EXPECT_THAT(protocol->prompt(31, false), testing::Contains(0xA1));
  EXPECT_THAT(protocol->stop_command(), testing::Contains(0xA2));
}

TEST(IioElement, FollowsItsType) {
  EXPECT_EQ(iio::Element::parse("be:u18/32>>8").read(Bytes{0x01, 0x86, 0xA0, 0x00}), 100'000);
  EXPECT_EQ(iio::Element::parse("le:s12/16>>4").read(Bytes{0xE0, 0xFF}), -2);
  for (const char* type : {"", "be:u18/0>>8", "be:u30/32>>8", "xe:u18/32>>8"}) {
    EXPECT_THROW(iio::Element::parse(type), Error) << type;
  }
}

// A device whose rows come up to 30 ms late.
struct Arrivals {
  uint64_t play(double rate_hz, double seconds) {
    uint64_t lost = 0;
    for (const double end_s = now_s + seconds; now_s < end_s;) {
      now_s += 4 / rate_hz;
      lost += clock.count(4, now_s + random.uniform(0, 0.03));
    }
    return lost;
  }

  SampleClock clock{100};
  double now_s = 0;
  sim::Random random{2, sim::Random::Stream::loss};
};

TEST(SampleClock, KeepsTheExpectedRateOnlyIfItIsTrue) {
  Arrivals honest;
  honest.play(100.5, 2);
  EXPECT_EQ(honest.clock.rate_hz(), std::nullopt);
  EXPECT_EQ(honest.play(100.5, 100), 0);
  EXPECT_EQ(honest.clock.rate_hz(), 100);

  Arrivals slow;
  slow.clock.count(500, 0);  // as a sketch that starts with a burst
  slow.play(25, 5);
  EXPECT_NEAR(slow.clock.rate_hz().value_or(0), 25, 0.3);
  EXPECT_FALSE(slow.clock.is_as_expected());
  slow.play(50, 25);
  EXPECT_NEAR(slow.clock.rate_hz().value_or(0), 50, 0.5);
}

TEST(SampleClock, DisownsItsRateUntilItHasConfirmedAVeryDifferentOne) {
  Arrivals device;
  device.play(100, 9.5);
  int seconds_at_wrong_rate = 0;
  for (int second = 0; second < 30; ++second) {
    device.play(75, 1);
    if (device.clock.rate_hz() == 100 && !device.clock.is_far_off()) ++seconds_at_wrong_rate;
  }
  EXPECT_LE(seconds_at_wrong_rate, 7);
  EXPECT_NEAR(device.clock.rate_hz().value_or(0), 75, 1);
  EXPECT_FALSE(device.clock.is_far_off());
}

TEST(SampleClock, TellsLostRowsFromLateOnes) {
  Arrivals device;
  device.play(100, 10);
  device.now_s += 1.5;
  EXPECT_EQ(device.clock.count(150, device.now_s) + device.play(100, 10), 0);
  device.now_s += 1.5;
  EXPECT_NEAR(static_cast<double>(device.play(100, 20)), 150, 3);
  EXPECT_EQ(device.clock.rate_hz(), 100);
}

}  // namespace
}  // namespace vitals

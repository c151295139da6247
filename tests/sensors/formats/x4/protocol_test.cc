#include <complex>
#include <fstream>
#include <map>
#include <sstream>

#include <gmock/gmock.h>

#include "sensors/formats/x4/framing.h"
#include "sensors/formats/x4/radar.h"
#include "sensors/sim/emulators/x4m03/packets.h"
#include "sensors/sim/scene/random.h"
#include "tests/support/program.h"

namespace vitals::x4 {
namespace {

using sim::Random;
using testing::ElementsAre;
using testing::FloatNear;
using testing::Pointwise;

Bytes from_hex(const std::string& text) {
  std::istringstream words(text);
  Bytes bytes;
  for (unsigned byte = 0; words >> std::hex >> byte;) bytes.push_back(static_cast<uint8_t>(byte));
  return bytes;
}

std::vector<Message> decode(ByteView bytes, const std::function<size_t()>& piece_size) {
  Decoder decoder;
  std::vector<Message> messages;
  while (!bytes.empty()) {
    const size_t size = std::min(piece_size(), bytes.size());
    decoder.feed(bytes.first(size));
    bytes = bytes.subspan(size);
    while (auto message = decoder.next()) messages.push_back(std::move(*message));
  }
  return messages;
}

std::vector<Message> decode(const Bytes& bytes, size_t piece_size = 1) {
  return decode(bytes, [=] { return piece_size; });
}

Record random_record(Random& random, uint32_t counter) {
  Record record{.counter = counter, .values = std::vector<float>(112)};
  random.add_noise(record.values, 0.01F);
  return record;
}

TEST(X4Framing, EscapesPayloadAndChecksum) {
  EXPECT_EQ(escaped_packet(command::ping()), from_hex("7D 01 AE EA AA EE 7C 7E"));
  EXPECT_EQ(escaped_packet(command::set(Parameter::dac_max, 1150U)),
            from_hex("7D 50 10 17 00 00 00 7F 7E 04 00 00 50 7E"));
  EXPECT_EQ(escaped_packet(command::set(Parameter::iterations, 80U)),
            from_hex("7D 50 10 12 00 00 00 50 00 00 00 7F 7F 7E"));
}

TEST(X4Framing, DropsBadChecksumsAndAbandonedPackets) {
  EXPECT_THAT(decode(from_hex("7D 10 6C 7E  7D 01 EA  7D 10 6D 7E")), ElementsAre(Acknowledge{}));
}

TEST(X4Framing, AStrayMarkerDoesNotHoldUpAReply) {
  EXPECT_THAT(decode(from_hex("7C 7C 7C 7C 7D 10 6D 7E")), ElementsAre(Acknowledge{}));
}

TEST(X4Framing, AFrameInsideAReplyIsFoundHoweverItIsSplit) {
  const Record record{.counter = 1, .values = {1, 2, 3, 4, 5, 6, 7, 8}};
  const Bytes bytes = sim::packet(SystemInfo::version, as_text(sim::packet(record)));
  EXPECT_THAT(decode(bytes), ElementsAre(record));
  EXPECT_THAT(decode(bytes, bytes.size()), ElementsAre(record));
}

TEST(X4Framing, AnyByteMayOccurInAFrame) {
  Record record{.counter = 0x7C7C7C7C, .values = std::vector<float>(2)};
  std::memcpy(record.values.data(), from_hex("7D 10 6D 7E 7C 7C 7C 7C").data(), 8);
  Bytes stream = sim::packet(record);
  append(stream, sim::packet(record));
  EXPECT_THAT(decode(stream), ElementsAre(record, record));
}

TEST(X4Framing, FindsEveryMessageAmongJunkHoweverItIsSplit) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed, Random::Stream::loss);
    Bytes stream;
    std::vector<Message> sent;
    for (uint32_t counter = 0; counter < 30; ++counter) {
      for (uint64_t count = random.bits() % 30; count > 0; --count) {
        stream.push_back(random.chance(0.4) ? random.one_of<uint8_t>({0x7C, 0x7D, 0x7E, 0x7F})
                                            : static_cast<uint8_t>(random.bits()));
      }
      const Record record = random_record(random, counter);
      append(stream, sim::packet(record));
      append(stream, sim::packet(Refusal{counter}));
      sent.insert(sent.end(), {record, Refusal{counter}});
    }
    EXPECT_EQ(decode(stream, [&] { return 1 + random.bits() % 700; }), sent) << seed;
  }
}

TEST(X4Framing, AFrameThatLostBytesIsDroppedOrOutOfRange) {
  Random random(1, Random::Stream::loss);
  const std::vector<Record> sent{random_record(random, 0), random_record(random, 1),
                                 random_record(random, 2)};
  for (ptrdiff_t lost = 1; lost < 400; ++lost) {
    Bytes stream;
    for (const Record& record : sent) append(stream, sim::packet(record));
    stream.erase(stream.begin() + 40, stream.begin() + 40 + lost);
    const auto messages = decode(stream, 64);
    ASSERT_EQ(messages.back(), Message(sent.back())) << lost;
    const auto& first = std::get<Record>(messages.front());
    const auto is_wild = [](float value) { return !(std::abs(value) <= 1); };
    EXPECT_TRUE(first.counter > 0 || std::ranges::any_of(first.values, is_wild)) << lost;
  }
}

TEST(X4Framing, HoldsLittleOfAStreamThatIsOnlyNoise) {
  Random random(2, Random::Stream::loss);
  Decoder decoder;
  decoder.feed(from_hex("7D A0"));
  for (int piece = 0; piece < 200; ++piece) {
    Bytes noise(1000);
    for (uint8_t& byte : noise) byte = piece < 20 ? 0 : static_cast<uint8_t>(random.bits());
    decoder.feed(noise);
    EXPECT_FALSE(decoder.next());
    EXPECT_LT(decoder.pending_bytes(), 8000);
  }
}

TEST(X4Framing, DecodesARealModuleHoweverItsBytesAreSplit) {
  const auto path = test::reference_data("recordings/as-saved/x4_serial_bytes.bin");
  if (!path) GTEST_SKIP() << "the reference data is absent";
  const std::string content = test::read_file(*path);
  const Bytes bytes(content.begin(), content.end());
  const auto whole = decode(bytes, bytes.size());
  EXPECT_THAT(whole, testing::Contains(Pong::ready));
  const auto rf_frame =
      testing::VariantWith<Record>(testing::Field(&Record::values, testing::SizeIs(846)));
  EXPECT_THAT(whole, testing::Contains(rf_frame).Times(101));
  for (const size_t size : {1, 2, 3, 7, 64, 3407, 4096}) EXPECT_EQ(decode(bytes, size), whole);
  Random random(3, Random::Stream::loss);
  EXPECT_EQ(decode(bytes, [&] { return 1 + random.bits() % 5000; }), whole);
}

// A row of the vectors that the vendor's encoders made.
struct Vector {
  std::string name;
  std::string arguments;
  Bytes bytes;

  // Those after `key`.
  std::vector<double> numbers(const std::string& key = "") const {
    std::istringstream words(arguments.substr(arguments.find(key) + key.size()));
    std::vector<double> found;
    for (std::string word; words >> word && word.find_first_of("-0123456789") == 0;) {
      found.push_back(std::stod(word));
    }
    return found;
  }
  uint32_t integer(const std::string& key = "") const {
    return static_cast<uint32_t>(numbers(key).at(0));
  }
  std::vector<float> reals(const std::string& key = "") const {
    const auto values = numbers(key);
    return {values.begin(), values.end()};
  }
  Parameter parameter() const {
    using enum Parameter;
    static const std::map<std::string, Parameter> parameters{
        {"enable", enable},
        {"dac_min", dac_min},
        {"dac_max", dac_max},
        {"dac_step", dac_step},
        {"dac_step_u32", dac_step},
        {"iterations", iterations},
        {"pulses_per_step", pulses_per_step},
        {"downconversion", downconversion},
        {"frame_area_offset", frame_area_offset},
        {"frame_area", frame_area},
        {"tx_center_frequency", tx_band},
        {"tx_power", tx_power},
        {"prf_div", prf_divider},
        {"fps", fps},
        {"frame_bin_count", bin_count}};
    return parameters.at(name.substr(std::string_view("cmd_set_").size()));
  }
};

Bytes setter_of(const Vector& row) {
  using enum Parameter;
  const Parameter parameter = row.parameter();
  if (parameter == frame_area) return command::set(parameter, row.reals()[0], row.reals()[1]);
  if (parameter == fps || parameter == frame_area_offset)
    return command::set(parameter, row.reals()[0]);
  const bool is_wide = parameter == dac_min || parameter == dac_max || parameter == iterations ||
                       parameter == pulses_per_step || row.name.ends_with("u32");
  return is_wide ? command::set(parameter, row.integer())
                 : command::set(parameter, static_cast<uint8_t>(row.integer()));
}

Bytes command_of(const Vector& row) {
  const std::map<std::string, Mode> modes{
      {"run", Mode::run}, {"stop", Mode::stop}, {"manual", Mode::manual}};
  if (row.name == "cmd_ping") return command::ping();
  if (row.name == "cmd_reset") return command::reset();
  if (row.name == "cmd_init") return command::init();
  if (row.name == "cmd_set_mode") return command::set_mode(modes.at(row.arguments));
  if (row.name == "cmd_get_system_info")
    return command::get(static_cast<SystemInfo>(row.integer()));
  if (row.name == "cmd_set_baudrate") return command::set_baud(row.integer());
  if (row.name == "cmd_load_profile") return command::load_profile(row.integer());
  if (row.name == "cmd_set_output_control")
    return command::set_output(row.integer(), row.numbers()[1] != 0);
  return row.name.starts_with("cmd_get_") ? command::get(row.parameter()) : setter_of(row);
}

void expect_response(const Vector& row, const Message& message) {
  const std::map<std::string, Message> fixed{{"rsp_ack", Acknowledge{}},
                                             {"rsp_pongready", Pong::ready},
                                             {"rsp_pongnot_ready", Pong::not_ready},
                                             {"rsp_pongsafe_mode", Pong::safe_mode},
                                             {"rsp_systembooting", Event::booting},
                                             {"rsp_systemready", Event::ready}};
  if (row.name == "rsp_error") {
    EXPECT_EQ(message, Message(Refusal{row.integer()}));
  } else if (row.name == "rsp_system_info") {
    EXPECT_EQ(message, Message(Reply{0x58, row.integer(), {}, row.arguments.substr(2)}));
  } else if (row.name.starts_with("rsp_get_")) {
    const auto& reply = std::get<Reply>(message);
    EXPECT_EQ(Parameter{reply.content_id}, row.parameter());
    EXPECT_EQ(std::vector<float>(reply.numbers.begin(), reply.numbers.end()), row.reals());
  } else {
    EXPECT_EQ(message, fixed.at(row.name + row.arguments));
  }
}

void expect_record(const Vector& row, const Record& record) {
  EXPECT_EQ(record.counter, row.integer("counter="));
  auto values = row.reals("values=");
  if (row.name.starts_with("data_baseband_ap")) {
    const auto near = std::polar(std::sqrt(values[0]), values[2]);
    const auto far = std::polar(std::sqrt(values[1]), values[3]);
    values = {near.real(), far.real(), near.imag(), far.imag()};
  }
  EXPECT_THAT(record.values, Pointwise(FloatNear(1e-7F), values));
  if (!row.name.starts_with("data_baseband")) return;
  ASSERT_TRUE(record.baseband);
  EXPECT_NEAR(record.baseband->bin_length_m, row.numbers("bin_length=")[0], 1e-7);
  EXPECT_EQ(record.baseband->carrier_hz, row.reals("fc=")[0]);
  EXPECT_EQ(record.baseband->range_start_m, row.reals("range_offset=")[0]);
}

TEST(X4Protocol, MatchesEveryVectorOfTheVendorsEncoders) {
  const auto path = test::reference_data("devices/x4m03-vectors.csv");
  if (!path) GTEST_SKIP() << "the reference data is absent";
  std::ifstream file(*path);
  std::string hex;
  std::getline(file, hex);
  size_t rows = 0;
  for (Vector row; std::getline(file, row.name, ',') && std::getline(file, row.arguments, ',') &&
                   std::getline(file, hex);
       ++rows) {
    SCOPED_TRACE(row.name + " " + row.arguments);
    row.bytes = from_hex(hex);
    if (row.name.starts_with("cmd_")) {
      EXPECT_EQ(escaped_packet(command_of(row)), row.bytes);
      continue;
    }
    const auto messages = decode(row.bytes);
    ASSERT_EQ(messages.size(), 1);
    if (row.name.starts_with("rsp_")) {
      expect_response(row, messages[0]);
    } else {
      expect_record(row, std::get<Record>(messages[0]));
    }
  }
  EXPECT_EQ(rows, 87);
}

TEST(X4Radar, GrantsTheAreasThatTheFirmwareDoes) {
  struct Case {
    Layout layout;
    double start_m;
    double end_m;
    FrameArea granted;
  };
  for (const auto& [layout, start_m, end_m, granted] :
       {Case{Layout::iq, 0.4, 5, {0.38576, 5.01539, 91}},
        {Layout::iq, -0.5, 5, {-0.43728, 5.01539, 107}},
        {Layout::iq, 0, 9.9, {-0.02576, 9.18206, 180}},
        {Layout::iq, 0.18, 9.9, {0.18, 9.79934, 188}},
        {Layout::rf, 0.2, 3, {0.19929, 3.00279, 436}},
        {Layout::rf, -0.5, 5, {-0.43728, 5.00253, 846}},
        {Layout::rf, 0, 9.9, {-0.00004, 9.43283, 1467}}}) {
    const FrameArea area = granted_area(layout, start_m, end_m);
    EXPECT_NEAR(area.start_m, granted.start_m, 1e-5);
    EXPECT_NEAR(area.end_m, granted.end_m, 1e-5);
    EXPECT_EQ(area.bins, granted.bins);
  }
}

}  // namespace
}  // namespace vitals::x4

#include "sensors/sim/emulators/x4m03/firmware.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "sensors/sim/emulators/x4m03/packets.h"

namespace vitals::sim {
namespace {

using namespace x4;

constexpr Refusal not_recognised{Refusal::not_recognised};

struct IntegerParameter {
  Parameter id;
  ElementType type;  // as it is read back
  uint32_t mask;     // the bits that are kept
  uint32_t initial;
  uint32_t low = 0;
  uint32_t high = 0xFFFFFFFF;
  uint32_t refusal = 0;  // for a value out of range
};

constexpr std::array<IntegerParameter, 10> integer_parameters{{
    {Parameter::pulses_per_step, ElementType::integer, 0xFFFF, 10},
    {Parameter::iterations, ElementType::integer, 0xFF, 8},
    {Parameter::downconversion, ElementType::byte, 0xFF, 0},
    {Parameter::dac_step, ElementType::byte, 0xFF, 0, 0, 3, 12},
    {Parameter::dac_min, ElementType::integer, 0xFFFF, 0, 0, 2047, 1},
    {Parameter::dac_max, ElementType::integer, 0xFFFF, 2047, 0, 2047, 1},
    {Parameter::enable, ElementType::byte, 0xFF, 1},
    {Parameter::tx_band, ElementType::byte, 0xFF, low_band_code, low_band_code, high_band_code, 20},
    {Parameter::tx_power, ElementType::byte, 0xFF, 2, 0, 3, 21},
    {Parameter::prf_divider, ElementType::byte, 0xFF, 16, 4, 255, 18},
}};

}  // namespace

Firmware::Firmware(const Feed& feed) : feed_(&feed) { initialise(); }

void Firmware::initialise() {
  for (const IntegerParameter& parameter : integer_parameters)
    integers_[parameter.id] = parameter.initial;
  fps_ = 0;
  start_m_ = 0;
  end_m_ = 9.9F;
  offset_m_ = board_offset_m;
}

Firmware::Response Firmware::execute(Bytes command) {
  command.resize(std::max<size_t>(command.size(), 14));  // the module does not check lengths
  switch (Opcode{command[0]}) {
    case Opcode::ping:
      return {packet(is_in_safe_mode ? Pong::safe_mode : Pong::ready)};
    case Opcode::reset:
      return {.packet = packet(Acknowledge{}), .reboots = true};
    case Opcode::radar:
      return execute_radar(command);
    case Opcode::direct:
      return execute_direct(command);
    default:
      return {packet(not_recognised)};
  }
}

Firmware::Response Firmware::execute_direct(const Bytes& command) const {
  if (Action{command[1]} == Action::set_baud) {
    return {.packet = packet(Acknowledge{}), .new_baud = load<uint32_t>(command, 2)};
  }
  const std::map<SystemInfo, std::string_view> texts{{SystemInfo::firmware, "XEP"},
                                                     {SystemInfo::version, "3.4.8"},
                                                     {SystemInfo::build, feed_->build()}};
  const auto text = texts.find(SystemInfo{command[2]});
  if (Action{command[1]} != Action::system_info || text == texts.end())
    return {packet(not_recognised)};
  return {packet(text->first, text->second)};
}

Firmware::Response Firmware::execute_radar(const Bytes& command) {
  constexpr Refusal pll_did_not_lock{27};
  const auto action = Action{command[1]};
  if (is_in_safe_mode || has_broken_chip) {
    return {packet(action == Action::init ? pll_did_not_lock : Refusal{Refusal::not_initialised})};
  }
  if (action == Action::init) {
    initialise();
    return {.packet = packet(Acknowledge{}), .restarts_counter = true};
  }
  const auto parameter = load<Parameter>(command, 2);
  if (action == Action::get) return {get(parameter)};
  const auto refusal =
      action == Action::set ? set(parameter, ByteView(command).subspan(6)) : not_recognised;
  return {refusal ? packet(*refusal) : packet(Acknowledge{})};
}

std::optional<Refusal> Firmware::set(Parameter parameter, ByteView value) {
  const auto real = load<float>(value, 0);
  if (parameter == Parameter::fps) {
    constexpr double fastest_hz = 1000;
    fps_ = std::min(true_frame_rate_hz(real), fastest_hz);
    return std::nullopt;
  }
  const auto is_distance = [](float metres) { return std::abs(metres) < 1000; };
  if (parameter == Parameter::frame_area_offset && is_distance(real)) {
    offset_m_ = real;
    return std::nullopt;
  }
  if (parameter == Parameter::frame_area && is_distance(real)) {
    if (!(real <= load<float>(value, 4))) return Refusal{17};
    start_m_ = real;
    end_m_ = load<float>(value, 4);
    return std::nullopt;
  }
  const auto* known = std::ranges::find(integer_parameters, parameter, &IntegerParameter::id);
  if (known == integer_parameters.end()) return not_recognised;
  const uint32_t integer = load<uint32_t>(value, 0) & known->mask;
  if (integer < known->low || integer > known->high) return Refusal{known->refusal};
  integers_[parameter] = integer;
  return std::nullopt;
}

FrameFormat Firmware::format() const {
  const Layout layout = setting(Parameter::downconversion) != 0 ? Layout::iq : Layout::rf;
  const FrameArea area = granted_area(layout, start_m_, end_m_, as_decimal(offset_m_));
  const bool is_high_band = setting(Parameter::tx_band) == high_band_code;
  return feed_->format(frame_format(layout, std::max<size_t>(area.bins, 1), area.start_m, fps_,
                                    is_high_band ? high_carrier_hz : low_carrier_hz));
}

Bytes Firmware::get(Parameter parameter) const {
  const FrameFormat sent = format();
  const auto reals = [&](auto... values) {
    return packet(parameter, ElementType::real, pack(static_cast<float>(values)...));
  };
  const auto byte = [&](uint32_t value) {
    return packet(parameter, ElementType::byte, pack(static_cast<uint8_t>(value)));
  };
  const auto integer = [&](size_t value) {
    return packet(parameter, ElementType::integer, pack(static_cast<uint32_t>(value)));
  };
  switch (parameter) {
    case Parameter::fps:
      return reals(is_streaming() ? sent.rate_hz : 0);
    case Parameter::frame_area:
      return reals(sent.range->start_m, sent.range->distance_m(static_cast<double>(sent.width) -
                                                               (sent.is_complex ? 1 : 0)));
    case Parameter::frame_area_offset:
      return reals(offset_m_);
    case Parameter::bin_count:
      return integer(sent.width);
    case Parameter::downconversion:
      return byte(sent.is_complex ? 1 : 0);
    case Parameter::tx_band:
      return byte(sent.carrier_hz > 8e9 ? high_band_code : low_band_code);
    default:
      break;
  }
  const auto* known = std::ranges::find(integer_parameters, parameter, &IntegerParameter::id);
  if (known == integer_parameters.end() || parameter == Parameter::enable)
    return packet(not_recognised);
  return known->type == ElementType::byte ? byte(setting(parameter)) : integer(setting(parameter));
}

}  // namespace vitals::sim

#pragma once

#include "sensors/core/bytes.h"

// The payloads of the host's commands. escaped_packet() frames them.
namespace vitals::x4 {

enum class Opcode : uint8_t {
  ping = 0x01,
  set_mode = 0x20,
  load_profile = 0x21,
  reset = 0x22,
  output = 0x41,
  radar = 0x50,
  direct = 0x90,
};

// The second byte of a command.
enum class Action : uint8_t {
  set = 0x10,
  get = 0x11,
  init = 0x20,
  system_info = 0x58,
  set_baud = 0x80,
};

enum class Mode : uint8_t { run = 0x01, manual = 0x12, stop = 0x13 };

enum class SystemInfo : uint8_t { order_code = 1, firmware = 2, version = 3, build = 4 };

// With the type that each is set as.
enum class Parameter : uint32_t {
  fps = 0x10,                // float
  pulses_per_step = 0x11,    // uint32_t
  iterations = 0x12,         // uint32_t
  downconversion = 0x13,     // uint8_t
  frame_area = 0x14,         // float, float
  dac_step = 0x15,           // uint32_t: the power of two
  dac_min = 0x16,            // uint32_t
  dac_max = 0x17,            // uint32_t
  frame_area_offset = 0x18,  // float
  enable = 0x19,             // uint8_t
  tx_band = 0x20,            // uint8_t
  tx_power = 0x21,           // uint8_t
  prf_divider = 0x25,        // uint8_t
  bin_count = 0x26,          // read only
};

inline constexpr uint8_t low_band_code = 3;
inline constexpr uint8_t high_band_code = 4;

// An emulator starts its SystemInfo::build with one of these, so that what it plays is never taken
// for a measurement.
inline constexpr std::string_view simulation_build = "vitals-sim simulation";
inline constexpr std::string_view replay_build = "vitals-sim replay";

namespace command {

inline Bytes ping() { return pack(Opcode::ping, uint32_t{0xEEAAEAAE}); }
inline Bytes reset() { return pack(Opcode::reset); }
inline Bytes init() { return pack(Opcode::radar, Action::init); }
inline Bytes get(SystemInfo item) { return pack(Opcode::direct, Action::system_info, item); }
inline Bytes get(Parameter parameter) { return pack(Opcode::radar, Action::get, parameter); }
inline Bytes set_baud(uint32_t baud) { return pack(Opcode::direct, Action::set_baud, baud); }

template <class... Values>
Bytes set(Parameter parameter, Values... values) {
  return pack(Opcode::radar, Action::set, parameter, values...);
}

// Only the X4M200 and X4M300 take these.
inline Bytes set_mode(Mode mode) { return pack(Opcode::set_mode, mode); }
inline Bytes load_profile(uint32_t profile) { return pack(Opcode::load_profile, profile); }
inline Bytes set_output(uint32_t message, bool on) {
  return pack(Opcode::output, Action::set, message, uint32_t{on});
}

}  // namespace command
}  // namespace vitals::x4

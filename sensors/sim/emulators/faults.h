#pragma once

#include <array>
#include <string_view>

namespace vitals::sim {

enum class Fault {
  unplug,
  mute,
  repeat,
  corrupt,
  junk,
  cut,
  drop,
  broken_chip,
  reset,
  stall,
  jam,
  streaming,
  safe_mode,
};

struct FaultInfo {
  Fault fault;
  std::string_view name;
  bool lasts;  // until it is cleared; the host can recover from the others by itself
  std::string_view summary;
};

inline constexpr std::array<FaultInfo, 13> all_faults{{
    {Fault::unplug, "unplug", true, "the port disappears"},
    {Fault::mute, "mute", true, "no answers and no frames, as from the bootloader"},
    {Fault::repeat, "repeat", true, "the same frame again and again, with a rising counter"},
    {Fault::corrupt, "corrupt", true, "values far out of range"},
    {Fault::junk, "junk", true, "random bytes between frames"},
    {Fault::cut, "cut", true, "every 20th frame loses its end"},
    {Fault::drop, "drop", true, "every 10th frame is lost"},
    {Fault::broken_chip, "broken-chip", true, "the radar chip fails to initialise"},
    {Fault::reset, "reset", false, "the module reboots and forgets its settings"},
    {Fault::stall, "stall", false, "frames stop without a word, until the chip is set up again"},
    {Fault::jam, "jam", false, "junk has made the module deaf to commands"},
    {Fault::streaming, "streaming", false, "an earlier program has left it sending RF frames"},
    {Fault::safe_mode, "safe-mode", false, "it has crashed too often, and needs a reset"},
}};

}  // namespace vitals::sim

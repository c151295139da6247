#include <array>

#include "sensors/drivers/text/text_protocol.h"
#include "sensors/sim/emulators/stream/firmware.h"
#include "tests/fuzz/frame_checks.h"
#include "tests/fuzz/stream_checks.h"

namespace vitals::fuzz::serial_text_target {
namespace {

struct Setting {
  std::string_view fields;
  size_t width;
};

constexpr std::array<Setting, 6> settings{
    {{"", 1}, {"", 2}, {"IR", 1}, {"2", 1}, {"I,Q", 2}, {"3,1", 2}}};

bool parse(ByteView input) {
  const Setting setting = settings.at(take_byte(input) % settings.size());
  const auto make = [&] { return std::make_unique<TextProtocol>(setting.fields, setting.width); };
  const auto rows = checked_rows(make, setting.width, input);
  const auto line_ends = std::ranges::count(input, '\n') + std::ranges::count(input, '\r');
  require(rows.empty() || rows.size() / setting.width < static_cast<size_t>(line_ends),
          "each row takes a whole line");
  return !rows.empty();
}

std::string printed(std::string_view shape, SensorKind kind, double gain) {
  const auto firmware = sim::board_firmware(shape, gain);
  Bytes lines;
  for (const Frame& frame : sample_frames(kind, 12)) {
    append(lines, firmware->encode(std::span(frame.values).first(frame.format->row_size())));
  }
  return std::string(as_text(lines));
}

Texts seeds() {
  Texts all{with_settings(1, printed("plain", SensorKind::doppler, 1000))};
  for (const std::string& shape : sim::line_shapes()) {
    all.push_back(with_settings(0, printed(shape, SensorKind::ppg, 1)));
  }
  return all;
}

Texts words() { return with_awkward_numbers({"\n", "\r\n", "IR=", "I:", "Q:", "[", ",", "-"}); }

const bool registered = register_target("serial_text", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::serial_text_target

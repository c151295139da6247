#include "sensors/drivers/oximeter/protocols.h"
#include "sensors/sim/emulators/stream/firmware.h"
#include "tests/fuzz/stream_checks.h"

namespace vitals::fuzz::oximeter_target {
namespace {

using oximeter::make_protocol;
using oximeter::Model;

bool parse(ByteView input) {
  const auto model = static_cast<Model>(take_byte(input) % oximeter::models.size());
  const auto rows = checked_rows([&] { return make_protocol(model, "check it"); }, 3, input);
  require(rows.size() / 3 <= input.size() / 5, "each row takes a packet of its own");
  for (size_t at = 0; at < rows.size(); at += 3) {
    const float spo2 = rows[at + 1];
    const float probe_off = rows[at + 2];
    require(spo2 >= 0 && spo2 <= 100, "SpO2 is a percentage");
    require(probe_off == 0 || (probe_off == 1 && spo2 == 0), "there is no SpO2 without a finger");
  }
  return !rows.empty();
}

Texts seeds() {
  Texts all;
  for (size_t index = 0; index < oximeter::models.size(); ++index) {
    const auto model = static_cast<Model>(index);
    const auto firmware = sim::oximeter_firmware(model, 70);
    firmware->receive(make_protocol(model, "")->prompt(0, false));
    Bytes stream;
    for (int row = 0; row < 60; ++row) {
      append(stream, firmware->encode({{static_cast<float>(row), 97, row > 50 ? 1.0F : 0.0F}}));
    }
    all.push_back(with_settings(index, as_text(stream)));
  }
  return all;
}

Texts words() { return {"\x01", "\x7F", "\x80", "\xFF", "\x01\x80"}; }

const bool registered = register_target("oximeter", {parse, seeds, words});

}  // namespace
}  // namespace vitals::fuzz::oximeter_target

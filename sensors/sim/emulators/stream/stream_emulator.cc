#include "sensors/sim/emulators/stream/stream_emulator.h"

#include "sensors/sim/scene/ppg_scene.h"

namespace vitals::sim {
namespace {

using namespace std::chrono_literals;

// Of a MAX3010x.
PpgSettings received_light(double rate_hz) {
  return {.rate_hz = rate_hz, .level = 110'000, .pulse = -1200, .noise = 15};
}

}  // namespace

StreamDevice StreamDevice::ppg_board(const Script& script, std::string_view shape, double rate_hz) {
  const PpgSettings settings =
      shape.starts_with("sparkfun") ? received_light(rate_hz) : PpgSettings{.rate_hz = rate_hz};
  return {std::make_unique<PpgScene>(script, settings), board_firmware(shape)};
}

StreamDevice StreamDevice::doppler_board(const Script& script, const DopplerSettings& settings) {
  return {std::make_unique<DopplerScene>(script, settings), board_firmware("plain", 4000)};
}

StreamDevice StreamDevice::finger_oximeter(const Script& script, oximeter::Model model) {
  const PpgSettings settings{.rate_hz = info_of(model).rate_hz,
                             .level = 50,
                             .pulse = 35,
                             .noise = 0.3,
                             .is_oximeter = true};
  return {std::make_unique<PpgScene>(script, settings),
          oximeter_firmware(model, script.sleeper.heart_rate_bpm)};
}

StreamDevice StreamDevice::max30102(const Script& script, double rate_hz) {
  return {std::make_unique<PpgScene>(script, received_light(rate_hz)), max30102_firmware(), true};
}

StreamEmulator::StreamEmulator(const boost::asio::any_io_executor& executor, StreamDevice device,
                               Plug plug)
    : device_(std::move(device)),
      plug_(std::move(plug)),
      wire_(plug_(std::bind_front(&StreamFirmware::receive, device_.firmware.get()))),
      timer_(executor),
      next_(*device_.scene->next()),
      row_(next_.values) {
  send_due();
}

void StreamEmulator::inject(Fault fault) {
  faults_.insert(fault);
  if (fault == Fault::unplug) wire_.reset();
}

void StreamEmulator::clear(Fault fault) {
  if (fault == Fault::unplug && !wire_) {
    wire_ = plug_(std::bind_front(&StreamFirmware::receive, device_.firmware.get()));
  }
  faults_.erase(fault);
}

void StreamEmulator::send_due() {
  Bytes bytes;
  for (const auto now = Timer::Clock::now(); began_ + next_.time <= now;
       next_ = *device_.scene->next()) {
    if (!faults_.contains(Fault::repeat)) row_ = next_.values;
    append(bytes, device_.firmware->encode(row_));
    if (faults_.contains(Fault::junk) && !device_.is_on_bus &&
        random_.chance(1 / next_.format->rate_hz)) {
      append(bytes, pack(random_.bits()));
    }
  }
  if (wire_ && !faults_.contains(Fault::mute)) wire_->send(bytes);
  // In bursts, as USB and the kernel's buffers deliver them.
  timer_.after(device_.is_on_bus ? 40ms : 16ms, [this] { send_due(); });
}

}  // namespace vitals::sim

#include "sensors/sim/emulators/x4m03/emulator.h"

#include <fmt/format.h>

#include "sensors/formats/x4/framing.h"
#include "sensors/formats/x4/sequencer.h"
#include "sensors/sim/emulators/x4m03/packets.h"

namespace vitals::sim {
namespace {

using namespace std::chrono_literals;
using Clock = Timer::Clock;

constexpr auto switching_delay = 500ms;
constexpr size_t largest_backlog = 16384;

}  // namespace

X4m03Emulator::X4m03Emulator(const boost::asio::any_io_executor& executor,
                             std::unique_ptr<Feed> feed, Options options)
    : executor_(executor),
      feed_(std::move(feed)),
      options_(std::move(options)),
      firmware_(*feed_),
      frame_timer_(executor),
      delay_timer_(executor) {
  plug_in();
}

void X4m03Emulator::inject(Fault fault) {
  switch (fault) {
    case Fault::unplug:
      port_.reset();
      return power_on();
    case Fault::reset:
      return reboot();
    case Fault::stall:
      run(x4::command::set(x4::Parameter::fps, 0.0F));
      return;
    case Fault::jam:
      for (const uint8_t byte : Bytes(8, x4::marker_byte)) decoder_.take(byte);
      return;
    case Fault::streaming:
      firmware_.initialise();
      run(x4::command::set(x4::Parameter::fps, 20.0F));
      return;
    case Fault::safe_mode:
      reboot();
      firmware_.is_in_safe_mode = true;
      return;
    case Fault::broken_chip:
      reboot();
      firmware_.has_broken_chip = true;
      return;
    default:
      faults_.insert(fault);
  }
}

void X4m03Emulator::clear(Fault fault) {
  faults_.erase(fault);
  if (fault == Fault::broken_chip) firmware_.has_broken_chip = false;
  if (fault == Fault::unplug && !port_) plug_in();
}

void X4m03Emulator::plug_in() {
  port_.emplace(executor_, options_.link, [this](ByteView bytes) { receive(bytes); });
  power_on();
}

void X4m03Emulator::power_on() {
  delay_timer_.cancel();
  decoder_ = {};
  baud_ = x4::boot_baud;
  counter_ = 0;
  firmware_.is_in_safe_mode = false;
  firmware_.initialise();
  follow_firmware();
}

void X4m03Emulator::reboot() {
  power_on();
  send(packet(x4::Event::booting));
  send(packet(x4::Event::ready));
}

void X4m03Emulator::receive(ByteView bytes) {
  if (faults_.contains(Fault::mute) || !is_understood()) return;
  for (const uint8_t byte : bytes) {
    if (const auto command = decoder_.take(byte)) send(run(*command));
  }
}

Bytes X4m03Emulator::run(const Bytes& command) {
  const Firmware::Response response = firmware_.execute(command);
  if (response.restarts_counter) counter_ = 0;
  if (response.reboots) delay_timer_.after(switching_delay, [this] { reboot(); });
  if (response.new_baud) {
    delay_timer_.after(switching_delay, [this, baud = *response.new_baud] { baud_ = baud; });
  }
  follow_firmware();
  return response.packet;
}

// Starts, changes or stops the stream to match the settings.
void X4m03Emulator::follow_firmware() {
  const auto wanted = firmware_.is_streaming() ? std::optional(firmware_.format()) : std::nullopt;
  if (wanted == stream_) return;
  stream_ = wanted;
  if (!stream_) {
    frame_timer_.cancel();
    return options_.log("stopped");
  }
  options_.log(fmt::format("streaming {} {} bins at {:.2f} frames/s", stream_->width,
                           to_string(x4::layout_of(*stream_)), stream_->rate_hz));
  if (next_ && *next_->format != *stream_) next_.reset();
  const double idle_s = std::max(0.0, to_seconds(Clock::now() - due_));
  // A frame that is left over is sent first, and the scene must not fall behind by its turn.
  feed_->start(*stream_,
               from_seconds(idle_s * options_.speed + (next_ ? 1 / stream_->rate_hz : 0)));
  due_ = Clock::now();
  await_frame();
}

void X4m03Emulator::await_frame() {
  if (!next_) next_ = feed_->next();
  if (!next_) return options_.log("the recording has ended");
  const double step_s = static_cast<double>(1 + next_->lost_before) / stream_->rate_hz;
  due_ += from_seconds(step_s / options_.speed);
  frame_timer_.at(due_, [this] { send_frame(); });
}

void X4m03Emulator::send_frame() {
  // A real module drops frames when the host falls behind. Faster than real time, that would only
  // make results depend on the load of the machine.
  if (options_.speed > 1 && port_ && port_->unsent_bytes() > largest_backlog) {
    due_ = Clock::now() + 5ms;
    return frame_timer_.at(due_, [this] { send_frame(); });
  }
  const Frame frame = *std::exchange(next_, std::nullopt);
  const uint32_t next_counter = counter_ + 1 + static_cast<uint32_t>(frame.lost_before);
  counter_ = frame.restarted && counter_ > 1 ? 1 : next_counter;
  if (port_ && port_->unsent_bytes() <= largest_backlog)
    send(spoiled_packet(x4::record_of(frame, counter_)));
  await_frame();
}

Bytes X4m03Emulator::spoiled_packet(x4::Record record) {
  if (faults_.contains(Fault::repeat) && last_values_.size() == record.values.size()) {
    record.values = last_values_;
  }
  last_values_ = record.values;
  if (faults_.contains(Fault::corrupt)) record.values.back() = 1e9F;
  if (faults_.contains(Fault::drop) && record.counter % 10 == 0) return {};
  Bytes bytes = packet(record);
  if (faults_.contains(Fault::cut) && record.counter % 20 == 0) bytes.resize(bytes.size() * 2 / 3);
  if (!faults_.contains(Fault::junk)) return bytes;
  for (uint64_t count = random_.bits() % 40; count > 0; --count) {
    const auto framing_byte = static_cast<uint8_t>(x4::marker_byte + random_.bits() % 4);
    bytes.push_back(random_.chance(0.3) ? framing_byte : static_cast<uint8_t>(random_.bits()));
  }
  return bytes;
}

void X4m03Emulator::send(ByteView bytes) {
  if (!port_ || faults_.contains(Fault::mute) || port_->unsent_bytes() > 2 * largest_backlog)
    return;
  if (is_understood()) return port_->write(bytes);
  Bytes garbled(bytes.size() / 2);
  for (uint8_t& byte : garbled) byte = static_cast<uint8_t>(random_.bits());
  port_->write(garbled);
}

bool X4m03Emulator::is_understood() const { return !options_.is_uart || port_->baud() == baud_; }

}  // namespace vitals::sim

#include "sensors/drivers/x4m03/link.h"

#include "pipeline/core/time.h"
#include "sensors/drivers/x4m03/commands.h"

namespace vitals::x4 {
namespace {

using namespace std::chrono_literals;

constexpr auto quiet_time = 200ms;
constexpr int most_quiet_times = 8;

}  // namespace

Link::Link(const boost::asio::any_io_executor& executor, const std::string& device, uint32_t baud,
           Handlers handlers)
    : handlers_(std::move(handlers)),
      baud_(baud),
      port_(executor, device, {baud},
            {.on_bytes = [this](ByteView bytes) { receive(bytes); }, .on_end = handlers_.on_end}),
      timer_(executor) {}

void Link::ask(const Bytes& command, Timer::Clock::duration timeout, AnswerHandler on_answer) {
  command_ = command;
  on_answer_ = std::move(on_answer);
  timer_.after(timeout, [this] { std::exchange(on_answer_, nullptr)(std::nullopt); });
  port_.write(escaped_packet(command));
}

void Link::write_and_drain(const Bytes& bytes, std::function<void()> then) {
  constexpr double bits_per_byte = 10;
  port_.write(bytes);
  const double sending_s =
      has_line_speed() ? static_cast<double>(bytes.size()) * bits_per_byte / baud_ : 0;
  wait(from_seconds(sending_s),
       [this, then = std::move(then)] { await_quiet(most_quiet_times, then); });
}

void Link::await_quiet(int tries_left, const std::function<void()>& then) {
  wait(quiet_time, [this, tries_left, then, before = received_bytes_] {
    if (received_bytes_ != before && tries_left > 1) return await_quiet(tries_left - 1, then);
    decoder_ = {};
    then();
  });
}

void Link::wait(Timer::Clock::duration delay, std::function<void()> then) {
  on_answer_ = nullptr;
  timer_.after(delay, std::move(then));
}

void Link::abandon() {
  on_answer_ = nullptr;
  timer_.cancel();
}

void Link::set_baud(uint32_t baud) {
  port_.set_baud(baud);
  baud_ = baud;
}

void Link::receive(ByteView bytes) {
  received_bytes_ += bytes.size();
  decoder_.feed(bytes);
  while (const auto message = decoder_.next()) {
    if (const auto* record = std::get_if<Record>(&*message)) {
      handlers_.on_record(*record);
    } else if (const auto* event = std::get_if<Event>(&*message)) {
      handlers_.on_event(*event);
    } else if (on_answer_ && answers(*message)) {
      timer_.cancel();
      std::exchange(on_answer_, nullptr)(message);
    }
  }
}

// Whether `message` can be the answer to the command, rather than a late one to an earlier command.
bool Link::answers(const Message& message) const {
  if (Opcode{command_.front()} == Opcode::ping) return std::holds_alternative<Pong>(message);
  if (std::holds_alternative<Refusal>(message)) return true;
  const auto action = command_.size() > 2 ? Action{command_[1]} : Action::set;
  const auto* reply = std::get_if<Reply>(&message);
  if (action == Action::get)
    return reply != nullptr && reply->content_id == load<uint32_t>(command_, 2);
  if (action == Action::system_info) return reply != nullptr && reply->info == command_[2];
  return std::holds_alternative<Acknowledge>(message);
}

}  // namespace vitals::x4

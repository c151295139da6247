// Fills the queue of a sink that is down, restarts it, and empties it: at a usual size, at ten
// times that, and past its limit.

#include <ctime>

#include <fmt/format.h>
#include <malloc.h>

#include "server/sinks/delivery/outbox.h"
#include "tests/support/paths.h"

namespace vitals::test {
namespace {

constexpr int beds = 40;
constexpr int alerts_an_hour = 20;

v1::StoredMessage message_at(int minute, int bed) {
  v1::StoredMessage message;
  message.set_id(fmt::format("{:016x}{:016x}", minute, bed));
  message.set_stay_id(fmt::format("{:016x}-1", bed));
  message.mutable_time()->set_seconds(1'800'000'000 + int64_t{60} * minute);
  return message;
}

void add_minute(Outbox& outbox, int minute) {
  for (int bed = 0; bed < beds; ++bed) {
    v1::StoredMessage message = message_at(minute, bed);
    v1::BedVitals& sample = *message.mutable_sample();
    sample.set_bed_id(fmt::format("bed-{}", bed));
    for (v1::Vital* vital :
         {sample.mutable_heart_rate_bpm(), sample.mutable_respiration_rate_bpm()}) {
      vital->set_value(61.5);
      vital->set_confidence(0.9);
    }
    outbox.add_sample(message);
  }
  if (minute % (60 / alerts_an_hour) != 0 || !outbox.has_room_for_notices()) return;
  v1::StoredMessage message = message_at(minute, 0);
  v1::Alert& alert = *message.mutable_notice()->mutable_alert();
  alert.set_id(minute + 1);
  alert.set_bed_id(fmt::format("bed-{}", minute % beds));
  alert.set_detail("No breath for 20 s");
  outbox.add_notices({message, message}, {}, {});
}

template <class Work>
double cpu_s_of(Work work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

double allocated_mb() { return static_cast<double>(mallinfo2().uordblks) / 1e6; }

// Returns the CPU seconds of all three steps for each message that was queued.
double measure(int hours) {
  const TempDir folder;
  const auto file = folder.path() / "outbox.db";
  const double fill_s = cpu_s_of([&] {
    Outbox outbox(file, {});
    for (int minute = 0; minute < 60 * hours; ++minute) add_minute(outbox, minute);
  });
  const double file_mb = static_cast<double>(file_size(file)) / 1e6;
  const double before_mb = allocated_mb();
  std::optional<Outbox> outbox;
  const double load_s = cpu_s_of([&] { outbox.emplace(file, Outbox::Limits{}); });
  const double held_mb = allocated_mb() - before_mb;
  const size_t waiting = outbox->condition().waiting;
  const double empty_s = cpu_s_of([&] {
    while (const auto next = outbox->wait_for_next({}, {})) outbox->remove(*next);
    outbox.reset();
  });
  fmt::print("{:5} {:8} {:8.1f} {:8.1f} {:8.3f} {:8.3f} {:8.3f}\n", hours, waiting, held_mb,
             file_mb, fill_s, load_s, empty_s);
  return (fill_s + load_s + empty_s) / (60.0 * hours * beds);
}

}  // namespace
}  // namespace vitals::test

int main() try {
  fmt::print("hours messages  held MB  file MB   fill s   load s  empty s\n");
  const double usual_s = vitals::test::measure(4);
  const double long_s = vitals::test::measure(40);
  vitals::test::measure(400);
  const bool met = long_s < 2 * usual_s;
  fmt::print("The target is {}.\n", met ? "met" : "MISSED");
  return met ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

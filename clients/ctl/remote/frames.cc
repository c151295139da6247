#include "clients/ctl/remote/frames.h"

#include <atomic>
#include <csignal>
#include <thread>

#include <fmt/format.h>

#include "clients/ctl/remote/export.h"
#include "clients/ctl/remote/new_file.h"
#include "clients/ctl/remote/output.h"
#include "clients/ctl/remote/times.h"
#include "pipeline/core/printable.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/vrec/format.h"
#include "vitals/v1/frame_service.pb.h"

namespace vitals::remote {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interrupted = false;

struct Tally {
  uint64_t frames = 0;
  uint64_t dropped = 0;
  FrameTime span{};
};

// A span is counted on the sensor's clock, and also ends a wait for a sensor that is silent.
Tally read_frames(const Session& session, const FrameOptions& options,
                  const std::function<void(const v1::Frame&)>& take) {
  const std::chrono::seconds span(options.span.empty() ? 0 : parse_span_s(options.span, "--for"));
  const auto began = std::chrono::steady_clock::now();
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupted = true; });
  std::stop_source stop;
  const std::jthread watcher([&](const std::stop_token& done) {
    for (; !done.stop_requested(); std::this_thread::sleep_for(50ms)) {
      const auto waited = std::chrono::duration_cast<std::chrono::seconds>(
          std::chrono::steady_clock::now() - began);
      if (interrupted || (span > 0s && waited > span + 5s)) stop.request_stop();
    }
  });

  v1::StreamFramesRequest request;
  request.set_sensor_id(options.sensor);
  request.set_edge(options.edge);
  request.set_decimation(options.decimation);
  Tally tally;
  std::optional<int64_t> first_ns;
  v1::StreamFramesResponse message;
  const auto read = [&] {
    tally.dropped += message.dropped_count();
    if (message.dropped_count() > 0) {
      fmt::print(stderr, "warning: {} frames were dropped, as they were not read in time\n",
                 message.dropped_count());
    }
    for (const v1::Frame& frame : message.frames()) {
      first_ns = first_ns.value_or(frame.time_ns());
      tally.span = FrameTime(frame.time_ns() - *first_ns);
      take(frame);
      const bool is_long_enough =
          span > 0s && std::chrono::floor<std::chrono::seconds>(tally.span) >= span;
      if (++tally.frames == options.count || is_long_enough) return false;
    }
    return true;
  };
  Client(session.connection).read_stream(request, message, read, stop.get_token());
  return tally;
}

// The daemon chooses the name, but not the folder.
void download(const Client& client, const v1::Evidence& evidence,
              const std::filesystem::path& folder) {
  const std::string& id = evidence.id();
  if (!id.ends_with(".vrec") || id.find('/') != std::string::npos || printable(id, 255) != id) {
    throw Error(Error::Kind::bad_data, "the daemon gave a name that is not fit for a file");
  }
  create_directories(folder);
  std::error_code ignored;
  if (file_size(folder / id, ignored) == evidence.size_bytes()) return;
  NewFile file(folder / id);
  v1::DownloadEvidenceRequest request;
  request.set_id(id);
  v1::DownloadEvidenceResponse piece;
  client.read_stream(request, piece, [&] {
    file.write(piece.data());
    return true;
  });
  file.keep();
}

}  // namespace

void frames(const Session& session, const FrameOptions& options) {
  FrameDecoder decoder;
  FrameCsv csv;
  read_frames(session, options, [&](const v1::Frame& message) {
    if (session.json) return print(to_json(message) + '\n');
    if (message.has_origin()) {
      const v1::FrameOrigin& origin = message.origin();
      fmt::print(stderr, "{} of {} ({}: {})\n", printable(origin.edge(), 100),
                 printable(origin.sensor_id(), 100), enum_word(origin.provenance()),
                 printable(origin.description(), 300));
    }
    print(csv.lines(decoder.decode(message)));
  });
}

void record(const Session& session, const FrameOptions& options, const std::string& path) {
  NewFile file(path);
  file.write(vrec::file_header());
  const Tally tally = read_frames(session, options, [&](const v1::Frame& frame) {
    file.write(vrec::record_of(frame));
    file.keep();
  });
  if (tally.frames == 0) {
    throw Error(Error::Kind::unavailable, "no frames came; see `vitalsctl status`");
  }
  print(session.json ? fmt::format("{{\"frames\":{},\"dropped\":{},\"duration_s\":{}}}\n",
                                   tally.frames, tally.dropped, to_seconds(tally.span))
                     : fmt::format("{}: {} frames in {:.1f} s, {} dropped\n", path, tally.frames,
                                   to_seconds(tally.span), tally.dropped));
}

void evidence(const Session& session, uint64_t alert_id, const std::string& folder) {
  const Client client(session.connection);
  v1::ListEvidenceRequest request;
  request.set_alert_id(alert_id);
  const auto list = client.all(request, &v1::ListEvidenceResponse::evidence);
  if (list.empty() && alert_id != 0) {
    throw Error(Error::Kind::not_found,
                fmt::format("there is no evidence of alert {}; only physiological alerts keep any, "
                            "and the oldest is deleted first",
                            alert_id));
  }
  Table table(1);
  for (const char* name : {"ALERT", "SENSOR", "UNTIL", "SIZE", "FILE"}) {
    table[0].push_back({name, Tone::heading});
  }
  for (const v1::Evidence& kept : list) {
    if (!folder.empty()) download(client, kept, folder);
    if (session.json) print(to_json(kept) + '\n');
    table.push_back(
        {{std::to_string(kept.alert_id())},
         {kept.sensor_id()},
         {kept.recording() ? "still recording" : local_time(kept.update_time().seconds())},
         {fmt::format("{} kB", (kept.size_bytes() + 999) / 1000)},
         {std::filesystem::path(folder) / kept.id()}});
  }
  if (!session.json) show(list.empty() ? Table{{{"No evidence."}}} : table);
}

}  // namespace vitals::remote

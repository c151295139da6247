#include "server/frames/evidence_store.h"

#include <charconv>

#include <spdlog/spdlog.h>

#include "pipeline/core/printable.h"
#include "pipeline/graph/graph_spec.h"
#include "sensors/formats/schema/bed_state_schema.h"
#include "sensors/formats/vrec/format.h"
#include "sensors/transport/io/files.h"

namespace vitals {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr FrameTime span_after = 30s;
constexpr Span longest_evidence_wait = 35s;  // for a sensor that has fallen silent
constexpr size_t queued_bytes = 64 << 20;
constexpr std::string_view evidence_prefix = "alert-";
constexpr std::string_view evidence_suffix = ".vrec";

// Reads "alert-ID-OCCURRENCE-SENSOR.vrec".
std::optional<v1::Evidence> parse_name(const std::string& name) {
  if (!name.starts_with(evidence_prefix) || !name.ends_with(evidence_suffix)) return std::nullopt;
  const char* const last = name.data() + name.size() - evidence_suffix.size();
  uint64_t alert_id = 0;
  uint32_t occurrence = 0;
  auto read = std::from_chars(name.data() + evidence_prefix.size(), last, alert_id);
  if (read.ec != std::errc() || *read.ptr != '-') return std::nullopt;
  read = std::from_chars(read.ptr + 1, last, occurrence);
  if (read.ec != std::errc() || *read.ptr != '-') return std::nullopt;
  v1::Evidence evidence;
  evidence.set_id(name);
  evidence.set_alert_id(alert_id);
  evidence.set_occurrence(occurrence);
  evidence.set_sensor_id(std::string(read.ptr + 1, last));
  return evidence;
}

// Of several that have come due, only the latest matters.
void add_due_snapshot(std::map<FrameTime, BedSnapshot>& snapshots, v1::Frame& frame) {
  const auto later = snapshots.upper_bound(FrameTime(frame.time_ns()));
  if (later == snapshots.begin()) return;
  *frame.mutable_bed() = to_message(std::prev(later)->second);
  snapshots.erase(snapshots.begin(), later);
}

}  // namespace

EvidenceStore::EvidenceStore(fs::path folder, uint64_t quota_bytes, Retention retention)
    : folder_(std::move(folder)), quota_bytes_(quota_bytes), retention_(retention) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder_, ignored)) {
    auto evidence = parse_name(entry.path().filename());
    if (!evidence || !is_regular_file(entry.symlink_status(ignored))) continue;
    evidence->set_size_bytes(entry.file_size(ignored));
    *evidence->mutable_update_time() =
        to_message(std::chrono::file_clock::to_sys(entry.last_write_time(ignored)));
    used_bytes_ += evidence->size_bytes();
    all_[evidence->id()] = *evidence;
  }
}

std::shared_ptr<FrameQueue> EvidenceStore::make_queue() {
  return std::make_shared<FrameQueue>(FrameQueue::Options{
      .edge = std::string(source_edge), .capacity_bytes = queued_bytes, .around_now = span_after});
}

void EvidenceStore::begin(const v1::Alert& alert, const std::string& sensor_id, Content content,
                          Moment now) {
  const std::string id = fmt::format("{}{}-{}-{}{}", evidence_prefix, alert.id(),
                                     alert.occurrence_count(), sensor_id, evidence_suffix);
  if (all_.contains(id)) remove(id);  // ids start again if the database is lost
  v1::Evidence& evidence = all_[id] = *parse_name(id);
  evidence.set_recording(true);
  *evidence.mutable_update_time() = to_message(now.wall);
  captures_.insert_or_assign(id, Capture{std::move(content), now.steady + longest_evidence_wait});
}

void EvidenceStore::advance(Moment now) {
  for (auto capture = captures_.begin(); capture != captures_.end();) {
    v1::Evidence& evidence = all_.at(capture->first);
    try {
      evidence.set_recording(write(evidence, capture->second, now));
    } catch (const Error& error) {
      spdlog::error("the evidence of alert {} is cut short: {}", evidence.alert_id(), error.what());
      evidence.set_recording(false);
    }
    capture = evidence.recording() ? std::next(capture) : captures_.erase(capture);
  }
  const auto oldest = retention_.oldest_kept(now);
  std::vector<std::string> unwanted;
  for (const auto& [id, evidence] : all_) {
    const bool is_old = oldest && from_message(evidence.update_time()) < *oldest;
    if (!evidence.recording() && (is_old || evidence.size_bytes() == 0)) unwanted.push_back(id);
  }
  for (const std::string& id : unwanted) remove(id);
  make_room(0);
}

fs::path EvidenceStore::path_of(const std::string& id) const {
  if (all_.contains(id)) return folder_ / id;
  throw Error(Error::Kind::not_found, fmt::format("there is no evidence '{}'", printable(id)),
              "id");
}

// Returns whether more is to come.
bool EvidenceStore::write(v1::Evidence& evidence, Capture& capture, Moment now) {
  FrameQueue::Batch batch = capture.content.queue->take();
  const fs::path path = folder_ / evidence.id();
  std::string bytes;
  if (!capture.file && !batch.frames.empty()) {
    bytes = vrec::file_header();
    capture.snapshots =
        capture.content.bed_past.snapshots_from(FrameTime(batch.frames.front().time_ns()));
  }
  for (v1::Frame& frame : batch.frames) {
    add_due_snapshot(capture.snapshots, frame);
    bytes += vrec::record_of(frame);
  }
  if (!bytes.empty()) {
    if (!make_room(bytes.size())) {
      throw Error(Error::Kind::over_limit, "it does not fit; raise 'evidence.quota_mib'");
    }
    std::error_code ignored;
    create_directories(folder_, ignored);
    if (!capture.file) capture.file = create_file(path);
    used_bytes_ += bytes.size();
    evidence.set_size_bytes(evidence.size_bytes() + bytes.size());
    *evidence.mutable_update_time() = to_message(now.wall);
    write_all(capture.file, bytes, path);
    fdatasync(capture.file.get());
  }
  return !batch.ended && now.steady < capture.deadline;
}

// Nothing is deleted for what would not fit anyway.
bool EvidenceStore::make_room(uint64_t bytes) {
  if (used_bytes_ + bytes <= quota_bytes_) return true;
  uint64_t needed = bytes;
  std::multimap<WallTime, std::string> finished;
  for (const auto& [id, evidence] : all_) {
    if (evidence.recording()) {
      needed += evidence.size_bytes();
    } else {
      finished.emplace(from_message(evidence.update_time()), id);
    }
  }
  if (needed > quota_bytes_) return false;
  for (const auto& [time, id] : finished) {
    if (used_bytes_ + bytes > quota_bytes_) remove(id);
  }
  return true;
}

void EvidenceStore::remove(const std::string& id) {
  std::error_code ignored;
  fs::remove(folder_ / id, ignored);
  used_bytes_ -= all_.at(id).size_bytes();
  captures_.erase(id);
  all_.erase(id);
}

}  // namespace vitals

#pragma once

#include <filesystem>
#include <functional>

#include "sensors/transport/io/descriptor.h"
#include "server/core/ids.h"
#include "server/core/retention.h"
#include "server/frames/bed_past.h"
#include "server/frames/frame_queue.h"
#include "vitals/v1/alert.pb.h"
#include "vitals/v1/frame_service.pb.h"

namespace vitals {

// Keeps the raw frames around alerts as files, within a quota. Use it from one thread, which may
// wait for the disk, and call advance() about once a second.
class EvidenceStore {
 public:
  EvidenceStore(std::filesystem::path folder, uint64_t quota_bytes, Retention retention);

  // To be tapped into a sensor as its alert is raised. Safe from any thread.
  static std::shared_ptr<FrameQueue> make_queue();

  // What goes into one file: the frames, and what their bed went through.
  struct Content {
    std::shared_ptr<FrameQueue> queue;
    BedPast bed_past;
  };

  void begin(const v1::Alert& alert, const std::string& sensor_id, Content content, Moment now);
  // Writes what has come, and deletes what is too old or too much.
  void advance(Moment now);

  const ById<v1::Evidence>& all() const { return all_; }
  // Throws Error unless it is listed.
  std::filesystem::path path_of(const std::string& id) const;

 private:
  struct Capture {
    Content content;
    SteadyTime deadline;
    Descriptor file{};
    std::map<FrameTime, BedSnapshot> snapshots{};  // that are still to be written
  };

  bool write(v1::Evidence& evidence, Capture& capture, Moment now);
  bool make_room(uint64_t bytes);
  void remove(const std::string& id);

  std::filesystem::path folder_;
  uint64_t quota_bytes_;
  Retention retention_;
  ById<v1::Evidence> all_;
  std::map<std::string, Capture> captures_;
  uint64_t used_bytes_ = 0;
};

}  // namespace vitals

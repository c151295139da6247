#pragma once

#include <optional>
#include <string>

#include "sensors/formats/schema/frame_schema.h"
#include "sensors/formats/vrec/vrec_recording.h"

// Our own recordings: a signature, a version, and then one checksummed record for each frame. There
// is no index and no trailer, so a file that is cut off loses only its last record.
namespace vitals::vrec {

std::string file_header();
std::string record_of(const v1::Frame& frame);

class Reader {
 public:
  // Throws Error when the file is of another format, or of a later version.
  Reader(InputFile file, WarningHandler warn);

  // Empty at the end, and from the first damaged record on, of which it warns.
  std::optional<Frame> next();
  // Those of the latest frame.
  const v1::FrameOrigin& origin() const { return origin_; }
  const google::protobuf::Timestamp& receive_time() const { return message_.receive_time(); }
  const v1::BedSnapshot* bed() const { return message_.has_bed() ? &message_.bed() : nullptr; }
  // How many origins have been told so far.
  size_t origins() const { return origins_; }
  const InputFile& file() const { return file_; }

 private:
  std::nullopt_t stop(std::string_view why);

  InputFile file_;
  WarningHandler warn_;
  FrameDecoder decoder_;
  v1::FrameOrigin origin_;
  v1::Frame message_;
  size_t origins_ = 0;
  bool ended_ = false;
};

}  // namespace vitals::vrec

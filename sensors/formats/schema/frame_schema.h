#pragma once

#include "pipeline/core/frame.h"
#include "vitals/v1/frame.pb.h"

namespace vitals {

// Turns frames into messages, which tell their origin and their format only when those change.
class FrameEncoder {
 public:
  v1::Frame encode(const Frame& frame, const std::shared_ptr<const v1::FrameOrigin>& origin);

 private:
  std::shared_ptr<const v1::FrameOrigin> origin_;
  std::shared_ptr<const FrameFormat> format_;
};

class FrameDecoder {
 public:
  // Throws Error when the message makes no sense.
  Frame decode(const v1::Frame& message);

 private:
  std::shared_ptr<const FrameFormat> format_;
};

}  // namespace vitals

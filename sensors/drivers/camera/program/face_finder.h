#pragma once

#include <optional>

#include <opencv2/objdetect.hpp>

namespace vitals::video {

// Looks for a face from the front. A head on a pillow lies at any angle, so each failed search
// turns the picture another way for the next.
class FaceFinder {
 public:
  // Throws Error.
  FaceFinder();

  // The square around the largest face. With `near`, only one whose centre is inside that counts.
  std::optional<cv::Rect> find(const cv::Mat& grey, std::optional<cv::Rect> near);

 private:
  cv::CascadeClassifier cascade_;
  size_t attempt_ = 0;
};

}  // namespace vitals::video

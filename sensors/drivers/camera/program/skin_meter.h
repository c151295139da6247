#pragma once

#include "sensors/drivers/camera/program/face.h"
#include "sensors/drivers/camera/program/face_finder.h"
#include "sensors/drivers/camera/program/video.h"

namespace vitals::video {

struct SkinColour {
  cv::Scalar colour;  // blue, green and red; of the whole picture if there is no face
  bool has_face;
};

// Finds a face and stays with it, whoever else comes into view.
class SkinMeter {
 public:
  SkinColour measure(const Picture& picture);
  void forget_face() { face_.reset(); }

 private:
  void search(const Picture& picture, const cv::Mat& grey, double scale);

  FaceFinder finder_;
  std::optional<Face> face_;
  std::optional<cv::Rect> last_box_;
  double seen_s_ = 0;
  double next_search_s_ = 0;
  cv::Scalar step_;  // hides the change of colour when the skin is chosen anew, and then fades
};

}  // namespace vitals::video

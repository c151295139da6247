#include "sensors/drivers/camera/program/face_finder.h"

#include <array>

#include <opencv2/imgproc.hpp>

#include "pipeline/core/error.h"

namespace vitals::video {

FaceFinder::FaceFinder() {
  if (cascade_.load(VITALS_FACE_CASCADE)) return;
  throw Error(Error::Kind::unavailable,
              "cannot read " VITALS_FACE_CASCADE "; install the package opencv-data");
}

std::optional<cv::Rect> FaceFinder::find(const cv::Mat& grey, std::optional<cv::Rect> near) {
  constexpr std::array degrees{0, 30, -30, 0, 90, -90, 0, 60, -60};
  constexpr int smallest_face = 28;
  const int side = std::max(grey.cols, grey.rows);
  const cv::Point2f middle = cv::Point2f(grey.size()) / 2;
  cv::Matx23d turn = cv::getRotationMatrix2D(middle, degrees.at(attempt_), 1);
  turn(0, 2) += side / 2.0 - middle.x;
  turn(1, 2) += side / 2.0 - middle.y;
  cv::Mat turned;
  cv::warpAffine(grey, turned, turn, {side, side});
  std::vector<cv::Rect> faces;
  cascade_.detectMultiScale(turned, faces, 1.15, 4, 0, {smallest_face, smallest_face});

  cv::Matx23d back;
  cv::invertAffineTransform(turn, back);
  std::optional<cv::Rect> largest;
  for (const cv::Rect& face : faces) {
    const cv::Point centre(back *
                           cv::Vec3d(face.x + face.width / 2.0, face.y + face.height / 2.0, 1));
    const cv::Rect box =
        cv::Rect(centre - cv::Point(face.size()) / 2, face.size()) & cv::Rect({}, grey.size());
    if (2 * box.area() < face.area() || (near && !near->contains(centre))) continue;
    if (!largest || box.area() > largest->area()) largest = box;
  }
  if (!largest) attempt_ = (attempt_ + 1) % degrees.size();
  return largest;
}

}  // namespace vitals::video

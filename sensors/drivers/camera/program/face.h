#pragma once

#include <opencv2/core.hpp>

namespace vitals::video {

// A face as it looked when it was found. Its skin is chosen once and then carried along with it,
// since pixels that came and went would change the mean by more than a pulse does.
class Face {
 public:
  // `grey` is the picture, `scale` times smaller, and `box` is in that.
  Face(const cv::Mat& pixels, const cv::Mat& grey, double scale, cv::Rect box);

  // Moves to where the face is now. Returns how alike it looks, up to 1.
  double follow(const cv::Mat& grey);
  cv::Rect box() const { return {cv::Point(corner_), look_.size()}; }
  // Blue, green and red.
  cv::Scalar skin_colour(const cv::Mat& pixels) const;

 private:
  cv::Mat patch_of(const cv::Mat& pixels) const;

  double scale_;
  cv::Mat look_;
  cv::Point2d corner_;  // to a fraction of a pixel
  cv::Mat skin_;  // a weight for each pixel and colour of the patch, each colour's adding up to 1
};

}  // namespace vitals::video

#include "sensors/drivers/camera/program/face.h"

#include <algorithm>
#include <vector>

#include <opencv2/imgproc.hpp>

namespace vitals::video {
namespace {

cv::Mat oval(cv::Size size, double share) {
  cv::Mat mask = cv::Mat::zeros(size, CV_8U);
  const cv::Size2f whole(size);
  cv::ellipse(mask, {cv::Point2f(whole) / 2, whole * static_cast<float>(share), 0}, 255,
              cv::FILLED);
  return mask;
}

float median_of(const cv::Mat_<float>& plane, const cv::Mat_<uint8_t>& mask) {
  std::vector<float> values;
  for (int y = 0; y < plane.rows; ++y) {
    for (int x = 0; x < plane.cols; ++x) {
      if (mask(y, x) != 0) values.push_back(plane(y, x));
    }
  }
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Skin is what looks like the middle of this face, so that no complexion or lamp is favoured.
// That leaves out eyes, hair, glints and the pillow.
cv::Mat skin_weights(const cv::Mat& patch) {
  cv::Mat smooth;
  cv::GaussianBlur(patch, smooth, {}, patch.cols / 100.0);
  std::vector<cv::Mat> colours;
  cv::split(smooth, colours);
  const cv::Mat brightness = colours[0] + colours[1] + colours[2] + 1;
  const cv::Mat middle = oval(patch.size(), 0.6);
  const float usual = median_of(brightness, middle);
  cv::Mat mask = oval(patch.size(), 0.9) & (brightness > 0.65 * usual) & (brightness < 1.4 * usual);
  for (const cv::Mat& colour : colours) {
    const cv::Mat share = colour / brightness;
    mask &= (cv::abs(share - median_of(share, middle)) < 0.04) & (colour < 252);
  }
  if (cv::countNonZero(mask) < patch.rows * patch.cols / 10) mask = middle;
  // Soft edges make a small slip matter less.
  cv::Mat weights;
  mask.convertTo(weights, CV_32F);
  cv::GaussianBlur(weights, weights, {}, patch.cols / 50.0);
  weights = weights.mul(weights);
  weights /= cv::sum(weights)[0];
  cv::cvtColor(weights, weights, cv::COLOR_GRAY2BGR);
  return weights;
}

// Where the parabola through three scores has its top, from the middle one.
double vertex(float before, float peak, float after) {
  const float curvature = before - 2 * peak + after;
  return curvature < 0 ? (before - after) / (2 * curvature) : 0;
}

}  // namespace

Face::Face(const cv::Mat& pixels, const cv::Mat& grey, double scale, cv::Rect box)
    : scale_(scale), look_(grey(box).clone()), corner_(box.tl()) {
  skin_ = skin_weights(patch_of(pixels));
}

double Face::follow(const cv::Mat& grey) {
  const int reach = look_.cols / 4;
  const cv::Rect area = (box() - cv::Point(reach, reach) + cv::Size(2 * reach, 2 * reach)) &
                        cv::Rect({}, grey.size());
  if (area.width < look_.cols || area.height < look_.rows) return 0;
  cv::Mat_<float> scores;
  cv::matchTemplate(grey(area), look_, scores, cv::TM_CCOEFF_NORMED);
  double best = 0;
  cv::Point at;
  cv::minMaxLoc(scores, nullptr, &best, nullptr, &at);
  corner_ = area.tl() + at;
  if (at.x > 0 && at.x + 1 < scores.cols) {
    corner_.x += vertex(scores(at.y, at.x - 1), scores(at), scores(at.y, at.x + 1));
  }
  if (at.y > 0 && at.y + 1 < scores.rows) {
    corner_.y += vertex(scores(at.y - 1, at.x), scores(at), scores(at.y + 1, at.x));
  }
  return best;
}

cv::Mat Face::patch_of(const cv::Mat& pixels) const {
  const cv::Size2d size(look_.size());
  const cv::Point2d centre = (corner_ + cv::Point2d(size) / 2) * scale_ - cv::Point2d(0.5, 0.5);
  cv::Mat patch;
  cv::getRectSubPix(pixels, size * scale_, centre, patch, CV_32F);
  return patch;
}

cv::Scalar Face::skin_colour(const cv::Mat& pixels) const {
  return cv::sum(patch_of(pixels).mul(skin_));
}

}  // namespace vitals::video

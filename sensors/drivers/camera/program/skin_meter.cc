#include "sensors/drivers/camera/program/skin_meter.h"

#include <opencv2/imgproc.hpp>

namespace vitals::video {
namespace {

constexpr double working_side = 320;
constexpr double lost_below = 0.55;
constexpr double changed_below = 0.85;
constexpr double search_every_s = 0.25;
// For this long after it was last seen, only a face in the same place is taken for it.
constexpr double place_kept_s = 10;

}  // namespace

SkinColour SkinMeter::measure(const Picture& picture) {
  const cv::Mat& pixels = picture.pixels;
  const double scale = std::ceil(std::max(pixels.cols, pixels.rows) / working_side);
  cv::Mat grey;
  cv::cvtColor(pixels, grey, cv::COLOR_BGR2GRAY);
  cv::resize(grey, grey, {}, 1 / scale, 1 / scale, cv::INTER_AREA);

  const double likeness = face_ ? face_->follow(grey) : 0;
  if (likeness < lost_below) face_.reset();
  if (likeness < changed_below && picture.time_s >= next_search_s_) search(picture, grey, scale);
  if (!face_) return {cv::mean(pixels), false};
  last_box_ = face_->box();
  seen_s_ = picture.time_s;
  step_ *= 0.998;
  return {face_->skin_colour(pixels) + step_, true};
}

void SkinMeter::search(const Picture& picture, const cv::Mat& grey, double scale) {
  next_search_s_ = picture.time_s + search_every_s;
  if (picture.time_s - seen_s_ > place_kept_s) last_box_.reset();
  const auto box = finder_.find(grey, last_box_);
  if (!box) return;
  Face found(picture.pixels, grey, scale, *box);
  step_ = face_ ? step_ + face_->skin_colour(picture.pixels) - found.skin_colour(picture.pixels)
                : cv::Scalar();
  face_ = std::move(found);
}

}  // namespace vitals::video

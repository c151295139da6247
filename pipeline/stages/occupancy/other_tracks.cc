#include "pipeline/stages/occupancy/other_tracks.h"

#include <algorithm>
#include <utility>

namespace vitals {
namespace {

constexpr double track_radius_m = 0.35;
constexpr double overlap_m = 0.25;
constexpr double within_reach_m = 0.9;  // of the chest
constexpr double least_step_m = 0.3;
constexpr double long_approach_m = 0.7;
constexpr double stayed_after_s = 3;
constexpr double forgotten_after_s = 15;  // longer than someone holds still between breaths
constexpr double gone_after_s = 6;        // when they were seen to walk away, or may be nobody
constexpr FrameTime longest_gap = std::chrono::seconds(3);
constexpr FrameTime shortest_step = std::chrono::milliseconds(400);  // a neighbour only twitches
constexpr int most_tracks = 8;

// A patient who turns over may begin with a leg, so a movement that starts near the chest must go
// further to be a visitor's. But missing one who comes to a patient that does not breathe is worst.
bool is_approach(const Walk& walk, double chest_m, bool patient_has_stopped) {
  const double began_m = std::abs(walk.from_m - chest_m);
  const double approach_m =
      std::max(walk.from_m - walk.at_m, began_m - std::abs(walk.at_m - chest_m));
  if (approach_m < least_step_m || began_m <= overlap_m) return false;
  return began_m > bedside_m || patient_has_stopped || approach_m >= long_approach_m;
}

}  // namespace

bool Company::has_one_nearer(double place_m, double chest_m, double stayed_s) const {
  return std::ranges::any_of(apart, [&](const Apart& other) {
    return other.stayed_s >= stayed_s &&
           std::abs(place_m - other.at_m) < std::abs(place_m - chest_m);
  });
}

OtherTracks::OtherTracks(int count, std::optional<double> chest_m)
    : tracks_(std::clamp(count, 0, most_tracks),
              {.at_m = chest_m.value_or(0), .age_s = stayed_after_s}) {}

void OtherTracks::add(const Walk& walk, double chest_m, bool patient_has_stopped,
                      bool patient_is_still) {
  const bool is_followed =
      std::ranges::any_of(tracks_, [&](const Track& track) { return track.walk == walk.started; });
  const bool leads_out = walk.at_m - walk.from_m >= least_step_m && walk.at_m > chest_m + bedside_m;
  // A walker can vanish on the way, in a gap of the beam, and reappear at the bedside.
  const bool began_far = walk.from_m >= chest_m + within_reach_m;
  const bool reappears = !began_far && far_step_ && far_step_->started < walk.started &&
                         walk.started - far_step_->time < longest_gap &&
                         std::abs(walk.from_m - chest_m) > least_step_m;
  const bool is_step = walk.at_m <= walk.from_m && walk.time - walk.started >= shortest_step;
  if (began_far && is_step && patient_is_still) far_step_ = walk;
  if (is_followed || reappears || is_approach(walk, chest_m, patient_has_stopped))
    follow_approach(walk, patient_has_stopped || began_far || reappears ||
                              walk.from_m - walk.at_m >= long_approach_m);
  if (reappears) far_step_.reset();
  if (leads_out && std::exchange(last_walk_out_, walk.started) != walk.started) {
    // The last to come is the likeliest to go.
    const auto goes =
        std::ranges::find_if(tracks_.rbegin(), tracks_.rend(), [&](const Track& track) {
          return !track.left_s && track.at_m > walk.from_m - within_reach_m &&
                 track.at_m <= walk.at_m;
        });
    if (goes != tracks_.rend()) goes->left_s = 0;
  }
}

void OtherTracks::add_unseen(double distance_m) {
  if (std::ssize(tracks_) == most_tracks) tracks_.erase(tracks_.begin());
  tracks_.push_back({.at_m = distance_m});
}

// A track stays behind where a walk began, in case two people stood there.
void OtherTracks::follow_approach(const Walk& walk, bool is_sure) {
  auto track = std::ranges::find(tracks_, walk.started, &Track::walk);
  if (track == tracks_.end()) {
    const auto origin = std::ranges::find_if(tracks_, [&](const Track& each) {
      return !each.left_s && std::abs(each.at_m - walk.from_m) <= track_radius_m;
    });
    Track walker{.walk = walk.started, .is_sure = false};
    if (origin != tracks_.end()) {
      walker.is_sure = origin->is_sure;
      walker.age_s = origin->age_s;
      origin->left_s = 0;
    }
    if (std::ssize(tracks_) == most_tracks) tracks_.erase(tracks_.begin());
    track = tracks_.insert(tracks_.end(), walker);
  }
  track->at_m = walk.at_m;
  track->is_sure |= is_sure;
  track->unseen_s = 0;
}

void OtherTracks::update(const RangeActivity& activity, const Eigen::ArrayX<bool>& stirs,
                         bool patient_breathes) {
  for (Track& track : tracks_) {
    const BinSpan place = activity.around(track.at_m, track_radius_m);
    // With no range, what stirs after they have walked away is taken for the patient.
    const bool is_seen = stirs.segment(place.first, place.count).any() &&
                         (activity.axis.step_m > 0 || !track.left_s);
    track.age_s += RangeActivity::period_s;
    // A person sways most of the time, so a flicker now and then keeps no track alive.
    const bool moves = (activity.movement.segment(place.first, place.count) > 0).any();
    const double step_s = (is_seen ? -2 : 1) * RangeActivity::period_s;
    track.unseen_s = is_seen && moves ? 0 : std::max(track.unseen_s + step_s, 0.0);
    if (track.left_s) *track.left_s += RangeActivity::period_s;
  }
  const std::vector<Track> all = tracks_;
  std::erase_if(tracks_, [&](const Track& track) {
    if (!track.left_s) return track.unseen_s > (track.is_sure ? forgotten_after_s : gone_after_s);
    const bool is_explained = std::ranges::any_of(all, [&](const Track& other) {
      return !other.left_s && std::abs(other.at_m - track.at_m) <= track_radius_m;
    });
    return track.unseen_s > gone_after_s || (is_explained && *track.left_s > gone_after_s);
  });
  // What still stirs beside a patient who is in plain view is the second of two who came together.
  for (Track& track : tracks_) {
    if (patient_breathes && track.left_s > forgotten_after_s && track.unseen_s == 0)
      track.left_s.reset();
  }
}

void OtherTracks::note_bystander(std::optional<double> distance_m, int seconds) {
  constexpr int longest_miss_s = 30;
  bystander_missed_s_ = distance_m ? 0 : std::min(bystander_missed_s_ + seconds, longest_miss_s);
  if (distance_m || bystander_missed_s_ == longest_miss_s) bystander_m_ = distance_m;
}

int OtherTracks::count() const {
  const bool is_extra = bystander_m_ && std::ranges::none_of(tracks_, [&](const Track& track) {
                          return std::abs(track.at_m - *bystander_m_) <= within_reach_m;
                        });
  // A track that a walk has left behind may be nobody.
  const auto stayed =
      std::ranges::count_if(tracks_, [](const Track& track) { return !track.left_s; });
  return static_cast<int>(std::max<ptrdiff_t>(stayed, has_walkers() ? 1 : 0)) + (is_extra ? 1 : 0);
}

Company OtherTracks::company(double chest_m) const {
  Company company{.may_have_left = true};
  if (bystander_m_) {
    company.apart.push_back({*bystander_m_});
    company.has_near_bystander = std::abs(*bystander_m_ - chest_m) <= 2 * overlap_m;
  }
  for (const Track& track : tracks_) {
    const double behind_m = track.at_m - chest_m;
    const bool overlaps = std::abs(behind_m) <= overlap_m;
    if (!overlaps) company.apart.push_back({track.at_m, track.age_s});
    if (behind_m > within_reach_m) continue;
    company.is_present = true;
    company.is_sure |= track.is_sure;
    company.has_stayed |= track.age_s >= stayed_after_s;
    company.has_newcomer |= track.is_sure && track.age_s < stayed_after_s;
    company.is_in_front |= behind_m <= overlap_m;
    company.is_overlapping |= overlaps;
    company.may_have_left &= track.left_s.has_value();
  }
  return company;
}

}  // namespace vitals

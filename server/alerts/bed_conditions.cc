#include "server/alerts/bed_conditions.h"

#include <fmt/core.h>

namespace vitals {
namespace {

bool is_empty(const BedView& view) { return view.last_known_occupancy == Occupancy::vacant; }

// The delay counts from the last breath, on the sensor's clock, so it survives restarts.
Finding apnea(const BedView& view, const v1::AlertRule& rule) {
  const ApneaVote& vote = view.breathing;
  if (!rule.enabled() || is_empty(view) || vote.apnea == false) return {false};
  if (!vote.apnea || vote.pause_s < rule.delay_s()) return {};
  return {true, fmt::format("no breath for {:.0f} s, by {}", vote.pause_s, vote.sensor_id)};
}

enum class Side { low, high };

Finding beyond_limit(const BedView& view, const Vital& rate, const v1::RateRule& rule, Side side,
                     bool standing) {
  const double limit = side == Side::high ? rule.high_bpm() : rule.low_bpm();
  if (is_empty(view) || limit == 0) return {false};
  if (!rate.value) return {};
  const double excess = side == Side::high ? *rate.value - limit : limit - *rate.value;
  if (excess <= (standing ? -rule.hysteresis_bpm() : 0)) return {false};
  return {true, fmt::format("{:.1f} a minute, {} {}", *rate.value,
                            side == Side::high ? "above" : "below", limit)};
}

Finding bed_exit(const BedView& view) {
  if (view.exited) return {true, "someone was seen to leave"};
  return is_empty(view) ? Finding{} : Finding{false};
}

Finding no_signal(const BedView& view) {
  if (!view.watched) return is_empty(view) ? Finding{false} : Finding{};
  if (view.forgotten) {
    return {true,
            "the stored state was lost and nobody is seen; if nobody is there, declare the "
            "bed empty"};
  }
  if (view.occupancy != Occupancy::occupied || view.heart_rate_bpm.value ||
      view.respiration_rate_bpm.value || view.breathing.apnea == true) {
    return {false};
  }
  return {true,
          "occupied, but neither rate can be measured; check the person and the sensor's aim"};
}

}  // namespace

void judge_bed(const std::string& bed_id, const BedView& view, const v1::AlertSettings& settings,
               v1::Provenance provenance, Moment now, AlertBook& book) {
  const auto judge = [&](v1::AlertType type, const Finding& finding) {
    book.judge({bed_id, type}, finding, provenance, now);
  };
  const auto judge_rate = [&](v1::AlertType type, const Vital& rate, const v1::RateRule& rule,
                              Side side) {
    judge(type, under(rule, beyond_limit(view, rate, rule, side, book.is_active({bed_id, type}))));
  };
  judge(v1::ALERT_TYPE_APNEA, apnea(view, settings.apnea()));
  judge_rate(v1::ALERT_TYPE_HEART_RATE_HIGH, view.heart_rate_bpm, settings.heart_rate(),
             Side::high);
  judge_rate(v1::ALERT_TYPE_HEART_RATE_LOW, view.heart_rate_bpm, settings.heart_rate(), Side::low);
  judge_rate(v1::ALERT_TYPE_RESPIRATION_RATE_HIGH, view.respiration_rate_bpm,
             settings.respiration_rate(), Side::high);
  judge_rate(v1::ALERT_TYPE_RESPIRATION_RATE_LOW, view.respiration_rate_bpm,
             settings.respiration_rate(), Side::low);
  judge(v1::ALERT_TYPE_BED_EXIT, under(settings.bed_exit(), bed_exit(view)));
  judge(v1::ALERT_TYPE_NO_SIGNAL, under(settings.no_signal(), no_signal(view)));
  judge(v1::ALERT_TYPE_SENSOR_DISAGREEMENT,
        under(settings.sensor_disagreement(), {!view.disagreement.empty(), view.disagreement}));
}

}  // namespace vitals

// Writes the pages of made-up nights and wards, for tests/ward/report_pages.test.js to look at.
// usage: write_report_pages FOLDER
#include <filesystem>
#include <fstream>

#include "clients/report/formats.h"
#include "tests/clients/made_up_night.h"

namespace vitals::test {
namespace {

constexpr int out_from_s = 19'800;
constexpr int out_for_s = 900;
constexpr int unwatched_from_s = 34'200;
constexpr int unwatched_for_s = 2400;

bool is_away(int at_s) {
  return (at_s >= out_from_s && at_s < out_from_s + out_for_s) ||
         (at_s >= unwatched_from_s && at_s < unwatched_from_s + unwatched_for_s);
}

void add_trends(v1::NightReport& night) {
  for (int at_s = 0; at_s < 13 * 3600; at_s += 60) {
    if (is_away(at_s)) continue;
    v1::TrendPoint& point = *night.add_trend_points();
    point.mutable_start_time()->set_seconds(evening_unix_s + at_s);
    point.set_occupied_ratio(1);
    const double swing = std::sin(at_s / 2500.0) + 0.3 * std::sin(at_s / 170.0);
    const auto set = [](v1::VitalSummary& summary, double mean, double reach) {
      summary.set_mean(mean);
      summary.set_min(mean - reach);
      summary.set_max(mean + reach);
    };
    set(*point.mutable_respiration_rate_bpm(), 15 + 2 * swing, 1.5);
    set(*point.mutable_spo2_percent(), 93 - 3 * swing, 2);
    if (at_s / 600 == 70) {
      (*point.mutable_past_range())["heart_rate"].set_above_ratio(1);
    } else {
      set(*point.mutable_heart_rate_bpm(), 68 + 9 * swing, 4);
    }
  }
}

// It has a gap after the episode.
void add_waves(v1::Episode& episode, int length_s, double depth) {
  for (const auto& [from_s, to_s] :
       {std::pair(-20, length_s + 12), {length_s + 16, length_s + 30}}) {
    v1::Episode::Wave& wave = *episode.add_waves();
    wave.mutable_start_time()->set_seconds(episode.start_time().seconds() + from_s);
    wave.set_rate_hz(5);
    for (int i = 5 * from_s; i < 5 * to_s; ++i) {
      const double size = i >= 0 && i < 5 * length_s ? depth : 1;
      wave.add_samples(static_cast<int>(75 * size * std::sin(i / 3.2)));
    }
  }
}

// The first apnea has no wave.
void add_events(v1::NightReport& night, int count) {
  for (int i = 0; i < count; ++i) {
    const int at_s = 7200 + i * (34'000 / count) + i * 37 % 30;
    if (is_away(at_s)) continue;
    const bool is_apnea = i % 4 == 0;
    const int length_s = 12 + i * 7 % 37;
    v1::Episode& episode = add_episode(
        night, is_apnea ? v1::EPISODE_KIND_APNEA : v1::EPISODE_KIND_HYPOPNEA, at_s, length_s);
    if (!is_apnea) episode.set_depth_share(0.4);
    episode.set_lowest_spo2_percent(88);
    episode.set_spo2_fall_percent(5);
    if (i > 0) add_waves(episode, length_s, is_apnea ? 0.03 : 0.4);
    if (i % 3 == 0) add_episode(night, v1::EPISODE_KIND_DESATURATION, at_s + 20, 30);
    if (i % (count / 9) == 0) add_episode(night, v1::EPISODE_KIND_TURN, at_s + 60, 8);
  }
}

v1::NightReport troubled_night(int events, int alerts) {
  v1::NightReport night = quiet_night();
  add_trends(night);
  add_events(night, events);
  add_episode(night, v1::EPISODE_KIND_ASLEEP, 6000, 13'000);
  add_episode(night, v1::EPISODE_KIND_ASLEEP, 22'000, 12'200);
  add_episode(night, v1::EPISODE_KIND_OUT_OF_BED, out_from_s, out_for_s);
  add_episode(night, v1::EPISODE_KIND_UNWATCHED, unwatched_from_s, unwatched_for_s);
  add_episode(night, v1::EPISODE_KIND_RESTLESS, 20'700, 1200);
  v1::NightFigures& figures = *night.mutable_figures();
  set_spread(figures, "spo2", 93);
  for (int day = 17; day < 24; ++day) {
    v1::NightReport::EarlierNight& earlier = *night.add_earlier_nights();
    earlier.set_night(fmt::format("2026-10-{}", day));
    *earlier.mutable_figures() = figures;
    set_spread(*earlier.mutable_figures(), "heart_rate", 90 + day);
  }
  figures.set_in_bed_s(13 * 3600 - out_for_s - unwatched_for_s);
  figures.set_out_of_bed_s(out_for_s);
  figures.set_unwatched_s(unwatched_for_s);
  figures.set_exits(1);
  figures.set_turns(9);
  figures.set_restless_s(1200);
  figures.set_apneas(events / 4);
  figures.set_hypopneas(events - events / 4);
  figures.set_events_per_hour(events / 7.0);
  figures.set_longest_apnea_s(48);
  figures.mutable_oxygen()->set_lowest_percent(87);
  figures.mutable_oxygen()->set_under_90_s(1300);
  figures.mutable_oxygen()->set_desaturations(events / 3);
  add_concern(night, v1::ALERT_PRIORITY_HIGH, "An apnea of 48 s");
  add_concern(night, v1::ALERT_PRIORITY_MEDIUM, "22 min with SpO₂ under 90 %");
  add_concern(night, v1::ALERT_PRIORITY_LOW, "40 min unwatched");
  for (int i = 0; i < alerts; ++i) {
    const std::array titles{"Bed exit", "Oxygen saturation low", "Apnea"};
    add_alert(night, titles.at(i % 3), static_cast<v1::AlertPriority>(1 + i % 3),
              8000 + i * (33'000 / alerts), i % 5 == 1 ? "" : "night-nurse")
        .set_detail("87 %, below 88; lowest 87");
  }
  return night;
}

// Every part is as long as it can be.
v1::NightReport crowded_night() {
  v1::NightReport night = troubled_night(400, 60);
  std::string words;
  while (words.size() < 90) words += "Simulated ";
  night.mutable_stay()->set_name(words);
  night.mutable_stay()->set_patient_id(words);
  night.add_other_stay_ids("stay-0");
  night.add_other_stay_ids("stay-2");
  v1::Stay::Place& first = *night.mutable_stay()->add_places();
  first.set_bed_id("a-bed-with-a-long-id");
  first.mutable_end_time()->set_seconds(evening_unix_s + 600);
  night.clear_concerns();
  for (int i = 0; i < 9; ++i) add_concern(night, v1::ALERT_PRIORITY_LOW, words + words);
  for (int i = 0; i < 20; ++i) add_alert(night, fmt::format("Long title {}", i), {}, 9000, words);
  night.mutable_figures()->clear_events_per_hour();
  night.mutable_figures()->set_why_no_index(words + words);
  night.mutable_figures()->set_standby_s(900);
  night.mutable_figures()->set_breathing_unwatched_s(1800);
  add_episode(night, v1::EPISODE_KIND_STANDBY, 1800, 900);
  add_episode(night, v1::EPISODE_KIND_BREATHING_UNWATCHED, 3000, 1800);
  add_episode(night, v1::EPISODE_KIND_PERIODIC_BREATHING, 26'000, 3000);
  return night;
}

report::Handover made_up_ward(int beds) {
  report::Handover handover{"Simulated ward", "", evening_unix_s + 12L * 3600};
  const v1::NightReport troubled = troubled_night(90, 3);
  for (int number = 1; number <= beds; ++number) {
    report::HandoverBed& line = handover.beds.emplace_back(handover_bed(number));
    if (number % 3 == 0) line.report = troubled;
    if (number % 8 == 0) line.open_alerts.push_back(troubled.alerts(1));
    if (number % 10 == 0) line.bed.add_alerts_off("apnea");
    if (number % 14 == 7) {
      line.report.reset();
      line.why_not_known =
          "no answer from 127.0.0.1:50052; check that it runs, and any TLS settings";
    }
  }
  return handover;
}

}  // namespace
}  // namespace vitals::test

int main(int argc, char** argv) {
  using namespace vitals;
  if (argc != 2) return 2;
  const std::filesystem::path folder = argv[1];
  std::ofstream(folder / "night.html") << report::to_html(test::troubled_night(90, 5));
  std::ofstream(folder / "crowded-night.html") << report::to_html(test::crowded_night());
  for (const int beds : {12, 24, 40, 50}) {
    std::ofstream(folder / fmt::format("{}-beds.html", beds))
        << report::to_html(test::made_up_ward(beds));
  }
}

#include "clients/ctl/remote/care_views.h"

#include <algorithm>

#include <fmt/format.h>
#include <google/protobuf/util/time_util.h>

#include "clients/ctl/remote/times.h"

namespace vitals::remote {
namespace {

// "4:05" or "1:04:05".
std::string clock_span(const google::protobuf::Duration& span) {
  const int64_t whole_s =
      (google::protobuf::util::TimeUtil::DurationToMilliseconds(span) + 500) / 1000;
  if (whole_s < 3600) return fmt::format("{}:{:02}", whole_s / 60, whole_s % 60);
  return fmt::format("{}:{:02}:{:02}", whole_s / 3600, whole_s / 60 % 60, whole_s % 60);
}

Cell time_cell(const google::protobuf::Timestamp& time) { return {local_time(time.seconds())}; }

Cell text_or_dash(const std::string& text) { return text.empty() ? dash() : Cell{text}; }

}  // namespace

std::string patient_of(const v1::Stay& stay) {
  if (stay.name().empty() && stay.patient_id().empty()) {
    return stay.identity_erased() ? "(erased)" : "(no name)";
  }
  if (stay.name().empty() || stay.patient_id().empty()) return stay.name() + stay.patient_id();
  return stay.name() + ", " + stay.patient_id();
}

std::string standby_left(const v1::Standby& standby) {
  return fmt::format("STANDBY {} left", clock_span(standby.remaining()));
}

Cell care_notes(const v1::Bed& bed, const v1::Standby* standby) {
  std::vector<std::string> notes;
  if (!bed.alerts_off().empty()) {
    notes.push_back(fmt::format("OFF: {}", fmt::join(bed.alerts_off(), ", ")));
  }
  std::vector<std::string> changed;
  for (const std::string& key : bed.changed_alerts()) {
    if (std::ranges::count(bed.alerts_off(), key) == 0) changed.push_back(key);
  }
  if (!changed.empty()) notes.push_back(fmt::format("changed: {}", fmt::join(changed, ", ")));
  if (standby != nullptr) {
    notes.push_back(fmt::format("standby{} by {}: {}", standby->until_back() ? " until back" : "",
                                standby->actor(), standby->reason()));
  }
  return {fmt::to_string(fmt::join(notes, "; ")), Tone::caution};
}

Table stay_table(const std::vector<v1::Stay>& stays) {
  Table table = with_headings({"STAY", "BEDS", "ADMITTED", "ENDED", "PROFILE", "DATA", "PATIENT"});
  for (const v1::Stay& stay : stays) {
    std::string beds;
    Cell admitted = dash();
    Cell ended = dash();
    for (const v1::Stay::Place& place : stay.places()) {
      if (beds.empty()) admitted = time_cell(place.start_time());
      beds += (beds.empty() ? "" : ", ") + place.bed_id();
      ended = place.has_end_time() ? time_cell(place.end_time()) : dash();
    }
    table.push_back({{stay.id()},
                     {beds},
                     admitted,
                     ended,
                     {words(stay.profile())},
                     origin(stay.provenance()),
                     {patient_of(stay)}});
  }
  return table;
}

Table action_table(const std::vector<v1::Action>& actions) {
  Table table = with_headings({"TIME", "BED", "ACTION", "BY", "DETAIL"});
  for (const v1::Action& action : actions) {
    const bool has_both = !action.detail().empty() && !action.reason().empty();
    table.push_back({time_cell(action.time()),
                     text_or_dash(action.bed_id()),
                     {words(action.kind())},
                     text_or_dash(action.actor()),
                     {action.detail() + (has_both ? ": " : "") + action.reason()}});
  }
  return table;
}

Table episode_table(const std::vector<v1::Episode>& episodes) {
  Table table = with_headings({"START", "LENGTH", "EPISODE", "BED", "DATA"});
  for (const v1::Episode& episode : episodes) {
    table.push_back({time_cell(episode.start_time()),
                     episode.has_end_time()
                         ? Cell{clock_span(episode.end_time() - episode.start_time())}
                         : Cell{"goes on", Tone::caution},
                     {words(episode.kind())},
                     {episode.bed_id()},
                     origin(episode.provenance())});
  }
  return table;
}

}  // namespace vitals::remote

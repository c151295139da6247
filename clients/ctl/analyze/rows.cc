#include "clients/ctl/analyze/rows.h"

#include <algorithm>
#include <cmath>
#include <ostream>
#include <utility>
#include <variant>
#include <vector>

#include <fmt/format.h>

namespace vitals::analyze {
namespace {

struct Number {
  std::optional<double> value;
  int decimals;
};

struct Field {
  std::string_view name;
  std::variant<Number, std::optional<bool>, Status> value;
};

// The columns of CSV and the keys of JSON.
std::vector<Field> fields_of(const Reading& reading) {
  const auto confidence = [](const Vital& vital) {
    return Number{vital.value ? std::optional(vital.confidence) : std::nullopt, 2};
  };
  const Presence& presence = reading.presence;
  const auto present = presence.occupancy == Occupancy::unknown
                           ? std::nullopt
                           : std::optional(presence.occupancy == Occupancy::occupied);
  const auto only_if = [](bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
  };
  const bool is_scored = presence.score_db != 0 || presence.threshold_db != 0;
  return {{"t_s", Number{to_seconds(reading.time), 0}},
          {"heart_rate_bpm", Number{reading.heart_rate_bpm.value, 1}},
          {"respiration_rate_bpm", Number{reading.respiration_rate_bpm.value, 1}},
          {"present", present},
          {"apnea", reading.breathing.apnea},
          {"heart_status", reading.heart_rate_bpm.status},
          {"heart_confidence", confidence(reading.heart_rate_bpm)},
          {"respiration_status", reading.respiration_rate_bpm.status},
          {"respiration_confidence", confidence(reading.respiration_rate_bpm)},
          {"distance_m", Number{reading.distance_m.value, 2}},
          {"motion_level", Number{reading.motion_level.value, 2}},
          {"presence_score_db", Number{only_if(is_scored, presence.score_db), 1}},
          {"presence_threshold_db", Number{only_if(is_scored, presence.threshold_db), 1}},
          {"breath_pause_s",
           Number{only_if(reading.breathing.apnea.has_value(), reading.breathing.pause_s), 1}},
          {"spo2_percent", Number{reading.pulse.spo2_percent.value, 0}},
          {"rmssd_ms", Number{reading.pulse.rmssd_ms.value, 1}},
          {"sdnn_ms", Number{reading.pulse.sdnn_ms.value, 1}},
          {"signal_quality", Number{reading.pulse.signal_quality.value, 2}}};
}

struct Spelling {
  std::string_view unknown;
  std::string_view yes;
  std::string_view no;
  std::string_view quote;

  std::string operator()(const Number& number) const {
    if (!number.value || !std::isfinite(*number.value)) return std::string(unknown);
    return fmt::format("{:.{}f}", *number.value, number.decimals);
  }
  std::string operator()(std::optional<bool> flag) const {
    if (!flag) return std::string(unknown);
    return std::string(*flag ? yes : no);
  }
  std::string operator()(Status status) const {
    return fmt::format("{0}{1}{0}", quote, to_string(status));
  }
};

constexpr Spelling csv_spelling{"", "1", "0", ""};
constexpr Spelling json_spelling{"null", "true", "false", "\""};
constexpr Spelling table_spelling{"-"};

template <class TextOf>
std::string joined_fields(const Reading& reading, TextOf text_of) {
  std::string line;
  for (const Field& field : fields_of(reading)) line += text_of(field) + ',';
  line.pop_back();
  return line;
}

std::string csv_row(const Reading& reading) {
  return joined_fields(reading,
                       [](const Field& field) { return std::visit(csv_spelling, field.value); });
}

std::string json_row(const Reading& reading) {
  const auto member = [](const Field& field) {
    return fmt::format("\"{}\":{}", field.name, std::visit(json_spelling, field.value));
  };
  std::vector<double> beats_s;
  beats_s.reserve(reading.pulse.beats.size());
  for (const FrameTime beat : reading.pulse.beats) beats_s.push_back(to_seconds(beat));
  return fmt::format("{{{},\"beats_s\":[{:.3f}]}}", joined_fields(reading, member),
                     fmt::join(beats_s, ","));
}

constexpr std::string_view table_layout = "{:>8}  {:<15} {:<15} {:>8} {:>7}  {}";

constexpr std::string_view pulse_layout = "{:>8}  {:<15} {:<15} {:>6} {:>8} {:>8} {:>7}";

std::string rate(const Vital& vital) {
  if (!vital.value) return in_words(vital.status);
  return fmt::format("{:5.1f} ({:.0f} %)", *vital.value, 100 * vital.confidence);
}

std::string pulse_row(const Reading& reading) {
  const auto cell = [](const Vital& vital, int decimals) {
    return table_spelling(Number{vital.value, decimals});
  };
  const PulseDetail& pulse = reading.pulse;
  return fmt::format(pulse_layout, clock_text(to_seconds(reading.time)),
                     rate(reading.heart_rate_bpm), rate(reading.respiration_rate_bpm),
                     cell(pulse.spo2_percent, 0), cell(pulse.rmssd_ms, 0), cell(pulse.sdnn_ms, 0),
                     cell(pulse.signal_quality, 2));
}

std::string table_row(const Reading& reading) {
  std::string state(to_string(reading.presence.occupancy));
  if (reading.breathing.apnea == true) {
    state += fmt::format(", APNEA for {:.0f} s", reading.breathing.pause_s);
  }
  return fmt::format(
      table_layout, clock_text(to_seconds(reading.time)), rate(reading.heart_rate_bpm),
      rate(reading.respiration_rate_bpm),
      reading.distance_m.value ? fmt::format("{:.2f} m", *reading.distance_m.value) : "-",
      table_spelling(Number{reading.motion_level.value, 2}), state);
}

std::string rate_summary(const std::map<int64_t, uint64_t>& histogram, uint64_t seconds) {
  uint64_t shown = 0;
  for (const auto& [tenths, count] : histogram) shown += count;
  uint64_t passed = 0;
  for (const auto& [tenths, count] : histogram) {
    passed += count;
    if (2 * passed < shown) continue;
    return fmt::format("median {:.1f} a minute, shown for {} of {} s",
                       static_cast<double>(tenths) / 10, shown, seconds);
  }
  return "never shown";
}

}  // namespace

std::string clock_text(double time_s) {
  const auto seconds = static_cast<int64_t>(time_s);
  if (seconds < 3600) return fmt::format("{}:{:02}", seconds / 60, seconds % 60);
  return fmt::format("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

std::string in_words(Status status) {
  std::string words(to_string(status));
  std::ranges::replace(words, '_', ' ');
  return words;
}

RowWriter::RowWriter(std::ostream& out, Format format, SensorKind kind, std::string description)
    : out_(out),
      format_(format),
      is_contact_(kind == SensorKind::ppg),
      description_(std::move(description)) {}

void RowWriter::begin() {
  if (format_ == Format::csv) {
    out_ << joined_fields({}, [](const Field& field) { return std::string(field.name); }) << '\n';
  } else if (format_ == Format::table && is_contact_) {
    out_ << description_ << "\n\n"
         << fmt::format(pulse_layout, "TIME", "HEART/MIN", "BREATHS/MIN", "SPO2 %", "RMSSD MS",
                        "SDNN MS", "QUALITY")
         << '\n';
  } else if (format_ == Format::table) {
    out_ << description_ << "\n\n"
         << fmt::format(table_layout, "TIME", "HEART/MIN", "BREATHS/MIN", "DISTANCE", "MOTION",
                        "BED")
         << '\n';
  }
}

void RowWriter::write(const Reading& reading) {
  if (seconds_ == 0) begin();
  tally(reading);
  if (format_ == Format::csv) out_ << csv_row(reading) << '\n';
  if (format_ == Format::json) out_ << json_row(reading) << '\n';
  if (format_ == Format::table)
    out_ << (is_contact_ ? pulse_row(reading) : table_row(reading)) << '\n';
}

void RowWriter::tally(const Reading& reading) {
  ++seconds_;
  if (const auto rate = reading.heart_rate_bpm.value) ++heart_[std::llround(*rate * 10)];
  if (const auto rate = reading.respiration_rate_bpm.value) ++breathing_[std::llround(*rate * 10)];
  if (reading.presence.occupancy == Occupancy::occupied) ++occupied_s_;
  if (reading.breathing.apnea == true && !in_apnea_) ++apneas_;
  in_apnea_ = reading.breathing.apnea.value_or(in_apnea_);
}

void RowWriter::finish() {
  if (seconds_ == 0) begin();
  if (format_ != Format::table || seconds_ == 0) return;
  out_ << fmt::format("\nHeart:     {}\nBreathing: {}\n", rate_summary(heart_, seconds_),
                      rate_summary(breathing_, seconds_));
  if (is_contact_) return;
  out_ << fmt::format("Occupied:  {} of {} s\nApneas:    {}\n", occupied_s_, seconds_, apneas_);
}

}  // namespace vitals::analyze

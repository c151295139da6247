#include "clients/ctl/analyze/rows.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <ostream>
#include <utility>
#include <variant>
#include <vector>

#include <fmt/format.h>

#include "clients/ctl/analyze/row_fields.h"
#include "pipeline/beds/alert_table.h"
#include "pipeline/core/printable.h"

namespace vitals::analyze {
namespace {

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
  std::string operator()(BedPhase phase) const {
    return fmt::format("{0}{1}{0}", quote, to_string(phase));
  }
  std::string operator()(std::optional<AlertPriority> priority) const {
    return priority ? fmt::format("{0}{1}{0}", quote, to_string(*priority)) : std::string(unknown);
  }
  std::string operator()(const Words& words) const {
    if (quote.empty()) return fmt::format("{}", fmt::join(words, " "));
    return words.empty() ? "[]" : fmt::format(R"(["{}"])", fmt::join(words, R"(",")"));
  }
};

constexpr Spelling csv_spelling{"", "1", "0", ""};
constexpr Spelling json_spelling{"null", "true", "false", "\""};
constexpr Spelling table_spelling{"-"};

template <class TextOf>
std::string joined_fields(const std::vector<Field>& fields, TextOf text_of) {
  std::string line;
  for (const Field& field : fields) line += text_of(field) + ',';
  line.pop_back();
  return line;
}

std::string csv_row(const std::vector<Field>& fields) {
  return joined_fields(fields,
                       [](const Field& field) { return std::visit(csv_spelling, field.value); });
}

std::string json_row(const std::vector<Field>& fields, const Reading& reading) {
  const auto member = [](const Field& field) {
    return fmt::format("\"{}\":{}", field.name, std::visit(json_spelling, field.value));
  };
  std::vector<double> beats_s;
  beats_s.reserve(reading.pulse.beats.size());
  for (const FrameTime beat : reading.pulse.beats) beats_s.push_back(to_seconds(beat));
  return fmt::format("{{{},\"beats_s\":[{:.3f}]}}", joined_fields(fields, member),
                     fmt::join(beats_s, ","));
}

constexpr std::string_view table_layout = "{:>8}  {:<15} {:<15} {:>8} {:>7}  {}{:<{}}";
constexpr int widest_state = 25;  // "occupied, APNEA for 600 s"

constexpr std::string_view pulse_layout = "{:>8}  {:<15} {:<15} {:>6} {:>8} {:>8} {:>7}";

std::string rate(const Vital& vital) {
  if (!vital.value) return in_words(vital.status);
  return fmt::format("{:5.1f} ({:.0f} %)", *vital.value, 100 * vital.confidence);
}

std::string heart_cell(const Reading& reading) {
  const Vital& heart = reading.heart_rate_bpm;
  if (!heart.value || reading.pulse.is_irregular != true) return rate(heart);
  return fmt::format("{:5.1f} irregular", *heart.value);
}

std::string pulse_row(const Reading& reading) {
  const auto cell = [](const Vital& vital, int decimals) {
    return table_spelling(Number{vital.value, decimals});
  };
  const PulseDetail& pulse = reading.pulse;
  return fmt::format(pulse_layout, clock_text(to_seconds(reading.time)), heart_cell(reading),
                     rate(reading.respiration_rate_bpm), cell(pulse.spo2_percent, 0),
                     cell(pulse.rmssd_ms, 0), cell(pulse.sdnn_ms, 0),
                     cell(pulse.signal_quality, 2));
}

std::string state_cell(const Reading& reading) {
  const Presence& presence = reading.presence;
  std::string state(says_more_than_occupancy(presence.phase) ? to_string(presence.phase)
                                                             : to_string(presence.occupancy));
  std::ranges::replace(state, '_', ' ');
  if (presence.others_in_view > 0) state += fmt::format(" +{}", presence.others_in_view);
  if (reading.breathing.apnea == true) {
    state += fmt::format(", APNEA for {:.0f} s", reading.breathing.pause_s);
  } else if (reading.breathing.is_paradoxical) {
    state += ", NO AIR";
  }
  return state;
}

std::string table_row(const Reading& reading, const Layout& layout) {
  std::string others;
  for (const VitalDefinition* vital : layout.other_vitals) {
    others +=
        fmt::format("{:>8}  ", table_spelling(Number{vital->of(reading).value, vital->decimals}));
  }
  return fmt::format(
      table_layout, clock_text(to_seconds(reading.time)), heart_cell(reading),
      rate(reading.respiration_rate_bpm),
      reading.distance_m.value ? fmt::format("{:.2f} m", *reading.distance_m.value) : "-",
      table_spelling(Number{reading.motion_level.value, 2}), others, state_cell(reading),
      layout.has_alerts ? widest_state : 0);
}

// An alert's reason is given in the first row that shows it.
std::string alerts_cell(const Row& row, const Totals& before) {
  std::vector<std::string> parts;
  for (const Alert& alert : row.active_alerts) {
    const std::string reason = before.is_new(alert) ? ": " + printable(alert.detail, 200) : "";
    parts.push_back(fmt::format("{} ({}){}", definition_of(alert.subject).title,
                                to_string(alert.priority), reason));
  }
  return parts.empty() ? "-" : fmt::format("{}", fmt::join(parts, "; "));
}

std::string rate_summary(const Histogram& rates, uint64_t seconds) {
  const std::optional<double> median = rates.median();
  if (!median) return "never shown";
  return fmt::format("median {:.1f} a minute, shown for {} of {} s", *median, rates.count(),
                     seconds);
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

RowWriter::RowWriter(std::ostream& out, Format format, Layout layout, std::string description)
    : out_(out),
      format_(format),
      layout_(std::move(layout)),
      description_(std::move(description)) {}

void RowWriter::begin() {
  if (format_ == Format::csv) {
    out_ << joined_fields(fields_of({}, layout_.has_alerts), std::mem_fn(&Field::name)) << '\n';
  } else if (format_ == Format::table) {
    out_ << description_ << "\n\n" << table_heading() << (layout_.has_alerts ? "  ALERTS\n" : "\n");
  }
}

std::string RowWriter::table_heading() const {
  if (layout_.is_contact) {
    return fmt::format(pulse_layout, "TIME", "HEART/MIN", "BREATHS/MIN", "SPO2 %", "RMSSD MS",
                       "SDNN MS", "QUALITY");
  }
  std::string others;
  for (const VitalDefinition* vital : layout_.other_vitals) {
    others +=
        fmt::format("{:>8}  ", fmt::format("{} {}", vital->labels.terminal, vital->unit.symbol));
  }
  return fmt::format(table_layout, "TIME", "HEART/MIN", "BREATHS/MIN", "DISTANCE", "MOTION", others,
                     "BED", layout_.has_alerts ? widest_state : 0);
}

std::string RowWriter::table_line(const Row& row, const Totals& before) const {
  std::string line = layout_.is_contact ? pulse_row(row.reading) : table_row(row.reading, layout_);
  if (layout_.has_alerts) line += "  " + alerts_cell(row, before);
  return line;
}

void RowWriter::write(const Row& row, const Totals& before) {
  if (before.seconds == 0) begin();
  if (format_ == Format::csv) out_ << csv_row(fields_of(row, layout_.has_alerts)) << '\n';
  if (format_ == Format::json)
    out_ << json_row(fields_of(row, layout_.has_alerts), row.reading) << '\n';
  if (format_ == Format::table) out_ << table_line(row, before) << '\n';
}

void RowWriter::finish(const Totals& totals) {
  if (totals.seconds == 0) begin();
  if (format_ == Format::table && totals.seconds > 0) write_summary(totals);
  out_.flush();
}

void RowWriter::write_summary(const Totals& totals) {
  out_ << fmt::format("\nHeart:     {}\nBreathing: {}\n",
                      rate_summary(totals.heart, totals.seconds),
                      rate_summary(totals.breathing, totals.seconds));
  if (!layout_.is_contact) {
    out_ << fmt::format("Occupied:  {} of {} s\nApneas:    {}\n", totals.occupied_s, totals.seconds,
                        totals.apneas);
  }
  if (!layout_.has_alerts) return;
  std::vector<std::string> counts;
  counts.reserve(totals.alerts_raised.size());
  for (const auto& [title, times] : totals.alerts_raised)
    counts.push_back(fmt::format("{} x{}", title, times));
  if (counts.empty()) counts.emplace_back("none raised");
  out_ << fmt::format("Alerts:    {}\n", fmt::join(counts, ", "));
}

}  // namespace vitals::analyze

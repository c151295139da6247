#include "sensors/formats/edf/annotations.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

#include "pipeline/core/printable.h"
#include "sensors/formats/edf/header.h"
#include "sensors/formats/recording/header_text.h"
#include "sensors/transport/io/files.h"

namespace vitals {
namespace edf {
namespace {

constexpr std::string_view after_onset = "\x15";
constexpr std::string_view after_text = "\x14";
constexpr std::string_view after_list("\0", 1);
constexpr double epoch_s = 30;  // the span of a record, as in the scoring of sleep

// The header holds whole seconds. The rest is added to every onset.
struct HeaderStart {
  std::string long_date = "X";
  std::string date = "01.01.85";
  std::string time = "00.00.00";
  double fraction_s = 0;
};

HeaderStart header_start(std::optional<StartTime> start) {
  constexpr long double year_9999_s = 2.5e11;
  constexpr std::array months{"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                              "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
  HeaderStart fields;
  if (!start || !start->is_wall_time || !(std::abs(start->time_s) < year_9999_s)) return fields;
  const int64_t start_ms = std::llround(start->time_s * 1000);
  const std::chrono::sys_time<std::chrono::milliseconds> moment{
      std::chrono::milliseconds(start_ms)};
  const auto day = std::chrono::floor<std::chrono::days>(moment);
  const std::chrono::hh_mm_ss clock(moment - day);
  fields.time = fmt::format("{:02}.{:02}.{:02}", clock.hours().count(), clock.minutes().count(),
                            clock.seconds().count());
  fields.fraction_s = static_cast<double>(clock.subseconds().count()) / 1000;
  const std::chrono::year_month_day date(day);
  const int year(date.year());
  const unsigned month(date.month());
  const unsigned day_of_month(date.day());
  if (year < 1985 || year > 2084) return fields;  // which are all that the header can hold
  fields.long_date = fmt::format("{:02}-{}-{}", day_of_month, months.at(month - 1), year);
  fields.date = fmt::format("{:02}.{:02}.{:02}", day_of_month, month, year % 100);
  return fields;
}

std::string header_text(const HeaderStart& start, size_t records, size_t samples) {
  return fmt::format("{:8}{:80}{:80}{}{}{:<8}{:44}{:<8}{:<8}{:<4}", "0", "X X X X",
                     fmt::format("Startdate {} X X vitalsd", start.long_date), start.date,
                     start.time, 2 * fixed_header_bytes, "EDF+C", records, epoch_s, 1) +
         fmt::format("{:16}{:88}{:<8}{:<8}{:<8}{:<8}{:80}{:<8}{:32}", annotations_label, "", -1, 1,
                     -32768, 32767, "", samples, "");
}

std::string list_of(const Annotation& annotation, double fraction_s) {
  constexpr size_t longest_text = 500;
  return fmt::format("{:+.3f}{}{:.3f}{}{}{}{}", annotation.onset_s + fraction_s, after_onset,
                     annotation.duration_s, after_text, printable(annotation.text, longest_text),
                     after_text, after_list);
}

void check_writable(const std::filesystem::path& path, double duration_s,
                    const std::vector<Annotation>& annotations) {
  const auto is_span = [](double time_s) {
    return time_s >= 0 && time_s <= channels::longest_recording_s;
  };
  if (!is_span(duration_s) || !std::ranges::all_of(annotations, [&](const Annotation& annotation) {
        return is_span(std::abs(annotation.onset_s)) && is_span(annotation.duration_s);
      })) {
    throw invalid_argument(about(path, "the times of annotations must lie within 100 days"));
  }
  if (is_absent(path)) return;
  const auto earlier = header_of_annotations(path);
  if (earlier && earlier->is_from_vitalsd) return;
  throw Error(Error::Kind::already_exists,
              about(path, "it exists, and is no earlier file of annotations; choose another name"));
}

}  // namespace

std::vector<Annotation> parse_annotations(std::string_view bytes) {
  std::vector<Annotation> annotations;
  while (bytes.starts_with('+') || bytes.starts_with('-')) {
    std::string_view list = take_until(bytes, after_list);
    std::string_view times = take_until(list, after_text);
    const auto onset_s = number_in<double>(take_until(times, after_onset));
    if (!onset_s) break;
    const double duration_s = number_in<double>(times).value_or(0);
    do {
      annotations.push_back({*onset_s, duration_s, std::string(take_until(list, after_text))});
    } while (!unpadded(list).empty() && !list.starts_with(after_text));
  }
  return annotations;
}

}  // namespace edf

void write_edf_annotations(const std::filesystem::path& path, std::optional<StartTime> start,
                           double duration_s, std::vector<Annotation> annotations) {
  edf::check_writable(path, duration_s, annotations);
  std::ranges::sort(annotations, {}, &Annotation::onset_s);
  const edf::HeaderStart fields = edf::header_start(start);

  // An annotation may be in any record, and records are all of one size, so they get equal shares.
  std::vector<std::string> records(
      static_cast<size_t>(std::max(1.0, std::ceil(duration_s / edf::epoch_s))));
  for (size_t index = 0; index < records.size(); ++index) {
    records[index] = fmt::format("+{0:.3f}{1}{1}{2}",
                                 static_cast<double>(index) * edf::epoch_s + fields.fraction_s,
                                 edf::after_text, edf::after_list);
  }
  for (size_t index = 0; index < annotations.size(); ++index) {
    records[index * records.size() / annotations.size()] +=
        edf::list_of(annotations[index], fields.fraction_s);
  }
  const size_t samples = std::ranges::max(records, {}, &std::string::size).size() / 2 + 1;
  std::string content = edf::header_text(fields, records.size(), samples);
  for (const std::string& record : records) {
    content.append(record).append(2 * samples - record.size(), '\0');
  }
  replace_file(path, content);
}

}  // namespace vitals

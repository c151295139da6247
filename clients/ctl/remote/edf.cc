#include <cmath>
#include <ctime>
#include <limits>

#include <edflib.h>
#include <fmt/core.h>

#include "clients/ctl/remote/export.h"
#include "sensors/formats/schema/enum_word.h"
#include "sensors/formats/vrec/format.h"

namespace vitals::remote {
namespace {

namespace fs = std::filesystem;

constexpr size_t most_signals = 64;
constexpr double largest_value = 9'999'998;  // a bound has 8 characters
constexpr double longest_s = 31.0 * 24 * 3600;
constexpr double annotation_ticks_per_s = 10'000;
constexpr double nan = std::numeric_limits<double>::quiet_NaN();

// What the header must say before the first sample is written.
struct Survey {
  FrameFormat format;
  v1::FrameOrigin origin;
  std::time_t start_unix_s = 0;
  FrameTime start{};
  std::vector<double> low;
  std::vector<double> high;
};

vrec::Reader quiet_reader(const fs::path& recording) {
  return {InputFile(recording), [](const std::string& /*warning*/) {}};
}

Survey survey_of(const fs::path& recording) {
  vrec::Reader reader = quiet_reader(recording);
  const auto refusal = [&](std::string_view why) { return reader.file().bad_data(why); };
  std::optional<Frame> frame = reader.next();
  if (!frame) throw refusal("it holds no frames");
  const size_t signals = frame->format->row_size();
  if (frame->format->range || signals > most_signals) {
    throw refusal(
        "EDF+ is for waveforms; export this as CSV, or record with --tap breath_wave.wave");
  }
  Survey survey{*frame->format, reader.origin(),           reader.receive_time().seconds(),
                frame->time,    std::vector(signals, nan), std::vector(signals, nan)};
  for (; frame; frame = reader.next()) {
    if (frame->format->channels != survey.format.channels || frame->format->row_size() != signals) {
      throw refusal("its channels change on the way; export it as CSV");
    }
    if (to_seconds(frame->time - survey.start) > longest_s)
      throw refusal("it is over 31 days long");
    for (size_t i = 0; i < frame->values.size(); ++i) {
      const double value = frame->values[i];
      if (std::abs(value) > largest_value) throw refusal("its values are too large for EDF+");
      survey.low[i % signals] = std::fmin(survey.low[i % signals], value);
      survey.high[i % signals] = std::fmax(survey.high[i % signals], value);
    }
  }
  return survey;
}

// Takes rows at any times, and writes records of one second at a whole rate.
class EdfWriter {
 public:
  EdfWriter(const fs::path& path, const Survey& survey)
      : path_(path),
        rate_hz_(std::max(1, static_cast<int>(std::ceil(survey.format.rate_hz - 1e-6)))),
        record_(survey.low.size()),
        last_(survey.low.size(), nan),
        handle_(edfopen_file_writeonly(path.c_str(), EDFLIB_FILETYPE_EDFPLUS,
                                       static_cast<int>(record_.size()))) {
    check(handle_);
    for (int signal = 0; signal < std::ssize(record_); ++signal) describe(signal, survey);
    std::tm start{};
    localtime_r(&survey.start_unix_s, &start);
    edf_set_startdatetime(handle_, start.tm_year + 1900, start.tm_mon + 1, start.tm_mday,
                          start.tm_hour, start.tm_min, start.tm_sec);
    edf_set_equipment(handle_, ("vitalsd " + enum_word(survey.origin.provenance())).c_str());
  }
  EdfWriter(const EdfWriter&) = delete;
  EdfWriter& operator=(const EdfWriter&) = delete;
  ~EdfWriter() { edfclose_file(handle_); }

  // Samples between two rows lie on the line between them, unless rows are missing there.
  void add(double time_s, const std::vector<double>& row, double period_s) {
    if (time_s <= last_time_s_) return;
    const bool follows = time_s - last_time_s_ <= 2 * period_s;
    std::vector<double> sample(row.size());
    while (next_time_s() <= time_s + 1e-7) {
      const double back = (time_s - next_time_s()) / (time_s - last_time_s_);
      const bool is_on_row = time_s - next_time_s() < 1e-7;
      for (size_t i = 0; i < row.size(); ++i) {
        const double between = follows ? std::lerp(row[i], last_[i], back) : nan;
        sample[i] = is_on_row ? row[i] : between;
      }
      put(sample);
    }
    last_ = row;
    last_time_s_ = time_s;
  }

  void finish() {
    while (!record_.front().empty()) put(std::vector(record_.size(), nan));
    end_gap();
  }

 private:
  void check(int result) const {
    if (result < 0) throw Error(Error::Kind::unavailable, about(path_, "EDFlib cannot write it"));
  }

  void describe(int signal, const Survey& survey) {
    const FrameFormat& format = survey.format;
    const size_t channel = format.is_complex ? signal / 2 : signal;
    std::string label = channel < format.channels.size() ? format.channels[channel] : "signal";
    if (label == "wave") label = survey.origin.edge().substr(0, survey.origin.edge().find('.'));
    if (format.is_complex) label += signal % 2 == 0 ? " I" : " Q";
    // The bounds are rounded outwards to what the header can hold.
    const double low = std::isnan(survey.low[signal]) ? 0 : survey.low[signal];
    const double high = std::isnan(survey.high[signal]) ? 0 : survey.high[signal];
    const double scale = std::max(-low, high) < 99 ? 1e4 : 1;
    floors_.push_back((std::floor(low * scale) - 1) / scale);
    check(edf_set_physical_minimum(handle_, signal, floors_.back()));
    check(edf_set_physical_maximum(handle_, signal, (std::ceil(high * scale) + 1) / scale));
    check(edf_set_digital_minimum(handle_, signal, std::numeric_limits<int16_t>::min()));
    check(edf_set_digital_maximum(handle_, signal, std::numeric_limits<int16_t>::max()));
    check(edf_set_samplefrequency(handle_, signal, rate_hz_));
    check(edf_set_label(handle_, signal, label.c_str()));
    check(edf_set_physical_dimension(handle_, signal, format.unit.c_str()));
  }

  double next_time_s() const { return static_cast<double>(samples_) / rate_hz_; }

  // EDF has no missing value. One is written as the signal's lower bound, under an annotation.
  void put(const std::vector<double>& sample) {
    if (std::ranges::none_of(sample, [](double value) { return std::isnan(value); })) {
      end_gap();
    } else if (!gap_start_s_) {
      gap_start_s_ = next_time_s();
    }
    ++samples_;
    for (size_t i = 0; i < sample.size(); ++i) {
      record_[i].push_back(std::isnan(sample[i]) ? floors_[i] : sample[i]);
      if (std::ssize(record_[i]) < rate_hz_) continue;
      check(edfwrite_physical_samples(handle_, record_[i].data()));
      record_[i].clear();
    }
  }

  void end_gap() {
    if (!gap_start_s_) return;
    const double start_s = *std::exchange(gap_start_s_, {});
    check(edfwrite_annotation_utf8(handle_, std::llround(start_s * annotation_ticks_per_s),
                                   std::llround((next_time_s() - start_s) * annotation_ticks_per_s),
                                   "No data"));
  }

  fs::path path_;
  int rate_hz_;
  std::vector<std::vector<double>> record_;  // by signal
  std::vector<double> floors_;
  std::vector<double> last_;
  double last_time_s_ = -1e9;
  int64_t samples_ = 0;
  std::optional<double> gap_start_s_;
  int handle_;
};

}  // namespace

void write_edf(const fs::path& recording, const fs::path& path) {
  const Survey survey = survey_of(recording);
  EdfWriter writer(path, survey);
  vrec::Reader reader = quiet_reader(recording);
  while (const auto frame = reader.next()) {
    const size_t width = frame->format->row_size();
    for (size_t row = 0; row < frame->rows(); ++row) {
      const float* first = &frame->values[row * width];
      writer.add(to_seconds(frame->time_of_row(row) - survey.start), {first, first + width},
                 1 / frame->format->rate_hz);
    }
  }
  writer.finish();
}

}  // namespace vitals::remote

#pragma once

#include <string>
#include <vector>

#include <fmt/format.h>

#include "sensors/core/bytes.h"

// Files as recorders and NumPy write them, with room for their mistakes.
namespace vitals::test {

struct EdfSignal {
  std::string label{};
  std::string unit{};
  size_t rate_hz = 10;
  std::vector<int32_t> digital{};  // a hundredth of the unit each
  std::string physical_high = "327.67";
};

// Its records last a second.
struct Edf {
  std::vector<EdfSignal> signals{};
  bool is_bdf = false;
  std::string recording = "Startdate 02-MAR-2024 X X X";
  std::string date_and_time = "02.03.2422.30.15";
  std::string stated_records{};    // empty for the true number
  std::vector<double> onsets_s{};  // with these, it is EDF+D

  std::string bytes() const {
    constexpr size_t annotation_samples = 10;
    const size_t width = is_bdf ? 3 : 2;
    const size_t records = signals.front().digital.size() / signals.front().rate_hz;
    std::vector<EdfSignal> all = signals;
    if (!onsets_s.empty()) all.push_back({"EDF Annotations", "", annotation_samples});
    std::string text = fmt::format(
        "{}{:80}{:80}{:16}{:<8}{:44}{:8}{:8}{:<4}", is_bdf ? "\377BIOSEMI" : "0       ", "X X X X",
        recording, date_and_time, 256 * (all.size() + 1), onsets_s.empty() ? "" : "EDF+D",
        stated_records.empty() ? std::to_string(records) : stated_records, "1", all.size());
    const auto put = [&](size_t size, auto field_of) {
      for (const EdfSignal& signal : all) {
        const std::string field = field_of(signal);
        text.append(field).append(size - field.size(), ' ');
      }
    };
    const auto constant = [](const char* field) { return [=](const EdfSignal&) { return field; }; };
    put(16, [](const EdfSignal& signal) { return signal.label; });
    put(80, constant(""));
    put(8, [](const EdfSignal& signal) { return signal.unit; });
    put(8, constant("-327.68"));
    put(8, [](const EdfSignal& signal) { return signal.physical_high; });
    put(8, constant("-32768"));
    put(8, constant("32767"));
    put(80, constant(""));
    put(8, [](const EdfSignal& signal) { return std::to_string(signal.rate_hz); });
    put(32, constant(""));
    for (size_t record = 0; record < records; ++record) {
      for (const EdfSignal& signal : signals) {
        for (size_t at = record * signal.rate_hz; at < (record + 1) * signal.rate_hz; ++at) {
          text += as_text(pack(signal.digital.at(at))).substr(0, width);
        }
      }
      if (onsets_s.empty()) continue;
      const std::string onset = fmt::format("+{}\x14\x14", onsets_s.at(record));
      text.append(onset).append(annotation_samples * width - onset.size(), '\0');
    }
    return text;
  }
};

inline std::string npy_file(std::string_view type, std::string_view shape, ByteView data,
                            bool is_by_column = false) {
  const std::string header =
      fmt::format("{{'descr': '{}', 'fortran_order': {}, 'shape': ({}), }}\n", type,
                  is_by_column ? "True" : "False", shape);
  return fmt::format("\x93NUMPY{}{}{}",
                     as_text(pack(uint8_t{1}, uint8_t{0}, static_cast<uint16_t>(header.size()))),
                     header, as_text(data));
}

}  // namespace vitals::test

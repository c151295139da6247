#pragma once

#include <iosfwd>
#include <map>
#include <string>

#include "pipeline/core/reading.h"
#include "pipeline/core/sensor_kind.h"

namespace vitals::analyze {

enum class Format { table, csv, json };

// Such as "2:05" or "1:02:05".
std::string clock_text(double time_s);

// Such as "warming up".
std::string in_words(Status status);

// Writes a row for each reading. The table also has a heading and a summary.
class RowWriter {
 public:
  RowWriter(std::ostream& out, Format format, SensorKind kind, std::string description);

  void write(const Reading& reading);
  void finish();

 private:
  // Counts of each rate in tenths, which give the median in bounded memory.
  using Histogram = std::map<int64_t, uint64_t>;

  void begin();
  void tally(const Reading& reading);

  std::ostream& out_;
  Format format_;
  bool is_contact_;  // so the table tells of the pulse, and not of the bed
  std::string description_;
  uint64_t seconds_ = 0;
  uint64_t occupied_s_ = 0;
  uint64_t apneas_ = 0;
  bool in_apnea_ = false;
  Histogram heart_;
  Histogram breathing_;
};

}  // namespace vitals::analyze

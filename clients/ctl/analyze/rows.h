#pragma once

#include <iosfwd>
#include <map>
#include <string>
#include <vector>

#include "clients/ctl/analyze/row.h"
#include "pipeline/core/vital_table.h"

namespace vitals::analyze {

enum class Format { table, csv, json };

// Such as "2:05" or "1:02:05".
std::string clock_text(double time_s);

// Such as "warming up".
std::string in_words(Status status);

// Which columns there are.
struct Layout {
  bool is_contact = false;  // so the table tells of the pulse, and not of the bed
  bool has_alerts = false;
  std::vector<const VitalDefinition*> other_vitals{};  // that the table of a bed also shows
};

// Writes a line for each row. The table also has a heading and a summary.
class RowWriter {
 public:
  RowWriter(std::ostream& out, Format format, Layout layout, std::string description);

  void write(const Row& row);
  void finish();

 private:
  // Counts of each rate in tenths, which give the median in bounded memory.
  using Histogram = std::map<int64_t, uint64_t>;

  void begin();
  void tally(const Row& row);
  std::string table_heading() const;
  std::string table_line(const Row& row) const;

  std::ostream& out_;
  Format format_;
  Layout layout_;
  std::string description_;
  uint64_t seconds_ = 0;
  uint64_t occupied_s_ = 0;
  uint64_t apneas_ = 0;
  bool in_apnea_ = false;
  Histogram heart_;
  Histogram breathing_;
  std::vector<Alert> active_before_;               // in the last row
  std::map<std::string, uint64_t> alerts_raised_;  // by title
};

}  // namespace vitals::analyze

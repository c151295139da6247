#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "clients/ctl/analyze/totals.h"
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

  // `before` are the totals of the rows before it.
  void write(const Row& row, const Totals& before);
  void finish(const Totals& totals);

 private:
  void begin();
  void write_summary(const Totals& totals);
  std::string table_heading() const;
  std::string table_line(const Row& row, const Totals& before) const;

  std::ostream& out_;
  Format format_;
  Layout layout_;
  std::string description_;
};

}  // namespace vitals::analyze

#pragma once

#include <string>
#include <vector>

// A row of units between a table's names and its data.
namespace vitals::table {

// Whether each cell is a unit in common use, or empty.
bool are_units(const std::vector<std::string>& cells);

// For units that are not known: whether only the row above has the names of a time or a signal.
bool has_names_above(const std::vector<std::string>& cells, const std::vector<std::string>& above);

// Whether a name ends in what a belt gives in place of a length, such as "mV" or "counts".
bool ends_in_electrical_unit(const std::string& name);

}  // namespace vitals::table

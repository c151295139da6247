#pragma once

#include <cstring>
#include <map>
#include <string>

namespace vitals {

// Puts "bed-2" before "bed-10".
struct CountingOrder {
  bool operator()(const std::string& a, const std::string& b) const {
    return strverscmp(a.c_str(), b.c_str()) < 0;
  }
};

template <class Value>
using ById = std::map<std::string, Value, CountingOrder>;

// Ids stand in labels, logs, paths and commands, so they need no quoting anywhere. Throws Error.
void check_id(const std::string& id, const std::string& field);

// For names of people and beds: one line of up to 100 characters. Throws Error.
void check_name(const std::string& name, const std::string& field);

}  // namespace vitals

#pragma once

#include <cstring>
#include <map>
#include <string>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"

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

// Throws Error when the id is unknown. `field` is where the caller got it from.
template <class Value>
const Value& find_by_id(const ById<Value>& all, std::string_view what, const std::string& id,
                        const std::string& field) {
  constexpr size_t longest_problem = 400;
  check_id(id, field);
  if (const auto found = all.find(id); found != all.end()) return found->second;
  const auto known = names_of(all, [](const auto& entry) { return entry.first; });
  throw Error(Error::Kind::not_found, printable(unknown_name(what, id, known), longest_problem),
              field);
}

// For names of people and beds: one line of up to 100 characters. Throws Error.
void check_name(const std::string& name, const std::string& field);

}  // namespace vitals

#pragma once

#include <algorithm>
#include <string>

#include "clients/ctl/remote/output.h"
#include "sensors/formats/schema/enum_word.h"
#include "vitals/v1/vitals.pb.h"

// What many tables have in common.
namespace vitals::remote {

inline Cell dash() { return {"-", Tone::faint}; }

template <class Enum>
std::string words(Enum value) {
  std::string text = enum_word(value);
  std::ranges::replace(text, '_', ' ');
  return text;
}

inline Table with_headings(std::initializer_list<const char*> names) {
  Row row;
  for (const char* name : names) row.push_back({name, Tone::heading});
  return {row};
}

inline Cell origin(v1::Provenance provenance) {
  if (provenance == v1::PROVENANCE_UNSPECIFIED) return dash();
  return {words(provenance), provenance == v1::PROVENANCE_DEVICE ? Tone::plain : Tone::caution};
}

}  // namespace vitals::remote

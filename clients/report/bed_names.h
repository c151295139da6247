#pragma once

#include <string>
#include <vector>

#include "clients/report/words.h"

namespace vitals::report {

struct NamedBed {
  std::string daemon;
  std::string id;
  std::string display_name;

  const std::string& given_name() const { return display_name.empty() ? id : display_name; }
};

// As the nurse station calls it: a name that two beds share must not send anyone to the wrong one.
inline std::string name_among(const NamedBed& bed, const std::vector<NamedBed>& ward) {
  bool needs_daemon = false;
  bool needs_id = false;
  for (const NamedBed& other : ward) {
    if (other.given_name() != bed.given_name()) continue;
    needs_daemon |= other.daemon != bed.daemon;
    needs_id |= other.daemon == bed.daemon && other.id != bed.id;
  }
  return joined({bed.given_name(), needs_daemon ? bed.daemon : "", needs_id ? bed.id : ""});
}

}  // namespace vitals::report

#include "pipeline/graph/registry.h"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"

namespace vitals {
namespace {

std::vector<StageType>& registered() {
  static std::vector<StageType> types;
  return types;
}

}  // namespace

const std::vector<StageType>& stage_types() { return registered(); }

const StageType& stage_type(std::string_view name) {
  const auto found = std::ranges::find(registered(), name, &StageType::name);
  if (found != registered().end()) return *found;
  throw invalid_argument(
      unknown_name("stage type", name, names_of(registered(), &StageType::name)));
}

void add_stage_type(const StageType& type) {
  const auto place = std::ranges::lower_bound(registered(), type.name, {}, &StageType::name);
  if (place != registered().end() && place->name == type.name) {
    throw invalid_argument(fmt::format("two stage types are named '{}'; rename one", type.name));
  }
  registered().insert(place, type);
}

}  // namespace vitals

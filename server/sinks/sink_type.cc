#include "server/sinks/sink_type.h"

#include <algorithm>

namespace vitals {
namespace {

std::vector<SinkType>& registered_sinks() {
  static std::vector<SinkType> types;
  return types;
}

}  // namespace

bool register_sink(SinkType type) {
  registered_sinks().push_back(std::move(type));
  std::ranges::sort(registered_sinks(), {}, &SinkType::key);
  return true;
}

std::span<const SinkType> sink_types() { return registered_sinks(); }

}  // namespace vitals

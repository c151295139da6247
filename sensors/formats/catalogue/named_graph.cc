#include "sensors/formats/catalogue/named_graph.h"

#include <algorithm>
#include <filesystem>

#include "pipeline/graph/builtin_graphs.h"
#include "sensors/formats/schema/graph_schema.h"

namespace vitals {

bool is_builtin_graph(std::string_view name) {
  return std::ranges::count(builtin_graphs(), name, &GraphSpec::name) > 0;
}

GraphSpec named_graph(const std::string& name) {
  std::error_code ignored;
  const bool is_path = name.find_first_of("./") != std::string::npos ||
                       (!is_builtin_graph(name) && std::filesystem::exists(name, ignored));
  return is_path ? read_graph_file(name) : builtin_graph(name);
}

}  // namespace vitals

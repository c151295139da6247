#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "pipeline/graph/stage.h"

namespace vitals {

struct StageType {
  std::string_view name;
  std::string_view help;
  // A new stage with default parameters. Its ports and parameters describe the type.
  std::unique_ptr<Stage> (*make)();
};

// Sorted by name.
const std::vector<StageType>& stage_types();

// Throws Error when no type has this name.
const StageType& stage_type(std::string_view name);

void add_stage_type(const StageType& type);

// Define one at namespace scope, beside the stage's class.
template <class ConcreteStage>
struct Registration {
  Registration(std::string_view name, std::string_view help) {
    add_stage_type(
        {name, help, []() -> std::unique_ptr<Stage> { return std::make_unique<ConcreteStage>(); }});
  }
};

}  // namespace vitals

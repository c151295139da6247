#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "pipeline/graph/graph_spec.h"

namespace vitals {

class Stage;

struct ParameterInfo {
  std::string_view name;
  std::string_view unit{};
  ParameterValue initial;  // the default; its type is the parameter's type
  double min = 0;          // of a number, or of each number in a list
  double max = 0;
  std::string_view help;
};

// What a parameter accepts, such as "a number from 5 to 60".
std::string allowed_values(const ParameterInfo& info);

class ParameterSlot {
 public:
  ParameterSlot(Stage* owner, ParameterInfo info);
  ParameterSlot(const ParameterSlot&) = delete;
  ParameterSlot& operator=(const ParameterSlot&) = delete;
  ~ParameterSlot() = default;

  const ParameterInfo& info() const { return info_; }
  // Throws Error when the value has the wrong type or is out of range.
  void set(const ParameterValue& value);

 protected:
  ParameterValue value_;

 private:
  ParameterInfo info_;
};

// A setting of a stage, declared once as a member. Call it to read it.
template <class T = double>
class Parameter : public ParameterSlot {
 public:
  using ParameterSlot::ParameterSlot;
  const T& operator()() const { return std::get<T>(value_); }
};

// Throws Error, naming both, unless `low` is less than `high`.
void require_below(const Parameter<>& low, const Parameter<>& high);

}  // namespace vitals

#pragma once

#include <array>
#include <string_view>

namespace vitals {

// The kind of patient, which decides the default limits and the rates that estimators look for.
enum class Profile { adult, child, infant };

inline constexpr std::array all_profiles{Profile::adult, Profile::child, Profile::infant};

// A value for each profile.
template <class Value>
struct ByProfile {
  Value adult{};
  Value child{};
  Value infant{};

  static constexpr ByProfile all(Value value) { return {value, value, value}; }
  constexpr const Value& operator[](Profile profile) const {
    if (profile == Profile::adult) return adult;
    return profile == Profile::child ? child : infant;
  }
};

constexpr std::string_view to_string(Profile profile) {
  return ByProfile<std::string_view>{"adult", "child", "infant"}[profile];
}

}  // namespace vitals

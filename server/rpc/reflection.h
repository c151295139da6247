#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace vitals {

inline constexpr std::string_view reflection_service = "grpc.reflection.v1alpha.ServerReflection";

// Answers one serialised request of gRPC's reflection protocol. The library's own service cannot,
// since it lists only services with generated stubs. Throws Error if the request is unreadable.
std::string answer_reflection(const std::string& request, const std::vector<std::string>& services);

}  // namespace vitals

#pragma once

#include <cstdint>
#include <string>

#include "sensors/transport/http/message.h"

// The parameters of a request's query. Each throws Error, naming the parameter.
namespace vitals::ward {

std::string parameter(const http::Request& request, const std::string& name);
// Empty if it is absent.
std::string optional_parameter(const http::Request& request, const std::string& name);
int32_t number_parameter(const http::Request& request, const std::string& name, int32_t least,
                         int32_t most);

}  // namespace vitals::ward

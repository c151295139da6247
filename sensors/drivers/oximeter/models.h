#pragma once

#include <array>
#include <string_view>

#include "sensors/transport/serial/serial_port.h"

namespace vitals::oximeter {

enum class Model { contec_legacy, contec_v7, berrymed, nonin, nonin_16_bit };

struct ModelInfo {
  std::string_view key;
  std::string_view name;
  LineSettings line;
  double rate_hz;
};

// In the order of Model.
inline constexpr std::array<ModelInfo, 5> models{{
    {"contec_legacy", "Contec oximeter, legacy protocol", {19'200, true}, 60},
    {"contec_v7", "Contec oximeter, protocol V7", {115'200}, 60},
    {"berrymed", "BerryMed oximeter", {115'200}, 100},
    {"nonin", "Nonin oximeter, format 2", {9600}, 75},
    {"nonin_16_bit", "Nonin oximeter, format 7", {9600}, 75},
}};

constexpr const ModelInfo& info_of(Model model) { return models.at(static_cast<size_t>(model)); }

}  // namespace vitals::oximeter

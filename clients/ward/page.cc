#include "clients/ward/page.h"

#include <fmt/core.h>

#include "pipeline/core/error.h"
#include "pipeline/core/vital_table.h"

namespace vitals::ward {
namespace {

std::string media_type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html";
  if (name.ends_with(".css")) return "text/css";
  if (name.ends_with(".svg")) return "image/svg+xml";
  return "text/javascript";
}

// The part of the vital table that the page reads, as page/vitals.d.ts describes it.
std::string vitals_module() {
  std::string rows;
  for (const VitalDefinition& vital : vital_table) {
    rows += fmt::format(
        R"({{name: "{}", key: "{}", field: "{}", unit: "{}", symbol: "{}", title: "{}", )"
        R"(label: "{}", decimals: {}, isAlwaysShown: {}, usual: [{}, {}], greatest: {}}},)",
        vital.name, vital.key, vital.field(), vital.unit.suffix, vital.unit.symbol,
        vital.labels.title, vital.labels.tile, vital.live_decimals, vital.is_always_shown(),
        vital.usual.low, vital.usual.high, vital.possible.high);
  }
  return fmt::format("export const VITALS = [{}];\n", rows);
}

}  // namespace

http::Response page_response(std::string_view path) {
  if (path == "/vitals.js") {
    return {.content_type = "text/javascript; charset=utf-8", .body = vitals_module()};
  }
  const auto file = page_files().find(path == "/" ? "index.html" : path.substr(1));
  if (file == page_files().end()) {
    throw Error(Error::Kind::not_found, "there is no such page; the nurse station is at /");
  }
  return {.content_type = media_type_of(file->first) + "; charset=utf-8",
          .body = std::string(file->second)};
}

}  // namespace vitals::ward

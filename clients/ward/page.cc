#include "clients/ward/page.h"

#include <set>

#include <fmt/core.h>

#include "pipeline/beds/alert_table.h"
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

// This and the next are the parts of two tables that the page reads. See page/vitals.d.ts.
std::string vital_rows() {
  std::string rows;
  for (const VitalDefinition& vital : vital_table) {
    rows += fmt::format(
        R"({{name: "{}", key: "{}", field: "{}", unit: "{}", symbol: "{}", title: "{}", )"
        R"(label: "{}", decimals: {}, isAlwaysShown: {}, usual: [{}, {}], greatest: {}}},)",
        vital.name, vital.key, vital.field(), vital.unit.suffix, vital.unit.symbol,
        vital.labels.title, vital.labels.tile, vital.live_decimals, vital.is_always_shown(),
        vital.usual.low, vital.usual.high, vital.possible.high);
  }
  return rows;
}

std::string setting_rows() {
  std::string rows;
  std::set<std::string_view> keys;
  for (const AlertDefinition& alert : alert_table()) {
    const RuleDefinition& rule = alert.rule;
    if (rule.key.empty() || !keys.insert(rule.key).second) continue;
    rows += fmt::format(
        R"({{key: "{}", title: "{}", isAboutPatient: {}, delaysS: [{}, {}], mayHaveHours: {}}},)",
        rule.key, rule.vital != nullptr ? rule.vital->labels.title : alert.title,
        is_about_patient(rule.key), rule.delays_s.low, rule.delays_s.high, rule.may_have_hours);
  }
  return rows;
}

std::string vitals_module() {
  return fmt::format("export const VITALS = [{}];\nexport const SETTINGS = [{}];\n", vital_rows(),
                     setting_rows());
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

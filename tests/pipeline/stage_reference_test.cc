#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "pipeline/graph/builtin_graphs.h"
#include "pipeline/graph/registry.h"
#include "tests/support/paths.h"

namespace vitals {
namespace {

std::string diagram(const GraphSpec& graph) {
  std::string text =
      fmt::format("### `{}`\n\n| Stage | Type | Fed by |\n|---|---|---|\n", graph.name);
  for (const StageSpec& stage : graph.stages) {
    std::vector<std::string> feeds;
    feeds.reserve(stage.inputs.size());
    for (const auto& [port, edge] : stage.inputs) feeds.push_back(fmt::format("`{}`", edge));
    text += fmt::format("| `{0}` | [`{1}`](#{1}) | {2} |\n", stage.name, stage.type,
                        fmt::join(feeds, ", "));
  }
  return text + "\n";
}

std::string description(const StageType& type) {
  const auto stage = type.make();
  std::string text = fmt::format(
      "### `{}`\n\n{}\n\n| | Name | Takes | Meaning |\n|---|---|---|---|\n", type.name, type.help);
  const auto add_port = [&](std::string_view role, const PortInfo& port) {
    text += fmt::format("| {} | `{}` | {}{} | {} |\n", role, port.name, port.type,
                        port.optional ? ", optional" : "", port.help);
  };
  for (const InputPort* port : stage->inputs()) add_port("in", port->info());
  for (const OutputPort* port : stage->outputs()) add_port("out", port->info());
  for (const ParameterSlot* parameter : stage->parameters()) {
    const ParameterInfo& info = parameter->info();
    text +=
        fmt::format("| set | `{}` | {}; default {}{}{} | {} |\n", info.name, allowed_values(info),
                    to_string(info.initial), info.unit.empty() ? "" : " ", info.unit, info.help);
  }
  return text + "\n";
}

std::string reference_page() {
  std::string text =
      "# Stages\n\n"
      "Generated from the stages' declarations by `tests/pipeline/stage_reference_test.cc`.\n\n"
      "Set a parameter as `STAGE.PARAMETER`, and tap an edge as `STAGE.PORT`, where `STAGE` is "
      "the\n"
      "name in a graph's first column.\n\n## Built-in graphs\n\n";
  for (const GraphSpec& graph : builtin_graphs()) text += diagram(graph);
  text += "## Stage types\n\n";
  for (const StageType& type : stage_types()) {
    if (!type.name.starts_with("test_")) text += description(type);
  }
  text.pop_back();
  return text;
}

TEST(StageReference, IsWhatTheStagesDeclare) {
  std::ostringstream committed;
  committed << std::ifstream(test::source_path("docs/stages.md")).rdbuf();
  if (committed.view() == reference_page()) return;
  const auto fresh = test::program_path("").parent_path().parent_path() / "stages.md";
  std::ofstream(fresh) << reference_page();
  FAIL() << "docs/stages.md is out of date; replace it with " << fresh;
}

}  // namespace
}  // namespace vitals

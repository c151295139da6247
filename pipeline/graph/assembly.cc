#include "pipeline/graph/assembly.h"

#include <algorithm>

#include <fmt/format.h>

#include "pipeline/core/error.h"
#include "pipeline/core/near_miss.h"
#include "pipeline/core/printable.h"
#include "pipeline/graph/registry.h"

namespace vitals {
namespace {

constexpr std::string_view source_name = source_edge.substr(0, source_edge.find('.'));
constexpr size_t longest_problem = 2000;

class SourceStage final : public Stage {
 public:
  Output<Frame> frames{this, "frames", "The sensor's frames."};
};

// Finds a port or a parameter by its name.
template <class Member>
Member& member_named(const std::vector<Member*>& members, std::string_view what,
                     std::string_view name) {
  const auto name_of = [](const Member* member) { return member->info().name; };
  const auto found = std::ranges::find(members, name, name_of);
  if (found != members.end()) return **found;
  throw invalid_argument(unknown_name(what, name, names_of(members, name_of)));
}

class Assembler {
 public:
  explicit Assembler(const GraphSpec& spec) : spec_(spec), progress_(spec.stages.size()) {}

  Assembly run() && {
    if (spec_.stages.size() > most_stages) {
      throw graph_error(
          fmt::format("it has {} stages, and the limit is {}", spec_.stages.size(), most_stages));
    }
    auto source = std::make_unique<SourceStage>();
    assembly_.frames = &source->frames;
    assembly_.edges.push_back({std::string(source_edge), &source->frames});
    assembly_.nodes.push_back({std::string(source_name), std::move(source)});

    for (size_t i = 0; i < spec_.stages.size(); ++i) create(i);
    for (size_t i = 0; i < spec_.stages.size(); ++i) wire(i);
    for (size_t i = 0; i < spec_.stages.size(); ++i) place(i);
    find_readings();
    return std::move(assembly_);
  }

 private:
  enum class Progress { waiting, on_path, placed };

  Error graph_error(std::string_view problem) const {
    return invalid_argument(
        fmt::format("graph '{}': {}", printable(spec_.name), printable(problem, longest_problem)),
        "stages");
  }

  Error stage_error(size_t index, std::string_view field, std::string_view problem) const {
    return invalid_argument(
        fmt::format("graph '{}', stage '{}': {}", printable(spec_.name),
                    printable(spec_.stages[index].name), printable(problem, longest_problem)),
        fmt::format("stages[{}].{}", index, field));
  }

  // Runs `action`, and adds the place to any error.
  template <class Action>
  void at(size_t index, std::string_view field, Action action) const {
    try {
      action();
    } catch (const Error& error) {
      throw stage_error(index, field, error.what());
    }
  }

  size_t index_of(std::string_view name) const {
    return std::ranges::find(spec_.stages, name, &StageSpec::name) - spec_.stages.begin();
  }

  void check_name(size_t index) const {
    const std::string& name = spec_.stages[index].name;
    if (name.empty() || name.size() > 40 ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
      throw stage_error(index, "name", "a name is 1 to 40 lower-case letters, digits or '_'");
    }
    if (name == source_name || index_of(name) != index) {
      throw stage_error(index, "name", "the name is taken; choose another");
    }
  }

  void create(size_t index) {
    check_name(index);
    const StageSpec& wanted = spec_.stages[index];
    at(index, "type", [&] { stages_.push_back(stage_type(wanted.type).make()); });
    Stage& stage = *stages_.back();
    for (const auto& setting : wanted.parameters) {
      at(index, "parameters." + setting.first,
         [&] { member_named(stage.parameters(), "parameter", setting.first).set(setting.second); });
    }
    try {
      stage.prepare();
    } catch (const Error& error) {
      throw stage_error(index, "parameters." + error.field(), error.what());
    }
    for (OutputPort* port : stage.outputs()) {
      assembly_.edges.push_back({fmt::format("{}.{}", wanted.name, port->info().name), port});
    }
  }

  std::string advice_for(const InputPort& input) const {
    std::vector<std::string_view> fitting;
    for (const Edge& edge : assembly_.edges) {
      if (edge.port->info().type == input.info().type) fitting.emplace_back(edge.name);
    }
    if (fitting.empty()) return fmt::format("add a stage that puts out {}", input.info().type);
    return fmt::format("wire it to {}", fmt::join(fitting, " or "));
  }

  void connect(const Stage& stage, std::string_view port, std::string_view edge) const {
    InputPort& input = member_named(stage.inputs(), "input", port);
    const OutputPort& feed = assembly_.edge(edge);
    if (input.connect(feed)) return;
    throw invalid_argument(fmt::format("input '{}' takes {}, but {} carries {}; {}", port,
                                       input.info().type, edge, feed.info().type,
                                       advice_for(input)));
  }

  void wire(size_t index) const {
    const Stage& stage = *stages_[index];
    for (const auto& link : spec_.stages[index].inputs) {
      at(index, "inputs." + link.first, [&] { connect(stage, link.first, link.second); });
    }
    for (const InputPort* input : stage.inputs()) {
      if (input->connected() || input->info().optional) continue;
      throw stage_error(
          index, "inputs",
          fmt::format("input '{}' is loose; {}", input->info().name, advice_for(*input)));
    }
  }

  // Depth first, so that a stage is placed after everything that feeds it.
  void place(size_t index) {
    if (progress_[index] == Progress::placed) return;
    const StageSpec& wanted = spec_.stages[index];
    if (progress_[index] == Progress::on_path) {
      throw stage_error(
          index, "inputs",
          fmt::format("it feeds itself: {} <- {}; remove one of these links",
                      fmt::join(std::ranges::find(path_, wanted.name), path_.end(), " <- "),
                      wanted.name));
    }
    progress_[index] = Progress::on_path;
    path_.emplace_back(wanted.name);
    for (const auto& [port, edge] : wanted.inputs) {
      if (edge != source_edge) place(index_of(edge.substr(0, edge.find('.'))));
    }
    path_.pop_back();
    progress_[index] = Progress::placed;
    for (const auto& [port, edge] : wanted.inputs) {
      std::ranges::find(assembly_.nodes, edge.substr(0, edge.find('.')), &Node::name)->readers |=
          NodeSet{1} << (assembly_.nodes.size() - 1);
    }
    assembly_.nodes.push_back({wanted.name, std::move(stages_[index])});
  }

  void find_readings() {
    size_t count = 0;
    for (const Edge& edge : assembly_.edges) {
      if (const auto* readings = dynamic_cast<const Output<Reading>*>(edge.port)) {
        assembly_.readings = readings;
        ++count;
      }
    }
    if (count == 1) return;
    throw graph_error(
        fmt::format("{} stages put out readings; end it with one stage of type 'report'", count));
  }

  const GraphSpec& spec_;
  std::vector<std::unique_ptr<Stage>> stages_;  // in the order of the spec, until placed
  std::vector<Progress> progress_;
  std::vector<std::string_view> path_;
  Assembly assembly_;
};

}  // namespace

OutputPort& Assembly::edge(std::string_view name) const {
  const auto found = std::ranges::find(edges, name, &Edge::name);
  if (found != edges.end()) return *found->port;
  throw Error(Error::Kind::not_found, unknown_name("edge", name, names_of(edges, &Edge::name)));
}

Assembly assemble(const GraphSpec& spec) { return Assembler(spec).run(); }

void rewire(Assembly& assembly, const GraphSpec& spec) {
  const auto stage_named = [&](std::string_view name) -> Stage& {
    return *std::ranges::find(assembly.nodes, name, &Node::name)->stage;
  };
  for (Edge& edge : assembly.edges) {
    const std::string_view name = edge.name;
    const size_t dot = name.find('.');
    edge.port =
        &member_named(stage_named(name.substr(0, dot)).outputs(), "output", name.substr(dot + 1));
    if (const auto* readings = dynamic_cast<const Output<Reading>*>(edge.port)) {
      assembly.readings = readings;
    }
  }
  assembly.frames = &dynamic_cast<Output<Frame>&>(assembly.edge(source_edge));
  for (const StageSpec& wanted : spec.stages) {
    for (const auto& [port, edge] : wanted.inputs) {
      member_named(stage_named(wanted.name).inputs(), "input", port).connect(assembly.edge(edge));
    }
  }
}

}  // namespace vitals

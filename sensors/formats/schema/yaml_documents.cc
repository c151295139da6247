#include "sensors/formats/schema/yaml_documents.h"

#include <optional>
#include <sstream>
#include <utility>

#include <yaml-cpp/eventhandler.h>

namespace vitals {
namespace {

using YAML::anchor_t;
using YAML::Mark;
using Style = YAML::EmitterStyle::value;

// At a comma outside any brackets, yaml-cpp 0.7 finds one empty document after another and never
// moves on, until memory runs out.
class NoProgressDetector final : public YAML::EventHandler {
  void OnDocumentStart(const Mark& mark) override {
    if (std::exchange(last_start_, mark.pos) != mark.pos) return;
    throw YAML::ParserException(mark, "a stray comma or other mark");
  }

  void OnDocumentEnd() override {}
  void OnNull(const Mark&, anchor_t) override {}
  void OnAlias(const Mark&, anchor_t) override {}
  void OnScalar(const Mark&, const std::string&, anchor_t, const std::string&) override {}
  void OnSequenceStart(const Mark&, const std::string&, anchor_t, Style) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const Mark&, const std::string&, anchor_t, Style) override {}
  void OnMapEnd() override {}

  std::optional<int> last_start_;
};

}  // namespace

std::vector<YAML::Node> yaml_documents(const std::string& text) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  NoProgressDetector detector;
  while (parser.HandleNextDocument(detector)) {
  }
  return YAML::LoadAll(text);
}

}  // namespace vitals

#include "sensors/formats/schema/yaml_documents.h"

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>
#include <utility>

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>

namespace vitals {
namespace {

using YAML::anchor_t;
using YAML::Mark;
using Style = YAML::EmitterStyle::value;

constexpr size_t most_yaml_values = 200'000;
constexpr size_t most_yaml_text_bytes = 16 << 20;

[[noreturn]] void refuse_too_many_values(const Mark& mark) {
  throw YamlTooLarge(mark, fmt::format("it holds more than {} keys and values, with each alias "
                                       "counted as what it stands for; repeat less",
                                       most_yaml_values));
}

// Reads the text once without building anything, and stops where building would never end.
class SizeChecker final : public YAML::EventHandler {
  struct Size {
    size_t values = 0;
    size_t text_bytes = 0;
  };
  struct Collection {
    anchor_t anchor;
    Size total_before;
  };

  // At a comma outside any brackets, yaml-cpp 0.7 finds one empty document after another and never
  // moves on, until memory runs out.
  void OnDocumentStart(const Mark& mark) override {
    if (std::exchange(last_start_, mark.pos) != mark.pos) return;
    throw YAML::ParserException(mark, "a stray comma or other mark");
  }
  void OnDocumentEnd() override { anchored_.clear(); }

  void OnNull(const Mark& mark, anchor_t anchor) override { OnScalar(mark, {}, anchor, {}); }
  void OnScalar(const Mark& mark, const std::string& /*tag*/, anchor_t anchor,
                const std::string& text) override {
    add(mark, anchored_[anchor] = {1, text.size()});
  }
  void OnAlias(const Mark& mark, anchor_t anchor) override {
    const auto found = anchored_.find(anchor);
    if (found == anchored_.end()) {
      throw YamlTooLarge(mark, "an alias stands for a list or a map that it is in; remove it");
    }
    add(mark, found->second);
  }

  void OnSequenceStart(const Mark& mark, const std::string&, anchor_t anchor, Style) override {
    open(mark, anchor);
  }
  void OnMapStart(const Mark& mark, const std::string&, anchor_t anchor, Style) override {
    open(mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

  void open(const Mark& mark, anchor_t anchor) {
    open_.push_back({anchor, total_});
    add(mark, {1, 0});
  }

  void close() {
    const auto [anchor, before] = open_.back();
    open_.pop_back();
    anchored_[anchor] = {total_.values - before.values, total_.text_bytes - before.text_bytes};
  }

  void add(const Mark& mark, Size size) {
    total_ = {total_.values + size.values, total_.text_bytes + size.text_bytes};
    if (total_.values > most_yaml_values) refuse_too_many_values(mark);
    if (total_.text_bytes <= most_yaml_text_bytes) return;
    throw YamlTooLarge(mark,
                       fmt::format("its aliases stand for more than {} MiB of text; repeat less",
                                   most_yaml_text_bytes >> 20));
  }

  std::optional<int> last_start_;
  Size total_;
  std::vector<Collection> open_;
  std::map<anchor_t, Size> anchored_;  // of what is complete
};

// Inside brackets, yaml-cpp may take in all that follows before it reports the first value.
void check_flow_marks(std::string_view text) {
  Mark mark;
  size_t count = 0;
  for (const char letter : text) {
    if (letter == '\n') ++mark.line;
    if (letter == ',' || letter == '[' || letter == '{') ++count;
    if (count > most_yaml_values) refuse_too_many_values(mark);
  }
}

}  // namespace

std::vector<YAML::Node> yaml_documents(const std::string& text) {
  check_flow_marks(text);
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  SizeChecker checker;
  while (parser.HandleNextDocument(checker)) {
  }
  return YAML::LoadAll(text);
}

}  // namespace vitals

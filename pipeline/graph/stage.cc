#include "pipeline/graph/stage.h"

namespace vitals {

InputPort::InputPort(Stage* owner, PortInfo info) : info_(info) { owner->inputs_.push_back(this); }

OutputPort::OutputPort(Stage* owner, PortInfo info) : info_(info) {
  owner->outputs_.push_back(this);
}

ParameterSlot::ParameterSlot(Stage* owner, ParameterInfo info)
    : value_(info.initial), info_(std::move(info)) {
  owner->parameters_.push_back(this);
}

}  // namespace vitals

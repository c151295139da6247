#pragma once

#include <vector>

#include "pipeline/core/reading.h"
#include "pipeline/graph/parameter.h"
#include "pipeline/graph/ports.h"

namespace vitals {

// One step of processing. Its ports and parameters are members, which list themselves here as they
// are constructed. A stage sees only frame time, and is run after all the stages that feed it.
class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  // The parameters are set. Throw Error, with a parameter's name as its field, if they clash.
  virtual void prepare() {}
  // Some input has fresh packets.
  virtual void process() {}
  // A whole second has passed. It follows process() when both are due.
  virtual void tick(FrameTime /*now*/) {}
  // Frames were missing for long, or their format changed: forget the signal, keep the person.
  virtual void restart() {}
  // See Graph::recall.
  virtual void recall(const Memory& /*memory*/) {}
  // Whether the source's frames may wait for the next whole second, and then come together. They do
  // if all their readers agree, while no edge is tapped. It makes single samples much cheaper.
  virtual bool lets_frames_wait() const { return false; }

  const std::vector<InputPort*>& inputs() const { return inputs_; }
  const std::vector<OutputPort*>& outputs() const { return outputs_; }
  const std::vector<ParameterSlot*>& parameters() const { return parameters_; }

 private:
  friend class InputPort;
  friend class OutputPort;
  friend class ParameterSlot;

  std::vector<InputPort*> inputs_;
  std::vector<OutputPort*> outputs_;
  std::vector<ParameterSlot*> parameters_;
};

}  // namespace vitals

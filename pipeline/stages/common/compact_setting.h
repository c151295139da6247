#pragma once

#include "pipeline/dsp/packed_rows.h"
#include "pipeline/graph/parameter.h"

namespace vitals {

// The parameter of a stage that holds a dsp::EchoWindow.
class CompactSetting {
 public:
  explicit CompactSetting(Stage* owner)
      : compact_(owner,
                 {"compact", "", false, 0, 0,
                  "Whether past echoes are held in a third of the memory. Each is then "
                  "rounded to 1/120 of the largest change between its neighbours in time."}) {}

  dsp::PackedRows::Precision precision() const {
    return compact_() ? dsp::PackedRows::Precision::rounded : dsp::PackedRows::Precision::exact;
  }

 private:
  Parameter<bool> compact_;
};

}  // namespace vitals

#pragma once

#include <chrono>
#include <memory>
#include <utility>

#include "sensors/core/frame_reader.h"

namespace vitals {

// Joins evenly spaced single rows into blocks of 0.1 s, which are cheaper to pace and to stream.
class BatchedReader : public FrameReader {
 public:
  explicit BatchedReader(std::unique_ptr<FrameReader> rows) : rows_(std::move(rows)) {}

  std::optional<Frame> next() override {
    auto block = rows_->next();
    while (block && static_cast<double>(block->rows()) < block->format->rate_hz / 10) {
      const auto row = rows_->next();
      if (!row) break;
      block->values.insert(block->values.end(), row->values.begin(), row->values.end());
    }
    return block;
  }

 private:
  std::unique_ptr<FrameReader> rows_;
};

}  // namespace vitals

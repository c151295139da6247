#pragma once

#include <optional>

#include "sensors/transport/stream/serial_connection.h"

namespace vitals {

// Lines of text from a microcontroller, one sample in each. Other lines are passed over.
class TextProtocol : public Protocol {
 public:
  // `fields` has a label or a position from 1 for each of the `width` values of a row, separated by
  // commas. If it is empty, they are told from the lines. Throws Error for the field "field".
  TextProtocol(std::string_view fields, size_t width);

  void decode(ByteView bytes, std::vector<float>& rows) override;
  Bytes prompt(int second, bool is_streaming) const override;
  std::string diagnosis(bool has_bytes) const override;

 private:
  struct Item {
    std::string_view label;
    float value;
  };
  struct Line {
    std::vector<Item> items;
    bool is_bare = true;  // numbers and separators only
  };

  static Line parse(std::string_view text);
  std::optional<float> pick(const Line& line, size_t channel) const;
  void take_line(std::vector<float>& rows);

  std::vector<std::string> fields_;
  size_t width_;
  std::string line_;
  bool is_whole_ = false;  // the line's start was seen, and it is not too long
  size_t bare_items_ = 0;  // in the last bare line
  bool has_rows_ = false;
  std::string unmatched_;  // the last line, if it was no sample
};

}  // namespace vitals

#pragma once

#include <optional>
#include <string>

#include "sensors/formats/recording/input_file.h"

namespace vitals::table {

// Consumes nothing.
bool is_text(InputFile& file);

struct Line {
  uint64_t number = 0;  // from 1
  std::string text{};
};

// The lines of a text file, whatever their ends, without byte-order marks, NULs or outer spaces.
// UTF-16 becomes UTF-8; other encodings agree with it on all that a number is made of.
class TextLines {
 public:
  enum class Encoding { narrow, utf16_little, utf16_big };

  explicit TextLines(InputFile file);

  // Empty at the end. Throws Error for a line too long to be a row.
  std::optional<Line> next();
  const InputFile& file() const { return file_; }

 private:
  bool decode_more();

  InputFile file_;
  Encoding encoding_;
  std::string decoded_;
  size_t position_ = 0;
  uint64_t lines_read_ = 0;
  bool after_return_ = false;
};

}  // namespace vitals::table
